// Words the errors of a load.
#include "storage/fault.h"

#include "base/display.h"

#include <inttypes.h>
#include <stdio.h>

enum { SHOWN_BYTES = 60, SHOWN_PATH_BYTES = 116 };

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

Excerpt excerpt_of_place(Place place)
{
    size_t length = strlen(place.path);
    size_t skipped = length > SHOWN_PATH_BYTES ? length - SHOWN_PATH_BYTES : 0;
    while (skipped && continues_character(place.path[skipped])) {
        skipped++;
    }
    Excerpt excerpt;
    int used = snprintf(excerpt.text, sizeof excerpt.text, "%s%s", skipped ? "..." : "", place.path + skipped);
    if (place.line) {
        (void)snprintf(excerpt.text + used, sizeof excerpt.text - (size_t)used, ":%" PRIu64, place.line);
    }
    return excerpt;
}

bool fault_at(Error *error, ErrorCode code, Place place, const char *format, ...)
{
    Error detail;
    va_list arguments;
    va_start(arguments, format);
    error_set_list(&detail, code, (Span){0}, format, arguments);
    va_end(arguments);
    return error_set(error, code, "%s: %s", excerpt_of_place(place).text, detail.message);
}

Excerpt excerpt_of_bytes(const char *bytes, size_t length)
{
    size_t shown = length < SHOWN_BYTES ? length : SHOWN_BYTES;
    while (shown > 0 && shown < length && continues_character(bytes[shown])) {
        shown--;
    }
    Excerpt excerpt = {"'"};
    for (size_t at = 0; at < shown; at++) {
        excerpt.text[1 + at] = (unsigned char)bytes[at] < ' ' ? '?' : bytes[at];
    }
    (void)snprintf(excerpt.text + 1 + shown, sizeof excerpt.text - 1 - shown, "%s'", shown < length ? "..." : "");
    return excerpt;
}

Excerpt excerpt_of_text(const Text *text)
{
    return excerpt_of_bytes(text->bytes, text->length);
}

Excerpt excerpt_of_value(Value value)
{
    if (value.type == VALUE_STRING) {
        return excerpt_of_text(value.text);
    }
    Buffer quoted = {0};
    Excerpt excerpt;
    value_quote(NULL, value, &quoted);
    (void)snprintf(excerpt.text, sizeof excerpt.text, "%s", buffer_string(&quoted));
    buffer_release(&quoted);
    return excerpt;
}
