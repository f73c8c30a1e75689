// Recognises byte-order marks, and converts UTF-16 with iconv.
#include "conf/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>
#include <utf8proc.h>

bool encoding_is_utf16(const Buffer *text)
{
    return text->length >= 2 && (memcmp(text->bytes, "\xFF\xFE", 2) == 0 || memcmp(text->bytes, "\xFE\xFF", 2) == 0);
}

bool encoding_convert_utf16(Buffer *text)
{
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)converter == -1) {
        return false;
    }
    // Two bytes of UTF-16 give at most three of UTF-8.
    size_t room = text->length / 2 * 3;
    size_t unread = text->length;
    Buffer converted = {0};
    char *source = text->bytes;
    char *target = buffer_reserve(&converted, room);
    bool whole = iconv(converter, &source, &unread, &target, &room) != SIZE_MAX;
    iconv_close(converter);
    if (!whole) {
        buffer_release(&converted);
        return false;
    }
    converted.length = (size_t)(target - converted.bytes);
    buffer_release(text);
    *text = converted;
    return true;
}

size_t encoding_mark_length(const char *bytes, size_t length)
{
    return length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

size_t encoding_blank_length(const char *bytes, size_t length)
{
    if (length >= 2 && memcmp(bytes, "\xC2\xA0", 2) == 0) {
        return 2;
    }
    return length >= 3 && memcmp(bytes, "\xE2\x80\x8B", 3) == 0 ? 3 : encoding_mark_length(bytes, length);
}

bool encoding_is_utf8(const char *bytes, size_t length)
{
    const uint8_t *end = (const uint8_t *)bytes + length;
    for (const uint8_t *next = (const uint8_t *)bytes; next < end;) {
        utf8proc_int32_t code = *next;
        utf8proc_ssize_t used = code < 0x80 ? 1 : utf8proc_iterate(next, end - next, &code);
        if (used <= 0 || !code) {
            return false;
        }
        next += used;
    }
    return true;
}
