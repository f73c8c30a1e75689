// Arithmetic, big numbers, and the digits of floats and doubles.
#include "tests/base/support.h"

#include "base/digits.h"
#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void assert_number(Value number, ValueType type, const char *text)
{
    assert_string_equal(shown(number), text);
    assert_string_equal(value_type_name(number.type), value_type_name(type));
}

static Value sum(Value left, Value right)
{
    Value result;
    return number_add(&test_arena, left, right, &result) ? result : value_absent();
}

static Value times(Value number, int64_t count)
{
    Value result;
    return number_times(&test_arena, number, count, &result) ? result : value_absent();
}

static Value byte(int8_t integer)
{
    return (Value){.type = VALUE_BYTE, .integer = integer};
}

static double read_back(const char *text, bool single_precision)
{
    return single_precision ? strtof(text, NULL) : strtod(text, NULL);
}

// It reads back, and would not with a digit fewer.
static void assert_shortest(Value number)
{
    bool single_precision = number.type == VALUE_FLOAT;
    if (!isfinite(number.real) || number.real == 0) {
        return;
    }
    assert_true(read_back(shown(number), single_precision) == number.real);
    Digits digits = digits_shortest(fabs(number.real), single_precision);
    for (uint64_t step = 0; digits.significand >= 100 && step < 2; step++) {
        char text[40];
        (void)snprintf(text, sizeof text, "%llue%d", (unsigned long long)digits.significand / 10 + step,
                       digits.exponent + 1);
        assert_true(read_back(text, single_precision) != fabs(number.real));
    }
}

static void sums_take_the_common_type(void **state)
{
    (void)state;
    assert_number(sum(byte(1), byte(2)), VALUE_BYTE, "3");
    assert_number(sum(value_int(1), value_long(2)), VALUE_LONG, "3");
    assert_number(sum(value_int(1), single(1.5F)), VALUE_FLOAT, "2.5");
    assert_number(sum(value_long(1), single(1.5F)), VALUE_DOUBLE, "2.5");
    assert_number(sum(big_integer("1"), value_long(INT64_MAX)), VALUE_BIG_INTEGER, "9223372036854775808");
    assert_number(sum(big_integer("1"), single(0.1F)), VALUE_BIG_DECIMAL, "1.1");
    assert_number(sum(big_integer("1"), value_double(1e10)), VALUE_BIG_DECIMAL, "10000000001");
    assert_number(sum(big_decimal("1.50"), value_int(-2)), VALUE_BIG_DECIMAL, "-0.50");
    assert_number(sum(big_integer("1"), value_double(INFINITY)), VALUE_DOUBLE, "Infinity");
    assert_number(sum(value_int(1), value_double(NAN)), VALUE_DOUBLE, "NaN");
}

static void overflow_widens_up_to_long_and_double(void **state)
{
    (void)state;
    assert_number(sum(byte(100), byte(101)), VALUE_SHORT, "201");
    assert_number(sum(value_int(INT32_MIN), value_int(-1)), VALUE_LONG, "-2147483649");
    assert_number(sum(single(3e38F), single(3.1e38F)), VALUE_DOUBLE, "6.099999997657164E38");
    assert_number(sum(value_double(DBL_MAX), value_double(DBL_MAX)), VALUE_DOUBLE, "Infinity");
    assert_int_equal(sum(value_long(INT64_MAX), byte(1)).type, VALUE_ABSENT);
}

static void bulk_widens_only_when_it_must(void **state)
{
    (void)state;
    assert_number(times(byte(2), 3), VALUE_BYTE, "6");
    assert_number(times(byte(2), 100), VALUE_SHORT, "200");
    assert_number(times(byte(2), 200), VALUE_LONG, "400");
    assert_number(times(single(0.5F), 3), VALUE_FLOAT, "1.5");
    assert_number(times(value_double(0.5), 3), VALUE_DOUBLE, "1.5");
    assert_number(times(big_decimal("0.50"), 3), VALUE_BIG_DECIMAL, "1.50");
    assert_int_equal(times(value_int(4), INT64_MAX / 2).type, VALUE_ABSENT);
}

static void means_are_doubles_or_big_decimals(void **state)
{
    (void)state;
    static const struct {
        const char *sum;
        int64_t count;
        const char *mean;
    } cases[] = {
        {"7", 3, "2.3333333333"},
        {"-2", 3, "-0.6666666667"},
        {"3", 2, "1.5"},
        {"4.00", 2, "2.00"},
        {"0.0", 7, "0.0"},
        {"1", 4096, "0.000244140625"},
        {"4e5", 3, "133333.33333"},
        {"4e20", 3, "1.3333333333E+20"},
        {"-1.000000000001", 3, "-0.333333333334"},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        assert_number(number_mean(&test_arena, big_decimal(cases[at].sum), cases[at].count), VALUE_BIG_DECIMAL,
                      cases[at].mean);
    }
    assert_number(number_mean(&test_arena, value_int(3), 2), VALUE_DOUBLE, "1.5");
    assert_number(number_mean(&test_arena, single(3), 2), VALUE_DOUBLE, "1.5");
}

