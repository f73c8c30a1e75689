// Finds the words, signs and literals of a statement, and skips its blanks and comments.
#include "parser/syntax/lexer.h"

#include <math.h>
#include <utf8proc.h>

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r' || byte == '\f';
}

// Gives `at` itself where no complete comment starts.
static const char *skip_comment(const Lexer *lexer, const char *at)
{
    char second = lexer_byte(lexer, at + 1);
    if (second == '/') {
        while (at < lexer->end && *at != '\n' && *at != '\r') {
            at++;
        }
    } else if (second == '*') {
        const char *close = memmem(at + 2, (size_t)(lexer->end - at - 2), "*/", 2);
        return close ? close + 2 : at;
    }
    return at;
}

static inline void skip_blanks(Lexer *lexer)
{
    const char *at = lexer->at;
    while (at < lexer->end) {
        if (is_blank(*at)) {
            at++;
            continue;
        }
        const char *after = *at == '/' ? skip_comment(lexer, at) : at;
        if (after == at) {
            break;
        }
        at = after;
    }
    lexer->at = at;
}

// The length of the character at `at` if it is a letter, mark or digit outside ASCII, and otherwise zero.
static size_t wide_letter_length(const Lexer *lexer, const char *at)
{
    utf8proc_int32_t code = 0;
    utf8proc_ssize_t length = utf8proc_iterate((const uint8_t *)at, lexer->end - at, &code);
    if (length <= 1) {
        return 0;
    }
    utf8proc_category_t category = utf8proc_category(code);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NL ? (size_t)length : 0;
}

static const char *skip_word(const Lexer *lexer, const char *at)
{
    for (;;) {
        while (at < lexer->end && (byte_is_letter(*at) || byte_is_digit(*at))) {
            at++;
        }
        size_t length = lexer_byte(lexer, at) & 0x80 ? wide_letter_length(lexer, at) : 0;
        if (!length) {
            return at;
        }
        at += length;
    }
}

static LexemeKind refuse_character(Lexer *lexer)
{
    utf8proc_int32_t code = 0;
    utf8proc_ssize_t length = utf8proc_iterate((const uint8_t *)lexer->at, lexer->end - lexer->at, &code);
    Span span = lexer_span(lexer, lexer->at, lexer->at + (length > 0 ? length : 1));
    if (length <= 0) {
        error_at(lexer->error, ERROR_SYNTAX, span, "the statement is not valid UTF-8");
    } else if (code == '/' && lexer_byte(lexer, lexer->at + 1) == '*') {
        error_at(lexer->error, ERROR_SYNTAX, span, "this comment is never closed");
    } else if (code > ' ' && code < 0x7F) {
        error_at(lexer->error, ERROR_SYNTAX, span, "unexpected character '%c'", (char)code);
    } else {
        error_at(lexer->error, ERROR_SYNTAX, span, "unexpected character U+%04X", (unsigned)code);
        utf8proc_category_t category = utf8proc_category(code);
        if (category == UTF8PROC_CATEGORY_PI || category == UTF8PROC_CATEGORY_PF) {
            error_hint(lexer->error, "strings stand between straight quotes: ' or \"");
        }
    }
    return LEXEME_ERROR;
}

static LexemeKind read_signed(Lexer *lexer, Value *value)
{
    const char *after_sign = lexer->at + 1;
    if (byte_is_digit(lexer_byte(lexer, after_sign))) {
        return lexer_read_number(lexer, value) ? LEXEME_VALUE : LEXEME_ERROR;
    }
    const char *end = skip_word(lexer, after_sign);
    Lexeme word = {LEXEME_WORD, lexer_span(lexer, after_sign, end), after_sign};
    if (!lexeme_is(&word, "Infinity")) {
        return refuse_character(lexer);
    }
    *value = value_double(*lexer->at == '-' ? -INFINITY : INFINITY);
    lexer->at = end;
    return LEXEME_VALUE;
}

static LexemeKind read_lexeme(Lexer *lexer, Value *value)
{
    switch (*lexer->at) {
    case '(':
    case ')':
    case '[':
    case ']':
    case '{':
    case '}':
    case '.':
    case ',':
    case ':':
    case ';':
    case '=':
        lexer->at++;
        return LEXEME_SIGN;
    case '\'':
    case '"':
        return lexer_read_string(lexer, value) ? LEXEME_VALUE : LEXEME_ERROR;
    case '+':
    case '-':
        return read_signed(lexer, value);
    default:
        break;
    }
    if (byte_is_digit(*lexer->at)) {
        return lexer_read_number(lexer, value) ? LEXEME_VALUE : LEXEME_ERROR;
    }
    const char *end = skip_word(lexer, lexer->at);
    if (end == lexer->at) {
        return refuse_character(lexer);
    }
    lexer->at = end;
    return LEXEME_WORD;
}

void lexer_advance(Lexer *lexer)
{
    Lexeme *lexeme = &lexer->current;
    if (lexeme->kind == LEXEME_ERROR) {
        return;
    }
    lexer->previous = lexeme->span;
    lexeme->bytes = lexer->at;
    lexeme->kind = lexer->at < lexer->end ? read_lexeme(lexer, &lexeme->value) : LEXEME_END;
    lexeme->span = lexer_span(lexer, lexeme->bytes, lexer->at);
    skip_blanks(lexer);
}

void lexer_start(Lexer *lexer, Arena *arena, const char *text, size_t length, Error *error)
{
    *lexer = (Lexer){.arena = arena, .error = error, .text = text, .end = text + length, .at = text};
    skip_blanks(lexer);
    lexer_advance(lexer);
}
