// Finds the shortest decimal digits of a float or double.
//
// Every number between the midpoints to its two neighbours reads back as it. The midpoints and the number are scaled,
// exactly, to integers of 18 or 19 digits, and digits are dropped while the interval still holds an integer.
#include "base/digits.h"

#include "base/memory.h"

#include <float.h>
#include <gmp.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// 5^31 times a significand of 55 bits is the most that 128 bits hold.
enum { LARGEST_QUICK_POWER = 31 };

typedef unsigned __int128 Wide;

typedef struct Scaled {
    uint64_t floor;
    bool exact;
} Scaled;

static Wide power_of_five(int exponent)
{
    Wide power = 1;
    for (uint64_t square = 5; exponent; exponent /= 2, square *= square) {
        power *= exponent % 2 ? square : 1;
    }
    return power;
}

static void multiply_by_power(mpz_t product, unsigned base, int exponent)
{
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, base, (unsigned)abs(exponent));
    mpz_mul(product, product, power);
    mpz_clear(power);
}

static Scaled scale_slowly(uint64_t significand, int twos, int fives)
{
    mpz_t numerator;
    mpz_t denominator;
    mpz_init_set_ui(numerator, significand);
    mpz_init_set_ui(denominator, 1);
    multiply_by_power(twos >= 0 ? numerator : denominator, 2, twos);
    multiply_by_power(fives >= 0 ? numerator : denominator, 5, fives);
    mpz_tdiv_qr(numerator, denominator, numerator, denominator);
    Scaled scaled = {.floor = mpz_get_ui(numerator), .exact = mpz_sgn(denominator) == 0};
    mpz_clears(numerator, denominator, NULL);
    return scaled;
}

// significand * 2^twos * 5^fives
static Scaled scale(uint64_t significand, int twos, int fives)
{
    if (fives < 0 || fives > LARGEST_QUICK_POWER || twos <= -128) {
        return scale_slowly(significand, twos, fives);
    }
    Wide product = power_of_five(fives) * significand;
    if (twos >= 0) {
        return (Scaled){.floor = (uint64_t)(product << twos), .exact = true};
    }
    Wide floor = product >> -twos;
    return (Scaled){.floor = (uint64_t)floor, .exact = floor << -twos == product};
}

// The roundest integer from `low` to `high`, and of those the nearest to `number`.
static Digits roundest(uint64_t low, Scaled number, uint64_t high, int exponent)
{
    uint64_t kept = number.floor;
    uint64_t dropped = 0;
    bool exact = number.exact;
    // Java always prints two digits, and so chooses the best two: 4.9E-324, not 5.0E-324.
    while ((low + 9) / 10 <= high / 10 && kept >= 100) {
        low = (low + 9) / 10;
        high /= 10;
        exact = exact && dropped == 0;
        dropped = kept % 10;
        kept /= 10;
        exponent++;
    }
    bool round_up = dropped > 5 || (dropped == 5 && (!exact || kept % 2));
    if (kept < low || (round_up && kept < high)) {
        kept++;
    }
    while (kept % 10 == 0) {
        kept /= 10;
        exponent++;
    }
    return (Digits){kept, exponent};
}

Digits digits_shortest(double real, bool single_precision)
{
    int precision = single_precision ? FLT_MANT_DIG : DBL_MANT_DIG;
    int least_twos = (single_precision ? FLT_MIN_EXP : DBL_MIN_EXP) - precision;
    int magnitude = ilogb(real);
    int twos = magnitude - precision + 1 > least_twos ? magnitude - precision + 1 : least_twos;
    uint64_t significand = (uint64_t)scalbn(real, -twos);
    int tens = 17 - (int)floor(magnitude * (M_LN2 / M_LN10));

    // In quarters of the last bit, because the neighbour below a power of two is half as far away.
    bool lopsided = significand == UINT64_C(1) << (precision - 1) && twos > least_twos;
    Scaled low = scale(4 * significand - (lopsided ? 1 : 2), twos - 2 + tens, tens);
    Scaled number = scale(4 * significand, twos - 2 + tens, tens);
    Scaled high = scale(4 * significand + 2, twos - 2 + tens, tens);

    // A midpoint itself reads as the neighbour that is even.
    bool even = significand % 2 == 0;
    return roundest(low.floor + !(low.exact && even), number, high.floor - (high.exact && !even), -tens);
}

double digits_to_double(Digits digits)
{
    char text[40];
    (void)snprintf(text, sizeof text, "%llue%d", (unsigned long long)digits.significand, digits.exponent);
    return strtod(text, NULL);
}

static locale_t plain_locale;

static void open_plain_locale(void)
{
    plain_locale = newlocale(LC_ALL_MASK, "C", NULL);
}

double digits_parse(const char *bytes, size_t length)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, open_plain_locale);
    char *terminated = memory_allocate(length + 1);
    memcpy(terminated, bytes, length);
    terminated[length] = '\0';
    double real = strtod_l(terminated, NULL, plain_locale);
    memory_free(terminated);
    return real;
}
