// Reads number literals: decimal, hexadecimal and octal, with underscores and with a suffix for the type.
#include "parser/syntax/lexer.h"

#include "base/number.h"

#include <gmp.h>
#include <locale.h>
#include <stdlib.h>

// Converting between bases takes more than linear time.
enum { LONGEST_NUMERAL = 10000 };

typedef struct Numeral {
    Span span;
    bool negative;
    bool fractional; // it has a point or an exponent
    unsigned base;
    const char *digits, *end; // without the sign, 0x and the suffix
    char suffix;              // in lower case, or zero
} Numeral;

// An underscore counts only between digits.
static const char *skip_digits(const Lexer *lexer, const char *at, unsigned base)
{
    const char *end = at;
    while (at < lexer->end && (digit_value(*at) < base || *at == '_')) {
        end = *at == '_' ? end : at + 1;
        at++;
    }
    return end;
}

static const char *skip_fraction(const Lexer *lexer, const char *at)
{
    if (lexer_byte(lexer, at) == '.' && byte_is_digit(lexer_byte(lexer, at + 1))) {
        at = skip_digits(lexer, at + 1, 10);
    }
    if ((lexer_byte(lexer, at) | ' ') != 'e') {
        return at;
    }
    char sign = lexer_byte(lexer, at + 1);
    const char *exponent = at + 1 + (sign == '+' || sign == '-');
    return byte_is_digit(lexer_byte(lexer, exponent)) ? skip_digits(lexer, exponent, 10) : at;
}

static void scan_digits(const Lexer *lexer, const char *at, Numeral *numeral)
{
    if (*at == '0' && (lexer_byte(lexer, at + 1) | ' ') == 'x' && digit_value(lexer_byte(lexer, at + 2)) < 16) {
        numeral->base = 16;
        numeral->digits = at + 2;
        numeral->end = skip_digits(lexer, at + 2, 16);
        // The reference takes a last b for the suffix, so that 0x7fb is a byte.
        if ((numeral->end[-1] | ' ') == 'b' && numeral->end - numeral->digits > 1 &&
            !byte_is_letter(lexer_byte(lexer, numeral->end))) {
            numeral->end--;
        }
        return;
    }
    const char *whole = skip_digits(lexer, at, 10);
    numeral->base = 10;
    numeral->digits = at;
    numeral->end = skip_fraction(lexer, whole);
    numeral->fractional = numeral->end != whole;
}

// Returns false if more than a suffix clings to the digits.
static bool scan(Lexer *lexer, Numeral *numeral)
{
    const char *start = lexer->at;
    numeral->negative = *start == '-';
    scan_digits(lexer, start + !byte_is_digit(*start), numeral);
    const char *at = numeral->end;
    while (at < lexer->end && (byte_is_letter(*at) || byte_is_digit(*at))) {
        at++;
    }
    numeral->suffix = at > numeral->end ? (char)(*numeral->end | ' ') : '\0';
    numeral->span = lexer_span(lexer, start, at);
    lexer->at = at;
    return at - numeral->end <= 1;
}

static bool refuse(const Lexer *lexer, const Numeral *numeral, const char *complaint)
{
    return error_at(lexer->error, ERROR_SYNTAX, numeral->span, "%.*s %s", quoted_length(numeral->span.length),
                    lexer->text + numeral->span.start, complaint);
}

// The sign and digits as a C string, without underscores.
static const char *plain_digits(Arena *arena, const Numeral *numeral)
{
    char *plain = arena_allocate(arena, (size_t)(numeral->end - numeral->digits) + 2);
    size_t length = 0;
    if (numeral->negative) {
        plain[length++] = '-';
    }
    for (const char *at = numeral->digits; at < numeral->end; at++) {
        if (*at != '_') {
            plain[length++] = *at;
        }
    }
    plain[length] = '\0';
    return plain;
}

static const char *to_decimal(Arena *arena, const char *digits, unsigned base)
{
    mpz_t integer;
    mpz_init_set_str(integer, digits, (int)base);
    char *decimal = arena_allocate(arena, mpz_sizeinbase(integer, 10) + 2);
    mpz_get_str(decimal, 10, integer);
    mpz_clear(integer);
    return decimal;
}

