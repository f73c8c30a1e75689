// Exact arithmetic with the scales of Java's BigDecimal, for number.c.
//
// An operand is a finite number of any type. A float or double stands for the digits that it prints as.
#pragma once

#include "base/value.h"

// `type` is VALUE_BIG_DECIMAL, or VALUE_BIG_INTEGER if every operand is whole.
Value decimal_convert(Arena *arena, ValueType type, Value number);
Value decimal_add(Arena *arena, ValueType type, Value left, Value right);
Value decimal_multiply(Arena *arena, ValueType type, Value number, int64_t factor);

// `divisor` is positive. A quotient that never ends is rounded, to ten places or the dividend's own.
Value decimal_divide(Arena *arena, Value dividend, int64_t divisor);

// -1, 0 or 1.
int decimal_compare(Value left, Value right);
