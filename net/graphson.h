// Writes values as JSON: typed, in GraphSON 3, or plain.
#pragma once

#include "base/buffer.h"
#include "base/value.h"

void graphson_write(const Elements *elements, Value value, Buffer *out);

// Without types: numbers are numbers, and maps are objects whose keys are displayed as text.
void json_write(const Elements *elements, Value value, Buffer *out);

// A JSON string, with its quotes.
void json_write_string(const char *bytes, size_t length, Buffer *out);
