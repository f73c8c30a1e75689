// Escapes text for terminals, JSON and CSV, and measures it with utf8proc.
#include "frontend/program/text.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <utf8proc.h>

static size_t append_measured(Buffer *out, const char *bytes, size_t length, size_t width)
{
    if (out) {
        buffer_append(out, bytes, length);
    }
    return width;
}

// Besides what moves the cursor, this takes in what would reverse the rest of the row.
static bool disturbs_terminal(utf8proc_int32_t code)
{
    utf8proc_category_t category = utf8proc_category(code);
    return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP ||
           (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

static size_t append_escape(Buffer *out, utf8proc_int32_t code)
{
    switch (code) {
    case '\n':
        return append_measured(out, "\\n", 2, 2);
    case '\r':
        return append_measured(out, "\\r", 2, 2);
    case '\t':
        return append_measured(out, "\\t", 2, 2);
    default:
        if (out) {
            buffer_printf(out, "\\u%04x", (unsigned)code);
        }
        return strlen("\\u0000");
    }
}

static size_t append_bad_byte(Buffer *out, char byte)
{
    if (out) {
        buffer_printf(out, "\\x%02x", (unsigned char)byte);
    }
    return strlen("\\x00");
}

static size_t plain_prefix(const char *bytes, size_t length)
{
    size_t plain = 0;
    while (plain < length && bytes[plain] >= ' ' && bytes[plain] <= '~') {
        plain++;
    }
    return plain;
}

size_t text_append_visible(Buffer *out, const char *bytes, size_t length)
{
    size_t width = 0;
    for (size_t at = 0; at < length;) {
        size_t plain = plain_prefix(bytes + at, length - at);
        if (plain) {
            width += append_measured(out, bytes + at, plain, plain);
            at += plain;
            continue;
        }
        utf8proc_int32_t code = 0;
        utf8proc_ssize_t used = utf8proc_iterate((const uint8_t *)bytes + at, (utf8proc_ssize_t)(length - at), &code);
        if (used <= 0) {
            width += append_bad_byte(out, bytes[at]);
        } else if (disturbs_terminal(code)) {
            width += append_escape(out, code);
        } else {
            width += append_measured(out, bytes + at, (size_t)used, (size_t)utf8proc_charwidth(code));
        }
        at += used <= 0 ? 1 : (size_t)used;
    }
    return width;
}

void text_append_repeated(Buffer *out, char character, size_t count)
{
    memset(buffer_reserve(out, count), character, count);
    out->length += count;
}

void text_append_json(Buffer *out, const char *string)
{
    buffer_append_char(out, '"');
    for (; *string; string++) {
        if ((unsigned char)*string < ' ') {
            append_escape(out, *string);
            continue;
        }
        if (*string == '"' || *string == '\\') {
            buffer_append_char(out, '\\');
        }
        buffer_append_char(out, *string);
    }
    buffer_append_char(out, '"');
}

// Quotes tell an empty string from a null, and keep the outer spaces that some readers trim.
static bool needs_quotes(const char *bytes, size_t length)
{
    bool needed = !length || bytes[0] == ' ' || bytes[length - 1] == ' ';
    for (size_t at = 0; at < length && !needed; at++) {
        needed = bytes[at] == ',' || bytes[at] == '"' || (unsigned char)bytes[at] < ' ';
    }
    return needed;
}

void text_append_csv(Buffer *out, const char *bytes, size_t length)
{
    if (!needs_quotes(bytes, length)) {
        buffer_append(out, bytes, length);
        return;
    }
    buffer_append_char(out, '"');
    for (size_t at = 0; at < length; at++) {
        text_append_repeated(out, bytes[at], bytes[at] == '"' ? 2 : 1);
    }
    buffer_append_char(out, '"');
}
