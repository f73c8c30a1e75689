// Reads string literals: checks their encoding, and resolves Java's escapes.
#include "parser/syntax/lexer.h"

#include <utf8proc.h>

enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, SURROGATE_MASK = 0xFC00 };

// The inside of a string. The closing quote stands at `end`, so that byte can always be read.
typedef struct Quoted {
    Lexer *lexer;
    const char *at, *end;
} Quoted;

// Reads \u and four digits. Gives -1 for anything else.
static int32_t read_code_unit(Quoted *quoted)
{
    if (quoted->at[0] != '\\' || quoted->at[1] != 'u') {
        return -1;
    }
    quoted->at++;
    while (*quoted->at == 'u') {
        quoted->at++;
    }
    int32_t unit = 0;
    for (int digit = 0; digit < 4; digit++) {
        if (digit_value(*quoted->at) >= 16) {
            return -1;
        }
        unit = unit * 16 + (int32_t)digit_value(*quoted->at++);
    }
    return unit;
}

// Gives -1 for half of a surrogate pair too, since UTF-8 cannot hold it.
static int32_t read_unicode_escape(Quoted *quoted)
{
    int32_t high = read_code_unit(quoted);
    if (high < 0 || (high & SURROGATE_MASK) == LOW_SURROGATE) {
        return -1;
    }
    if ((high & SURROGATE_MASK) != HIGH_SURROGATE) {
        return high;
    }
    int32_t low = read_code_unit(quoted);
    if (low < 0 || (low & SURROGATE_MASK) != LOW_SURROGATE) {
        return -1;
    }
    return 0x10000 + ((high - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
}

static int32_t read_octal_escape(Quoted *quoted)
{
    quoted->at++;
    int most = *quoted->at <= '3' ? 3 : 2;
    int32_t code = 0;
    for (int digit = 0; digit < most && digit_value(*quoted->at) < 8; digit++) {
        code = code * 8 + (*quoted->at++ - '0');
    }
    return code;
}

static int32_t read_escape(Quoted *quoted)
{
    static const char letters[] = "btnfr\"'\\\n\r";
    static const char meanings[] = "\b\t\n\f\r\"'\\\n\r";
    char letter = quoted->at[1];
    if (letter == 'u') {
        return read_unicode_escape(quoted);
    }
    if (digit_value(letter) < 8) {
        return read_octal_escape(quoted);
    }
    quoted->at += 2;
    const char *found = memchr(letters, letter, sizeof letters - 1);
    return found ? meanings[found - letters] : -1;
}

static bool refuse_escape(const Quoted *quoted, const char *start)
{
    Error *error = quoted->lexer->error;
    Span span = lexer_span(quoted->lexer, start, quoted->at);
    if (start[1] == 'u') {
        error_at(error, ERROR_SYNTAX, span, "this escape is not a Unicode character");
        return error_hint(error, "\\u takes four hexadecimal digits, and surrogates come in pairs");
    }
    error_at(error, ERROR_SYNTAX, span, "a string cannot hold this escape");
    return error_hint(error, "a backslash itself is written twice: \\\\");
}

// No escape is shorter than its character, so the text has room.
static bool decode(Quoted *quoted, Text *text)
{
    text->length = 0;
    while (quoted->at < quoted->end) {
        const char *start = quoted->at;
        utf8proc_int32_t code = 0;
        if (*start == '\\') {
            code = read_escape(quoted);
            if (code < 0) {
                return refuse_escape(quoted, start);
            }
        } else {
            utf8proc_ssize_t used = utf8proc_iterate((const uint8_t *)start, quoted->end - start, &code);
            if (used <= 0) {
                return error_at(quoted->lexer->error, ERROR_SYNTAX, lexer_span(quoted->lexer, start, start + 1),
                                "this string is not valid UTF-8");
            }
            quoted->at += used;
        }
        text->length += (uint32_t)utf8proc_encode_char(code, (uint8_t *)text->bytes + text->length);
    }
    return true;
}

bool lexer_read_string(Lexer *lexer, Value *value)
{
    const char *open = lexer->at;
    const char *close = open + 1;
    bool plain = true;
    for (; close < lexer->end && *close != *open; close++) {
        if (*close == '\\' || *close & 0x80) {
            plain = false;
            close += *close == '\\' && close + 1 < lexer->end;
        }
    }
    if (close == lexer->end) {
        return error_at(lexer->error, ERROR_SYNTAX, lexer_span(lexer, open, close), "this string is never closed");
    }
    lexer->at = close + 1;
    size_t length = (size_t)(close - open - 1);
    Text *text = arena_allocate(lexer->arena, sizeof *text + length);
    *value = value_string(text);
    if (!plain) {
        return decode(&(Quoted){lexer, open + 1, close}, text);
    }
    text->length = (uint32_t)length;
    memcpy(text->bytes, open + 1, length);
    return true;
}