static bool read_big(const Lexer *lexer, const Numeral *numeral, ValueType type, Value *value)
{
    const char *digits = plain_digits(lexer->arena, numeral);
    if (numeral->base != 10) {
        digits = to_decimal(lexer->arena, digits, numeral->base);
    }
    *value = number_parse_big(lexer->arena, type, digits, strlen(digits));
    return value->type != VALUE_ABSENT || refuse(lexer, numeral, "is out of range");
}

// A program that embeds the library may have chosen a locale with a decimal comma.
static Value read_real(Arena *arena, const Numeral *numeral)
{
    const char *digits = plain_digits(arena, numeral);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    Value value = numeral->suffix == 'f' ? (Value){.type = VALUE_FLOAT, .real = strtof_l(digits, NULL, plain)}
                                         : value_double(strtod_l(digits, NULL, plain));
    freelocale(plain);
    return value;
}

// The narrowest type that holds the integer.
static ValueType narrowest_type(uint64_t magnitude, bool negative)
{
    uint64_t reach = magnitude - (negative && magnitude);
    if (reach <= INT16_MAX) {
        return reach <= INT8_MAX ? VALUE_BYTE : VALUE_SHORT;
    }
    if (reach <= INT32_MAX) {
        return VALUE_INT;
    }
    return reach <= INT64_MAX ? VALUE_LONG : VALUE_BIG_INTEGER;
}

// `type` is VALUE_ABSENT where no suffix asks for one.
static bool read_integer(const Lexer *lexer, Numeral *numeral, ValueType type, Value *value)
{
    if (numeral->base == 10 && *numeral->digits == '0') {
        numeral->base = 8;
    }
    uint64_t magnitude = 0;
    for (const char *at = numeral->digits; at < numeral->end; at++) {
        if (*at == '_') {
            continue;
        }
        if (digit_value(*at) >= numeral->base) {
            return refuse(lexer, numeral, "starts with 0, so it must be an octal number");
        }
        if (__builtin_mul_overflow(magnitude, numeral->base, &magnitude) ||
            __builtin_add_overflow(magnitude, digit_value(*at), &magnitude)) {
            magnitude = UINT64_MAX;
        }
    }
    ValueType needed = narrowest_type(magnitude, numeral->negative);
    if (type == VALUE_ABSENT) {
        type = needed > VALUE_INT ? needed : VALUE_INT;
    }
    if (needed > type) {
        return refuse(lexer, numeral, "is out of range for its type");
    }
    if (type == VALUE_BIG_INTEGER) {
        return read_big(lexer, numeral, type, value);
    }
    *value = value_of(type, numeral->negative ? 0 - magnitude : magnitude);
    return true;
}

static ValueType suffix_type(char suffix)
{
    static const ValueType types[128] = {
        ['b'] = VALUE_BYTE,        ['s'] = VALUE_SHORT, ['i'] = VALUE_INT,    ['l'] = VALUE_LONG,
        ['n'] = VALUE_BIG_INTEGER, ['f'] = VALUE_FLOAT, ['d'] = VALUE_DOUBLE, ['m'] = VALUE_BIG_DECIMAL,
    };
    return types[suffix & 0x7F];
}

bool lexer_read_number(Lexer *lexer, Value *value)
{
    Numeral numeral = {0};
    bool well_formed = scan(lexer, &numeral);
    ValueType type = suffix_type(numeral.suffix);
    bool real = type_is_real(type) || type == VALUE_BIG_DECIMAL || (numeral.fractional && !numeral.suffix);
    if (!well_formed || (numeral.suffix && type == VALUE_ABSENT) || (real ? numeral.base == 16 : numeral.fractional)) {
        refuse(lexer, &numeral, "is not a number");
        return error_hint(lexer->error, "an integer may end in b, s, i, l or n, and a decimal in f, d or m");
    }
    if (numeral.span.length > LONGEST_NUMERAL) {
        return error_at(lexer->error, ERROR_LIMIT, numeral.span, "a number may have at most %d digits",
                        LONGEST_NUMERAL);
    }
    if (type == VALUE_BIG_INTEGER || type == VALUE_BIG_DECIMAL) {
        return read_big(lexer, &numeral, type, value);
    }
    if (real) {
        *value = read_real(lexer->arena, &numeral);
        return true;
    }
    return read_integer(lexer, &numeral, type, value);
}
