// Arithmetic with Gremlin's promotion of number types. Every operand must be a number.
#pragma once

#include "base/value.h"

// The result has the operands' common type, or the next wider one if that overflows. Returns false where the reference
// fails: when a long overflows.
bool number_add(Arena *arena, Value left, Value right, Value *result);
// `number` added to itself `times` times, as sum() does for a traverser with bulk.
bool number_times(Arena *arena, Value number, int64_t times, Value *result);
// What mean() gives for a sum of `count` numbers.
Value number_mean(Arena *arena, Value sum, int64_t count);

// The smaller or larger number, in the operands' common type. NaN loses to any other number.
Value number_extreme(Arena *arena, Value left, Value right, bool larger);

// Negative, zero or positive, after promotion. NaN is the largest, and equal to itself.
int number_compare(Value left, Value right);
double number_to_double(Value number);

// Reads decimal digits, with a fraction and exponent for a big decimal. Gives VALUE_ABSENT for malformed or absurdly
// large text. `type` is VALUE_BIG_INTEGER or VALUE_BIG_DECIMAL.
Value number_parse_big(Arena *arena, ValueType type, const char *bytes, size_t length);
