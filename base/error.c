// Builds errors and shows their place in a statement.
#include "base/error.h"

#include <stdio.h>
#include <string.h>
#include <utf8proc.h>

// A long line is shown as a window of about twice this many bytes around the place.
enum { CONTEXT_BYTES = 60 };

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

// Messages quote users' input and travel as JSON, so they must be UTF-8 even when the input was not, or was cut.
static void format_as_utf8(char *text, size_t size, const char *format, va_list arguments)
{
    (void)vsnprintf(text, size, format, arguments);
    size_t length = strlen(text);
    for (size_t at = 0; at < length;) {
        utf8proc_int32_t code = 0;
        utf8proc_ssize_t used = utf8proc_iterate((const uint8_t *)text + at, (utf8proc_ssize_t)(length - at), &code);
        if (used <= 0) {
            text[at] = '?';
            used = 1;
        }
        at += (size_t)used;
    }
}

bool error_set_list(Error *error, ErrorCode code, Span span, const char *format, va_list arguments)
{
    error->code = code;
    error->span = span;
    error->hint[0] = '\0';
    format_as_utf8(error->message, sizeof error->message, format, arguments);
    return false;
}

bool error_set(Error *error, ErrorCode code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_set_list(error, code, (Span){0}, format, arguments);
    va_end(arguments);
    return false;
}

bool error_at(Error *error, ErrorCode code, Span span, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_set_list(error, code, span, format, arguments);
    va_end(arguments);
    return false;
}

bool error_hint(Error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_as_utf8(error->hint, sizeof error->hint, format, arguments);
    va_end(arguments);
    return false;
}

// Appends the bytes with control characters and bad encodings made harmless. Returns their width on a terminal.
static size_t append_printable(Buffer *out, const char *bytes, size_t length)
{
    size_t width = 0;
    for (size_t at = 0; at < length;) {
        utf8proc_int32_t code = 0;
        utf8proc_ssize_t used = utf8proc_iterate((const uint8_t *)bytes + at, (utf8proc_ssize_t)(length - at), &code);
        if (used <= 0 || utf8proc_category(code) == UTF8PROC_CATEGORY_CC) {
            buffer_append_char(out, used <= 0 ? '?' : ' ');
            width++;
        } else {
            buffer_append(out, bytes + at, (size_t)used);
            width += (size_t)utf8proc_charwidth(code);
        }
        at += used <= 0 ? 1 : (size_t)used;
    }
    return width;
}

static void render_place(Span span, const char *text, size_t length, Buffer *out)
{
    size_t start = span.start < length ? span.start : length;
    size_t first = start;
    while (first > 0 && text[first - 1] != '\n' &&
           (start - first < CONTEXT_BYTES || continues_character(text[first]))) {
        first--;
    }
    size_t last = start;
    while (last < length && text[last] != '\n' && (last - start < CONTEXT_BYTES || continues_character(text[last]))) {
        last++;
    }
    size_t marked_end = start + span.length < last ? start + span.length : last;
    const char *lead = first > 0 && text[first - 1] != '\n' ? "  ..." : "  ";

    buffer_printf(out, "\n%s", lead);
    size_t indent = strlen(lead) + append_printable(out, text + first, start - first);
    size_t width = append_printable(out, text + start, marked_end - start);
    append_printable(out, text + marked_end, last - marked_end);
    buffer_printf(out, "%s\n%*s^", last < length && text[last] != '\n' ? "..." : "", (int)indent, "");
    for (size_t column = 1; column < width; column++) {
        buffer_append_char(out, '~');
    }
}

void error_render(const Error *error, const char *statement, size_t length, Buffer *out)
{
    append_printable(out, error->message, strlen(error->message));
    if (statement && error->span.length) {
        render_place(error->span, statement, length, out);
    }
    if (error->hint[0]) {
        buffer_append_string(out, "\nhint: ");
        append_printable(out, error->hint, strlen(error->hint));
    }
}
