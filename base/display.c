// Writes numbers as Java spells them, and values as the Gremlin console shows them.
#include "base/display.h"

#include "base/date.h"
#include "base/digits.h"
#include "base/token.h"

#include <math.h>

enum { LONGEST_INTEGER = 20, QUOTE_BYTES = 60 };

// Writes backwards from `end`, and returns where the digits begin.
static char *write_digits(uint64_t number, char *end)
{
    for (; number >= 100; number /= 100) {
        unsigned pair = (unsigned)(number % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    *--end = (char)('0' + number % 10);
    if (number >= 10) {
        *--end = (char)('0' + number / 10);
    }
    return end;
}

void integer_format(int64_t integer, Buffer *out)
{
    char text[LONGEST_INTEGER];
    char *end = text + sizeof text;
    char *start = write_digits(integer < 0 ? -(uint64_t)integer : (uint64_t)integer, end);
    if (integer < 0) {
        *--start = '-';
    }
    buffer_append(out, start, (size_t)(end - start));
}

// Puts the point after `whole` of the digits, with at least one digit on each side of it.
static void write_with_point(const char *digits, int count, int whole, Buffer *out)
{
    static const char zeros[] = "0000000";
    if (whole <= 0) {
        buffer_append(out, "0.00", (size_t)(2 - whole));
        buffer_append(out, digits, (size_t)count);
    } else if (whole >= count) {
        buffer_append(out, digits, (size_t)count);
        buffer_append(out, zeros, (size_t)(whole - count));
        buffer_append(out, ".0", 2);
    } else {
        buffer_append(out, digits, (size_t)whole);
        buffer_append_char(out, '.');
        buffer_append(out, digits + whole, (size_t)(count - whole));
    }
}

static void write_positive(double real, bool single_precision, Buffer *out)
{
    Digits shortest = digits_shortest(real, single_precision);
    char text[LONGEST_INTEGER];
    const char *digits = write_digits(shortest.significand, text + sizeof text);
    int count = (int)(text + sizeof text - digits);
    int exponent = shortest.exponent + count - 1;
    if (exponent >= -3 && exponent < 7) {
        write_with_point(digits, count, exponent + 1, out);
    } else {
        write_with_point(digits, count, 1, out);
        buffer_append_char(out, 'E');
        integer_format(exponent, out);
    }
}

void real_format(double real, bool single_precision, Buffer *out)
{
    if (isnan(real)) {
        buffer_append_string(out, "NaN");
        return;
    }
    if (signbit(real)) {
        buffer_append_char(out, '-');
    }
    double magnitude = single_precision ? (float)fabs(real) : fabs(real);
    if (isinf(magnitude)) {
        buffer_append_string(out, "Infinity");
    } else if (magnitude == 0) {
        buffer_append_string(out, "0.0");
    } else {
        write_positive(magnitude, single_precision, out);
    }
}

typedef struct Display {
    const Elements *elements;
    Buffer *out;
    bool quoted;
    size_t limit; // once `out` is longer than this, the rest of a string or collection is not worth writing
} Display;

static void show(const Display *display, Value value);

static void show_text(const Display *display, const Text *text)
{
    buffer_append(display->out, text->bytes, text->length);
}

static void show_quoted(const Display *display, const Text *text)
{
    static const char special[] = "'\\\n\r\t";
    static const char escaped[] = "'\\nrt";
    Buffer *out = display->out;
    buffer_append_char(out, '\'');
    for (size_t at = 0; at < text->length && out->length <= display->limit; at++) {
        unsigned char byte = (unsigned char)text->bytes[at];
        const char *found = memchr(special, byte, sizeof special - 1);
        if (found) {
            buffer_printf(out, "\\%c", escaped[found - special]);
        } else if (byte < ' ' || byte == 0x7F) {
            buffer_printf(out, "\\u%04x", byte);
        } else {
            buffer_append_char(out, (char)byte);
        }
    }
    buffer_append_char(out, '\'');
}

static void show_items(const Display *display, const List *list, bool as_map)
{
    buffer_append_string(display->out, as_map && list->count == 0 ? "[:" : "[");
    for (size_t at = 0; at < list->count && display->out->length <= display->limit; at++) {
        if (at) {
            buffer_append_char(display->out, as_map && at % 2 ? ':' : ',');
        }
        show(display, list->items[at]);
    }
    buffer_append_char(display->out, ']');
}

static void show_id(const Display *display, Value element)
{
    show(display, display->elements ? display->elements->id(display->elements, element) : value_long(element.integer));
}

static void show_element(const Display *display, Value element)
{
    const Elements *elements = display->elements;
    buffer_append_string(display->out, element.type == VALUE_VERTEX ? "v[" : "e[");
    show_id(display, element);
    if (element.type == VALUE_EDGE && elements) {
        buffer_append_string(display->out, "][");
        show_id(display, elements->end(elements, element, TOKEN_OUT));
        buffer_append_char(display->out, '-');
        show_text(display, elements->label(elements, element));
        buffer_append_string(display->out, "->");
        show_id(display, elements->end(elements, element, TOKEN_IN));
    }
    buffer_append_char(display->out, ']');
}

static void show_property(const Display *display, Value property)
{
    buffer_append_string(display->out, property.type == VALUE_VERTEX_PROPERTY ? "vp[" : "p[");
    show_text(display, property.property->key);
    buffer_append_string(display->out, "->");
    show(display, property.property->value);
    buffer_append_char(display->out, ']');
}

static void show(const Display *display, Value value)
{
    Buffer *out = display->out;
    switch (value.type) {
    case VALUE_ABSENT:
    case VALUE_NULL:
    case VALUE_INTERNAL:
        buffer_append_string(out, value_type_name(value.type));
        break;
    case VALUE_BOOLEAN:
        buffer_append_string(out, value.integer ? "true" : "false");
        break;
    case VALUE_BYTE:
    case VALUE_SHORT:
    case VALUE_INT:
    case VALUE_LONG:
        integer_format(value.integer, out);
        break;
    case VALUE_FLOAT:
    case VALUE_DOUBLE:
        real_format(value.real, value.type == VALUE_FLOAT, out);
        break;
    case VALUE_VERTEX:
    case VALUE_EDGE:
        show_element(display, value);
        break;
    case VALUE_TOKEN:
        buffer_append_string(out, token_name((Token)value.integer));
        break;
    case VALUE_STRING:
        (display->quoted ? show_quoted : show_text)(display, value.text);
        break;
    case VALUE_BIG_INTEGER:
    case VALUE_BIG_DECIMAL:
        show_text(display, value.text);
        break;
    case VALUE_DATE:
        date_format(value.date, out);
        break;
    case VALUE_UUID:
        uuid_format(value.uuid, out);
        break;
    case VALUE_VERTEX_PROPERTY:
    case VALUE_PROPERTY:
        show_property(display, value);
        break;
    case VALUE_PATH:
        show_items(display, value.path->objects, false);
        break;
    case VALUE_SET:
    case VALUE_LIST:
    case VALUE_MAP:
        show_items(display, value.list, value.type == VALUE_MAP);
        break;
    case VALUE_ENTRY:
        show(display, value.list->items[0]);
        buffer_append_char(out, '=');
        show(display, value.list->items[1]);
        break;
    }
}

void value_display(const Elements *elements, Value value, Buffer *out)
{
    show(&(Display){.elements = elements, .out = out, .limit = SIZE_MAX}, value);
}

void value_quote(const Elements *elements, Value value, Buffer *out)
{
    size_t start = out->length;
    size_t limit = start + QUOTE_BYTES;
    show(&(Display){.elements = elements, .out = out, .quoted = true, .limit = limit}, value);
    if (out->length <= limit) {
        return;
    }
    // The cut must not split a character.
    while (limit > start && ((unsigned char)out->bytes[limit] & 0xC0) == 0x80) {
        limit--;
    }
    out->length = limit;
    buffer_append_string(out, "...");
}
