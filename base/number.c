// Promotes numbers to a common type, and computes in it.
#include "base/number.h"

#include "base/decimal.h"
#include "base/digits.h"

#include <math.h>

static bool type_is_big(ValueType type)
{
    return type == VALUE_BIG_INTEGER || type == VALUE_BIG_DECIMAL;
}

static bool is_nan(Value number)
{
    return type_is_real(number.type) && isnan(number.real);
}

static bool is_finite(Value number)
{
    return !type_is_real(number.type) || isfinite(number.real);
}

// As wide as the wider type, and fractional if either is.
static ValueType common_type(ValueType left, ValueType right)
{
    ValueType later = left > right ? left : right;
    ValueType earlier = left > right ? right : left;
    if (later == VALUE_FLOAT && earlier == VALUE_LONG) {
        return VALUE_DOUBLE;
    }
    return later == VALUE_BIG_INTEGER && type_is_real(earlier) ? VALUE_BIG_DECIMAL : later;
}

// The integer in `type`, or in the first wider type that holds it.
static Value integer_from(ValueType type, int64_t integer)
{
    if (type == VALUE_BYTE && integer != (int8_t)integer) {
        type = VALUE_SHORT;
    }
    if (type == VALUE_SHORT && integer != (int16_t)integer) {
        type = VALUE_INT;
    }
    if (type == VALUE_INT && integer != (int32_t)integer) {
        type = VALUE_LONG;
    }
    return (Value){.type = type, .integer = integer};
}

double number_to_double(Value number)
{
    if (type_is_real(number.type)) {
        return number.real;
    }
    return type_is_big(number.type) ? digits_parse(number.text->bytes, number.text->length) : (double)number.integer;
}

// `type` is VALUE_FLOAT or VALUE_DOUBLE.
static double real_in(ValueType type, Value number)
{
    if (type_is_real(number.type)) {
        return number.real;
    }
    return type == VALUE_FLOAT ? (float)number.integer : (double)number.integer;
}

// A result too large for a float is worked out again, as `wide`, in doubles.
static Value float_or_wider(float narrow, double wide)
{
    return isinf(narrow) ? value_double(wide) : (Value){.type = VALUE_FLOAT, .real = narrow};
}

// NaN always spreads. TinkerPop alone takes it for zero beside an integer, so that its sums depend on their order.
bool number_add(Arena *arena, Value left, Value right, Value *result)
{
    ValueType type = common_type(left.type, right.type);
    if (type_is_integer(type)) {
        int64_t sum = 0;
        if (__builtin_add_overflow(left.integer, right.integer, &sum)) {
            return false;
        }
        *result = integer_from(type, sum);
    } else if (type == VALUE_DOUBLE) {
        *result = value_double(real_in(type, left) + real_in(type, right));
    } else if (type == VALUE_FLOAT) {
        float sum = (float)real_in(type, left) + (float)real_in(type, right);
        *result = float_or_wider(sum, number_to_double(left) + number_to_double(right));
    } else if (is_finite(left) && is_finite(right)) {
        *result = decimal_add(arena, type, left, right);
    } else {
        // No big decimal can stand for an infinity or NaN.
        *result = value_double(is_finite(left) ? right.real : left.real);
    }
    return true;
}

bool number_times(Arena *arena, Value number, int64_t times, Value *result)
{
    if (type_is_integer(number.type)) {
        int64_t product = 0;
        if (__builtin_mul_overflow(number.integer, times, &product)) {
            return false;
        }
        // A count that the number's type cannot hold stays a long, and makes the product one.
        bool fits = integer_from(number.type, times).type == number.type;
        *result = integer_from(fits ? number.type : VALUE_LONG, product);
    } else if (number.type == VALUE_DOUBLE) {
        *result = value_double(number.real * (double)times);
    } else if (number.type == VALUE_FLOAT) {
        *result = float_or_wider((float)number.real * (float)times, number.real * (float)times);
    } else {
        *result = times == 1 ? number : decimal_multiply(arena, number.type, number, times);
    }
    return true;
}

Value number_mean(Arena *arena, Value sum, int64_t count)
{
    if (type_is_big(sum.type) && count > 0) {
        return decimal_divide(arena, sum, count);
    }
    return value_double(number_to_double(sum) / (double)count);
}

// As Java's Double.compare(): -0.0 is less than 0.0, and NaN is the largest.
static int compare_reals(double left, double right)
{
    if (islessgreater(left, right)) {
        return left < right ? -1 : 1;
    }
    if (isunordered(left, right)) {
        return !isnan(right) - !isnan(left);
    }
    return !signbit(left) - !signbit(right);
}

int number_compare(Value left, Value right)
{
    ValueType type = common_type(left.type, right.type);
    if (type_is_integer(type)) {
        return (left.integer > right.integer) - (left.integer < right.integer);
    }
    if (type_is_real(type)) {
        return compare_reals(real_in(type, left), real_in(type, right));
    }
    if (is_finite(left) && is_finite(right)) {
        return decimal_compare(left, right);
    }
    // Beside an infinity or NaN, any finite number will do for the big one.
    return is_finite(left) ? compare_reals(0, right.real) : compare_reals(left.real, 0);
}

static Value promote(Arena *arena, ValueType type, Value number)
{
    if (number.type == type || (type_is_big(type) && !is_finite(number))) {
        return number;
    }
    if (type_is_integer(type)) {
        return (Value){.type = type, .integer = number.integer};
    }
    if (type_is_real(type)) {
        return (Value){.type = type, .real = real_in(type, number)};
    }
    return decimal_convert(arena, type, number);
}

Value number_extreme(Arena *arena, Value left, Value right, bool larger)
{
    if (is_nan(left) || is_nan(right)) {
        return is_nan(left) ? right : left;
    }
    ValueType type = common_type(left.type, right.type);
    // Here, unlike in comparisons, the two zeros tie.
    bool tie = type_is_real(type) && real_in(type, left) == real_in(type, right);
    int order = tie ? 0 : number_compare(left, right);
    return promote(arena, type, (larger ? order >= 0 : order <= 0) ? left : right);
}
