// Reads single values from text, strictly: nothing is rounded to infinity, wrapped around or left unread.
#include "storage/scalar.h"

#include "base/date.h"
#include "base/number.h"

#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

// A double holds every number of this many digits exactly, and the power of ten that scales it.
enum { EXACT_DIGITS = 15 };

static locale_t plain_locale;
static pthread_once_t plain_locale_once = PTHREAD_ONCE_INIT;

static void open_plain_locale(void)
{
    plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

static size_t sign_length(const char *bytes, size_t length)
{
    return length && (bytes[0] == '-' || bytes[0] == '+');
}

static size_t digits_length(const char *bytes, size_t length)
{
    size_t count = 0;
    while (count < length && bytes[count] >= '0' && bytes[count] <= '9') {
        count++;
    }
    return count;
}

bool scalar_is_word(const char *bytes, size_t length, const char *word)
{
    if (length != strlen(word)) {
        return false;
    }
    for (size_t at = 0; at < length; at++) {
        if ((bytes[at] >= 'A' && bytes[at] <= 'Z' ? bytes[at] - 'A' + 'a' : bytes[at]) != word[at]) {
            return false;
        }
    }
    return true;
}

ScalarStatus scalar_read_long(const char *bytes, size_t length, int64_t *integer)
{
    size_t at = sign_length(bytes, length);
    if (at == length) {
        return SCALAR_MALFORMED;
    }
    bool negative = bytes[0] == '-';
    bool overflow = false;
    uint64_t magnitude = 0;
    for (; at < length; at++) {
        unsigned digit = (unsigned char)bytes[at] - (unsigned)'0';
        if (digit > 9) {
            return SCALAR_MALFORMED;
        }
        overflow |= magnitude > INT64_MAX / 10;
        magnitude = magnitude * 10 + digit;
    }
    if (overflow || magnitude > (uint64_t)INT64_MAX + negative) {
        return SCALAR_OUT_OF_RANGE;
    }
    *integer = (int64_t)(negative ? 0 - magnitude : magnitude);
    return SCALAR_READ;
}

bool scalar_fits(ValueType type, int64_t integer)
{
    switch (type) {
    case VALUE_BYTE:
        return integer >= INT8_MIN && integer <= INT8_MAX;
    case VALUE_SHORT:
        return integer >= INT16_MIN && integer <= INT16_MAX;
    case VALUE_INT:
        return integer >= INT32_MIN && integer <= INT32_MAX;
    default:
        return true;
    }
}

// strtod() also takes hexadecimal and "inf", which no format that we read allows.
static bool is_decimal(const char *bytes, size_t length)
{
    size_t at = digits_length(bytes, length);
    size_t digits = at;
    if (at < length && bytes[at] == '.') {
        digits += digits_length(bytes + at + 1, length - at - 1);
        at = digits + 1;
    }
    if (digits && at < length && (bytes[at] == 'e' || bytes[at] == 'E')) {
        at += 1 + sign_length(bytes + at + 1, length - at - 1);
        return at < length && at + digits_length(bytes + at, length - at) == length;
    }
    return digits && at == length;
}

// One division of exact operands rounds correctly, and is many times faster than strtod().
static bool read_short_decimal(const char *bytes, size_t length, double *real)
{
    if (length > EXACT_DIGITS) {
        return false;
    }
    int64_t digits = 0;
    int64_t scale = 0;
    for (size_t at = 0; at < length; at++) {
        if (bytes[at] == '.') {
            scale = 1;
        } else if (bytes[at] > '9') {
            return false;
        } else {
            digits = digits * 10 + (bytes[at] - '0');
            scale *= 10;
        }
    }
    *real = (double)digits / (double)(scale ? scale : 1);
    return true;
}

static double read_long_decimal(ValueType type, const char *bytes, size_t length)
{
    char room[64];
    char *string = length < sizeof room ? room : memory_allocate(length + 1);
    memcpy(string, bytes, length);
    string[length] = '\0';
    pthread_once(&plain_locale_once, open_plain_locale);
    double real = type == VALUE_FLOAT ? strtof_l(string, NULL, plain_locale) : strtod_l(string, NULL, plain_locale);
    if (string != room) {
        memory_free(string);
    }
    return real;
}

static ScalarStatus read_real(ValueType type, const char *bytes, size_t length, double *real)
{
    size_t sign = sign_length(bytes, length);
    const char *rest = bytes + sign;
    length -= sign;
    if (is_decimal(rest, length)) {
        if (type == VALUE_FLOAT || !read_short_decimal(rest, length, real)) {
            *real = read_long_decimal(type, rest, length);
        }
        if (isinf(*real)) {
            return SCALAR_OUT_OF_RANGE;
        }
    } else if (scalar_is_word(rest, length, "infinity")) {
        *real = INFINITY;
    } else {
        *real = NAN;
        return scalar_is_word(rest, length, "nan") ? SCALAR_READ : SCALAR_MALFORMED;
    }
    *real = bytes[0] == '-' ? -*real : *real;
    return SCALAR_READ;
}

static bool read_other(const char *bytes, size_t length, Arena *arena, Value *value)
{
    switch (value->type) {
    case VALUE_BOOLEAN:
        value->integer = scalar_is_word(bytes, length, "true");
        return value->integer || scalar_is_word(bytes, length, "false");
    case VALUE_DATE: {
        Date *date = arena_allocate(arena, sizeof *date);
        value->date = date;
        return date_parse(bytes, length, date);
    }
    case VALUE_UUID: {
        Uuid *uuid = arena_allocate(arena, sizeof *uuid);
        value->uuid = uuid;
        return uuid_parse(bytes, length, uuid);
    }
    default:
        *value = number_parse_big(arena, value->type, bytes, length);
        return value->type != VALUE_ABSENT;
    }
}

ScalarStatus scalar_read(ValueType type, const char *bytes, size_t length, Arena *arena, Value *value)
{
    *value = value_of(type, 0);
    if (type_is_integer(type)) {
        ScalarStatus status = scalar_read_long(bytes, length, &value->integer);
        return status == SCALAR_READ && !scalar_fits(type, value->integer) ? SCALAR_OUT_OF_RANGE : status;
    }
    if (type_is_real(type)) {
        return read_real(type, bytes, length, &value->real);
    }
    return read_other(bytes, length, arena, value) ? SCALAR_READ : SCALAR_MALFORMED;
}
