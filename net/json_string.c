// Writes JSON strings. Whatever bytes go in, well-formed UTF-8 comes out.
#include "net/graphson.h"

#include <utf8proc.h>

static bool is_plain(unsigned char byte)
{
    return byte >= ' ' && byte < 0x80 && byte != '"' && byte != '\\';
}

// The same for eight bytes at once. A subtraction sets a byte's high bit if the byte was less than what is taken away.
static bool is_plain_word(const char *bytes)
{
    const uint64_t each = UINT64_C(0x0101010101010101);
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    uint64_t control = word - each * ' ';
    uint64_t quote = (word ^ each * '"') - each;
    uint64_t backslash = (word ^ each * '\\') - each;
    return ((word | control | quote | backslash) & each * 0x80) == 0;
}

// How many bytes can be copied as they are.
static size_t plain_run(const char *bytes, size_t length)
{
    size_t at = 0;
    while (at < length) {
        while (length - at >= sizeof(uint64_t) && is_plain_word(bytes + at)) {
            at += sizeof(uint64_t);
        }
        while (at < length && is_plain((unsigned char)bytes[at])) {
            at++;
        }
        if (at == length || (unsigned char)bytes[at] < 0x80) {
            break;
        }
        utf8proc_int32_t code = 0;
        utf8proc_ssize_t used = utf8proc_iterate((const uint8_t *)bytes + at, (utf8proc_ssize_t)(length - at), &code);
        if (used <= 0) {
            break;
        }
        at += (size_t)used;
    }
    return at;
}

static void write_escape(unsigned char byte, Buffer *out)
{
    static const char special[] = "\"\\\b\f\n\r\t";
    static const char letters[] = "\"\\bfnrt";
    static const char digits[] = "0123456789ABCDEF";
    const char *found = memchr(special, byte, sizeof special - 1);
    if (found) {
        buffer_append(out, (char[]){'\\', letters[found - special]}, 2);
    } else if (byte < ' ') {
        buffer_append(out, (char[]){'\\', 'u', '0', '0', digits[byte >> 4], digits[byte & 0xF]}, 6);
    } else {
        // A byte that is not UTF-8 becomes the replacement character.
        buffer_append_string(out, "\\uFFFD");
    }
}

void json_write_string(const char *bytes, size_t length, Buffer *out)
{
    buffer_append_char(out, '"');
    for (size_t at = 0; at < length;) {
        size_t run = plain_run(bytes + at, length - at);
        buffer_append(out, bytes + at, run);
        at += run;
        if (at < length) {
            write_escape((unsigned char)bytes[at++], out);
        }
    }
    buffer_append_char(out, '"');
}
