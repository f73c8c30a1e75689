// Big integers and big decimals: text at rest, and GMP's integers with a scale while they are worked on.
#include "base/decimal.h"

#include "base/display.h"
#include "base/number.h"

#include <gmp.h>
#include <stdlib.h>

// The limits keep any one operation within a few milliseconds.
enum { LONGEST_TEXT = 100000, LARGEST_EXPONENT = 10000, QUOTIENT_PLACES = 10 };

// The number unscaled / 10^scale.
typedef struct Decimal {
    mpz_t unscaled;
    int64_t scale;
} Decimal;

// The text is well formed.
static void decimal_read(Decimal *decimal, const char *bytes, size_t length)
{
    Buffer digits = {0};
    bool in_fraction = false;
    size_t at = bytes[0] == '+';
    decimal->scale = 0;
    for (; at < length && bytes[at] != 'e' && bytes[at] != 'E'; at++) {
        if (bytes[at] == '.') {
            in_fraction = true;
        } else {
            buffer_append_char(&digits, bytes[at]);
            decimal->scale += in_fraction;
        }
    }
    mpz_init_set_str(decimal->unscaled, buffer_string(&digits), 10);
    if (at < length) {
        digits.length = 0;
        buffer_append(&digits, bytes + at + 1, length - at - 1);
        decimal->scale -= strtol(buffer_string(&digits), NULL, 10);
    }
    buffer_release(&digits);
}

static void decimal_open(Decimal *decimal, Value number)
{
    if (type_is_integer(number.type)) {
        mpz_init_set_si(decimal->unscaled, number.integer);
        decimal->scale = 0;
    } else if (type_is_real(number.type)) {
        Buffer text = {0};
        real_format(number.real, number.type == VALUE_FLOAT, &text);
        decimal_read(decimal, text.bytes, text.length);
        buffer_release(&text);
    } else {
        decimal_read(decimal, number.text->bytes, number.text->length);
    }
}

static void write_magnitude(const char *digits, int64_t scale, Buffer *out)
{
    int64_t count = (int64_t)strlen(digits);
    int64_t exponent = count - 1 - scale;
    if (scale == 0) {
        buffer_append_string(out, digits);
    } else if (scale < 0 || exponent < -6) {
        buffer_printf(out, "%c%s%sE%+lld", digits[0], count > 1 ? "." : "", digits + 1, (long long)exponent);
    } else if (exponent >= 0) {
        buffer_printf(out, "%.*s.%s", (int)exponent + 1, digits, digits + exponent + 1);
    } else {
        buffer_printf(out, "0.%.*s%s", (int)-exponent - 1, "00000", digits);
    }
}

// Makes the value, and frees the decimal.
static Value decimal_close(Arena *arena, ValueType type, Decimal *decimal)
{
    char *digits = memory_allocate(mpz_sizeinbase(decimal->unscaled, 10) + 2);
    mpz_get_str(digits, 10, decimal->unscaled);
    bool negative = digits[0] == '-';
    Buffer text = {0};
    buffer_append(&text, "-", negative);
    write_magnitude(digits + negative, decimal->scale, &text);
    Value value = {.type = type, .text = text_new(arena, text.bytes, text.length)};
    buffer_release(&text);
    memory_free(digits);
    mpz_clear(decimal->unscaled);
    return value;
}

// Adds zeros after the point until there are `scale` places.
static void extend_scale(Decimal *decimal, int64_t scale)
{
    if (scale <= decimal->scale) {
        return;
    }
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, 10, (unsigned long)(scale - decimal->scale));
    mpz_mul(decimal->unscaled, decimal->unscaled, power);
    mpz_clear(power);
    decimal->scale = scale;
}

// Drops places until there are `scale`. A half rounds away from zero.
static void round_scale(Decimal *decimal, int64_t scale)
{
    if (scale >= decimal->scale) {
        return;
    }
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, 10, (unsigned long)(decimal->scale - scale - 1));
    if (mpz_sgn(decimal->unscaled) < 0) {
        mpz_submul_ui(decimal->unscaled, power, 5);
    } else {
        mpz_addmul_ui(decimal->unscaled, power, 5);
    }
    mpz_mul_ui(power, power, 10);
    mpz_tdiv_q(decimal->unscaled, decimal->unscaled, power);
    mpz_clear(power);
    decimal->scale = scale;
}

