// Brackets, places and the errors that all parts of the reader share.
#include "parser/syntax/reader.h"

bool reader_expected(Reader *reader, const char *what)
{
    const Lexeme *found = &reader->lexer.current;
    if (found->kind == LEXEME_ERROR) {
        return false;
    }
    if (found->kind == LEXEME_END) {
        return error_at(reader->error, ERROR_SYNTAX, reader->lexer.previous, "expected %s, but the statement ends",
                        what);
    }
    const char *quote = found->kind == LEXEME_VALUE ? "" : "'";
    return error_at(reader->error, ERROR_SYNTAX, found->span, "expected %s, but found %s%.*s%s", what, quote,
                    quoted_length(found->span.length), found->bytes, quote);
}

bool reader_too_deep(Reader *reader, Span span)
{
    return error_at(reader->error, ERROR_LIMIT, span, "the statement is nested more than %d deep", MAXIMUM_NESTING);
}

static bool expect_sign(Reader *reader, char sign)
{
    return lexer_accept(&reader->lexer, sign) || reader_expected(reader, (char[]){'\'', sign, '\'', '\0'});
}

bool reader_open(Reader *reader, char bracket)
{
    if (!expect_sign(reader, bracket)) {
        return false;
    }
    return ++reader->depth <= MAXIMUM_NESTING || reader_too_deep(reader, reader->lexer.previous);
}

bool reader_close(Reader *reader, char bracket)
{
    reader->depth--;
    return expect_sign(reader, bracket);
}

Span reader_span_from(const Reader *reader, Span start)
{
    Span last = reader->lexer.previous;
    return (Span){start.start, last.start + last.length - start.start};
}

Suggestion reader_suggestion(const Reader *reader)
{
    return (Suggestion){.word = reader->lexer.current.bytes, .length = reader->lexer.current.span.length};
}

bool reader_unknown(Reader *reader, const char *what, const Suggestion *suggestion, const char *suffix)
{
    const Lexeme *word = &reader->lexer.current;
    error_at(reader->error, ERROR_SYNTAX, word->span, "%.*s%s is not %s", quoted_length(word->span.length), word->bytes,
             suffix, what);
    return suggestion->best ? error_hint(reader->error, "did you mean %s%s?", suggestion->best, suffix) : false;
}
