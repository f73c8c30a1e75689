// Reads numbers, booleans, dates and UUIDs from the text of a file, whatever the locale.
#pragma once

#include "base/value.h"

typedef enum ScalarStatus { SCALAR_READ, SCALAR_MALFORMED, SCALAR_OUT_OF_RANGE } ScalarStatus;

ScalarStatus scalar_read_long(const char *bytes, size_t length, int64_t *integer);

// `type` is a boolean, a date, a UUID or any kind of number. The whole text must be the value.
ScalarStatus scalar_read(ValueType type, const char *bytes, size_t length, Arena *arena, Value *value);

// Whether a byte, short, int or long can hold the number.
bool scalar_fits(ValueType type, int64_t integer);

// Compares with a word in lower case, ignoring the case of the bytes.
bool scalar_is_word(const char *bytes, size_t length, const char *word);