static int64_t precision_of(const mpz_t integer)
{
    // GMP's count may be one too many.
    size_t count = mpz_sizeinbase(integer, 10);
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, 10, count - 1);
    bool fewer = count > 1 && mpz_cmpabs(integer, power) < 0;
    mpz_clear(power);
    return (int64_t)count - fewer;
}

static void open_aligned(Decimal *left, Value left_number, Decimal *right, Value right_number)
{
    decimal_open(left, left_number);
    decimal_open(right, right_number);
    extend_scale(left, right->scale);
    extend_scale(right, left->scale);
}

Value decimal_convert(Arena *arena, ValueType type, Value number)
{
    Decimal decimal;
    decimal_open(&decimal, number);
    return decimal_close(arena, type, &decimal);
}

Value decimal_add(Arena *arena, ValueType type, Value left, Value right)
{
    Decimal sum;
    Decimal addend;
    open_aligned(&sum, left, &addend, right);
    mpz_add(sum.unscaled, sum.unscaled, addend.unscaled);
    mpz_clear(addend.unscaled);
    return decimal_close(arena, type, &sum);
}

Value decimal_multiply(Arena *arena, ValueType type, Value number, int64_t factor)
{
    Decimal product;
    decimal_open(&product, number);
    mpz_mul_si(product.unscaled, product.unscaled, factor);
    return decimal_close(arena, type, &product);
}

Value decimal_divide(Arena *arena, Value dividend, int64_t divisor)
{
    Decimal quotient;
    decimal_open(&quotient, dividend);
    int64_t scale = quotient.scale;
    int64_t precision = precision_of(quotient.unscaled);
    mpz_t big_divisor;
    mpz_init_set_si(big_divisor, divisor);
    int64_t divisor_precision = precision_of(big_divisor);
    mpz_clear(big_divisor);

    // A 64-bit divisor has fewer than 64 factors of two or five, so a quotient that ends has ended by then.
    extend_scale(&quotient, scale + 64);
    if (mpz_tdiv_q_ui(quotient.unscaled, quotient.unscaled, (unsigned long)divisor) == 0) {
        while (quotient.scale > scale && mpz_divisible_ui_p(quotient.unscaled, 10)) {
            round_scale(&quotient, quotient.scale - 1);
        }
    } else {
        int64_t wanted = (precision > divisor_precision ? precision : divisor_precision) + QUOTIENT_PLACES;
        round_scale(&quotient, quotient.scale - (precision_of(quotient.unscaled) - wanted));
        round_scale(&quotient, scale > QUOTIENT_PLACES ? scale : QUOTIENT_PLACES);
    }
    return decimal_close(arena, VALUE_BIG_DECIMAL, &quotient);
}

int decimal_compare(Value left, Value right)
{
    Decimal first;
    Decimal second;
    open_aligned(&first, left, &second, right);
    int order = mpz_cmp(first.unscaled, second.unscaled);
    mpz_clears(first.unscaled, second.unscaled, NULL);
    return (order > 0) - (order < 0);
}

static const char *skip_sign(const char *at, const char *end)
{
    return at < end && (*at == '-' || *at == '+') ? at + 1 : at;
}

static const char *skip_digits(const char *at, const char *end)
{
    while (at < end && *at >= '0' && *at <= '9') {
        at++;
    }
    return at;
}

static bool is_modest_exponent(const char *at, const char *end)
{
    at = skip_sign(at, end);
    if (at == end || skip_digits(at, end) != end) {
        return false;
    }
    int exponent = 0;
    for (; at < end && exponent <= LARGEST_EXPONENT; at++) {
        exponent = 10 * exponent + (*at - '0');
    }
    return exponent <= LARGEST_EXPONENT;
}

static bool is_well_formed(ValueType type, const char *bytes, const char *end)
{
    const char *start = skip_sign(bytes, end);
    const char *at = skip_digits(start, end);
    if (type == VALUE_BIG_INTEGER) {
        return at > start && at == end;
    }
    bool has_point = at < end && *at == '.';
    at = skip_digits(at + has_point, end);
    if (at - start == has_point) {
        return false;
    }
    return at == end || ((*at == 'e' || *at == 'E') && is_modest_exponent(at + 1, end));
}

Value number_parse_big(Arena *arena, ValueType type, const char *bytes, size_t length)
{
    if (length == 0 || length > LONGEST_TEXT || !is_well_formed(type, bytes, bytes + length)) {
        return value_absent();
    }
    Decimal decimal;
    decimal_read(&decimal, bytes, length);
    return decimal_close(arena, type, &decimal);
}