static void extremes_are_promoted_and_skip_nan(void **state)
{
    (void)state;
    assert_number(number_extreme(&test_arena, value_int(1), value_double(2.5), false), VALUE_DOUBLE, "1.0");
    assert_number(number_extreme(&test_arena, value_int(3), value_long(2), true), VALUE_LONG, "3");
    assert_number(number_extreme(&test_arena, value_int(1), big_decimal("2.5"), false), VALUE_BIG_DECIMAL, "1");
    assert_number(number_extreme(&test_arena, value_double(NAN), value_int(1), true), VALUE_INT, "1");
    assert_number(number_extreme(&test_arena, big_integer("1"), single(INFINITY), true), VALUE_FLOAT, "Infinity");
}

static void big_numbers_are_spelled_as_in_java(void **state)
{
    (void)state;
    static const char *const spellings[][2] = {
        {"+001.50", "1.50"},
        {".5", "0.5"},
        {"5.", "5"},
        {"-0.0", "0.0"},
        {"1e10", "1E+10"},
        {"12.5E-3", "0.0125"},
        {"0.000001", "0.000001"},
        {"0.00000012", "1.2E-7"},
        {"0e-8", "0E-8"},
        {"-120e1", "-1.20E+3"},
    };
    for (size_t at = 0; at < COUNT_OF(spellings); at++) {
        assert_number(big_decimal(spellings[at][0]), VALUE_BIG_DECIMAL, spellings[at][1]);
    }
    assert_number(big_integer("-007"), VALUE_BIG_INTEGER, "-7");
    assert_true(number_to_double(big_decimal("1e-1")) == 0.1);
}

static void malformed_big_numbers_are_refused(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "", "-", ".", "e5", "1e", "1e+", "1.2.3", "1 ", "--1", "0x1", "1e99999999999999999999"};
    for (size_t at = 0; at < COUNT_OF(texts); at++) {
        assert_int_equal(big_decimal(texts[at]).type, VALUE_ABSENT);
        assert_int_equal(big_integer(texts[at]).type, VALUE_ABSENT);
    }
    assert_int_equal(big_integer("1.0").type, VALUE_ABSENT);
    char *endless = memset(arena_zeroed(&test_arena, 200001, 1), '9', 200000);
    assert_int_equal(big_integer(endless).type, VALUE_ABSENT);
}

static void reals_are_spelled_as_in_java(void **state)
{
    (void)state;
    static const struct {
        double real;
        const char *text;
    } cases[] = {
        {1, "1.0"},
        {-0.0, "-0.0"},
        {100, "100.0"},
        {0.001, "0.001"},
        {0.00099, "9.9E-4"},
        {9999999, "9999999.0"},
        {1e7, "1.0E7"},
        {12.25, "12.25"},
        {0.1 + 0.2, "0.30000000000000004"},
        {1e23, "1.0E23"},
        {DBL_MAX, "1.7976931348623157E308"},
        {DBL_TRUE_MIN, "4.9E-324"},
        {-INFINITY, "-Infinity"},
        {NAN, "NaN"},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        assert_string_equal(shown(value_double(cases[at].real)), cases[at].text);
    }
    assert_string_equal(shown(single(FLT_MAX)), "3.4028235E38");
    assert_string_equal(shown(single(FLT_TRUE_MIN)), "1.4E-45");
}

static void reals_round_trip_in_the_fewest_digits(void **state)
{
    (void)state;
    for (int twos = -1074; twos < 1024; twos++) {
        assert_shortest(value_double(ldexp(1, twos)));
        assert_shortest(single(ldexpf(1, twos)));
    }
    uint64_t seed = 4;
    for (int round = 0; round < 10000; round++) {
        uint64_t bits = random_bits(&seed);
        assert_shortest(value_of(VALUE_DOUBLE, bits));
        assert_shortest(value_double(ldexp((double)bits, round % 140 - 130)));
        assert_shortest(value_double((double)(bits % 1000000) / 1000));
        assert_shortest(single(ldexpf((float)bits, round % 280 - 215)));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sums_take_the_common_type),
        cmocka_unit_test(overflow_widens_up_to_long_and_double),
        cmocka_unit_test(bulk_widens_only_when_it_must),
        cmocka_unit_test(means_are_doubles_or_big_decimals),
        cmocka_unit_test(extremes_are_promoted_and_skip_nan),
        cmocka_unit_test(big_numbers_are_spelled_as_in_java),
        cmocka_unit_test(malformed_big_numbers_are_refused),
        cmocka_unit_test(reals_are_spelled_as_in_java),
        cmocka_unit_test(reals_round_trip_in_the_fewest_digits),
    };
    return cmocka_run_group_tests(tests, NULL, support_release);
}
