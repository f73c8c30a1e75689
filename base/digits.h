// Converts between binary floating point and decimal digits, whatever the locale.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The number significand * 10^exponent.
typedef struct Digits {
    uint64_t significand;
    int exponent;
} Digits;

// The fewest digits that read back as `real`, which is positive and finite. They have no trailing zero.
Digits digits_shortest(double real, bool single_precision);
double digits_to_double(Digits digits);

// Reads a well-formed decimal number, which need not be terminated.
double digits_parse(const char *bytes, size_t length);
