// Cuts Gremlin text into lexemes, one at a time.
#pragma once

#include "base/error.h"
#include "base/value.h"

typedef enum LexemeKind {
    LEXEME_END,
    LEXEME_ERROR, // the lexer has set the error, and goes no further
    LEXEME_WORD,
    LEXEME_VALUE, // a number or a string
    LEXEME_SIGN,  // one character of punctuation
} LexemeKind;

typedef struct Lexeme {
    LexemeKind kind;
    Span span;
    const char *bytes;
    Value value;
} Lexeme;

typedef struct Lexer {
    Arena *arena;
    Error *error;
    const char *text, *end;
    const char *at; // the start of the lexeme after the current one
    Lexeme current;
    Span previous;
} Lexer;

// Reads the first lexeme. The text must be shorter than 4 GiB.
void lexer_start(Lexer *lexer, Arena *arena, const char *text, size_t length, Error *error);
void lexer_advance(Lexer *lexer);

// For the lexer's own parts. They read the literal at `at`, and move past it.
bool lexer_read_number(Lexer *lexer, Value *value);
bool lexer_read_string(Lexer *lexer, Value *value);

static inline Span lexer_span(const Lexer *lexer, const char *from, const char *to)
{
    return (Span){(uint32_t)(from - lexer->text), (uint32_t)(to - from)};
}

// The byte at a place in the text, or zero past its end.
static inline char lexer_byte(const Lexer *lexer, const char *at)
{
    return at < lexer->end ? *at : '\0';
}

// The first byte of the lexeme after the current one.
static inline char lexer_peek(const Lexer *lexer)
{
    return lexer_byte(lexer, lexer->at);
}

static inline bool lexer_at_sign(const Lexer *lexer, char sign)
{
    return lexer->current.kind == LEXEME_SIGN && *lexer->current.bytes == sign;
}

static inline bool lexer_accept(Lexer *lexer, char sign)
{
    if (!lexer_at_sign(lexer, sign)) {
        return false;
    }
    lexer_advance(lexer);
    return true;
}

static inline bool lexeme_is(const Lexeme *lexeme, const char *word)
{
    return lexeme->kind == LEXEME_WORD && lexeme->span.length == strlen(word) &&
           memcmp(lexeme->bytes, word, strlen(word)) == 0;
}

// How much of a piece of the text a message quotes, for "%.*s".
static inline int quoted_length(size_t length)
{
    return length < 60 ? (int)length : 60;
}

static inline bool byte_is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static inline bool byte_is_letter(char byte)
{
    return ((byte | ' ') >= 'a' && (byte | ' ') <= 'z') || byte == '_' || byte == '$';
}

// The value of a digit in any base up to 16, or 16 for another byte.
static inline unsigned digit_value(char byte)
{
    if (byte_is_digit(byte)) {
        return (unsigned)(byte - '0');
    }
    return (byte | ' ') >= 'a' && (byte | ' ') <= 'f' ? (unsigned)((byte | ' ') - 'a' + 10) : 16;
}
