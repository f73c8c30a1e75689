// Stage one for text: reads a whole statement, which is a traversal or a command.
#include "parser/syntax/reader.h"

#include <strings.h>

// The first words of the commands that are not built.
static const char *const later_commands[] = {"BEGIN", "CANCEL", "COMMIT", "DELETE",   "DISABLE", "DROP",   "ENABLE",
                                             "GET",   "LOAD",   "MATCH",  "ROLLBACK", "SHOW",    "SWITCH", "UPDATE"};
static const char *const later_creations[] = {"CACHE", "DATABASE", "EDGE", "UNIQUE", "VERTEX"};

static bool is_keyword(const Lexeme *word, const char *keyword)
{
    return word->kind == LEXEME_WORD && word->span.length == strlen(keyword) &&
           strncasecmp(word->bytes, keyword, word->span.length) == 0;
}

static const char *find_keyword(const Lexeme *word, const char *const *keywords, size_t count)
{
    for (size_t at = 0; at < count; at++) {
        if (is_keyword(word, keywords[at])) {
            return keywords[at];
        }
    }
    return NULL;
}

static bool accept_keyword(Lexer *lexer, const char *keyword)
{
    if (!is_keyword(&lexer->current, keyword)) {
        return false;
    }
    lexer_advance(lexer);
    return true;
}

static bool expect_keyword(Reader *reader, const char *keyword)
{
    return accept_keyword(&reader->lexer, keyword) || reader_expected(reader, keyword);
}

static bool read_index_key(Reader *reader, Syntax *syntax)
{
    const Lexeme *key = &reader->lexer.current;
    if (key->kind == LEXEME_WORD) {
        syntax->index_key = text_new(reader->arena, key->bytes, key->span.length);
    } else if (key->kind == LEXEME_VALUE && key->value.type == VALUE_STRING && key->value.text->length) {
        syntax->index_key = key->value.text;
    } else {
        return reader_expected(reader, "a property key");
    }
    lexer_advance(&reader->lexer);
    return true;
}

// Starts after CREATE.
static bool read_creation(Reader *reader, Syntax *syntax)
{
    Lexer *lexer = &reader->lexer;
    const char *later = find_keyword(&lexer->current, later_creations, COUNT_OF(later_creations));
    if (later) {
        return error_at(reader->error, ERROR_UNSUPPORTED, lexer->current.span, "CREATE %s is not supported yet", later);
    }
    syntax->kind = STATEMENT_CREATE_INDEX;
    if (!expect_keyword(reader, "INDEX") || !expect_keyword(reader, "ON") || !read_index_key(reader, syntax)) {
        return false;
    }
    if (!accept_keyword(lexer, "USING")) {
        return true;
    }
    syntax->index_is_hash = accept_keyword(lexer, "HASH");
    return syntax->index_is_hash || accept_keyword(lexer, "TREE") || reader_expected(reader, "HASH or TREE");
}

static bool refuse_start(Reader *reader)
{
    const Lexeme *word = &reader->lexer.current;
    char next = lexer_peek(&reader->lexer);
    if (word->kind == LEXEME_WORD && next == '=') {
        return error_at(reader->error, ERROR_UNSUPPORTED, word->span, "assignment to a variable is not supported yet");
    }
    const char *later = next == '.' ? NULL : find_keyword(word, later_commands, COUNT_OF(later_commands));
    if (later) {
        return error_at(reader->error, ERROR_UNSUPPORTED, word->span, "%s is not supported yet", later);
    }
    reader_expected(reader, "g or a command");
    if (word->kind == LEXEME_ERROR) {
        return false;
    }
    Suggestion suggestion = reader_suggestion(reader);
    suggestion_offer(&suggestion, "CREATE");
    return suggestion.best ? error_hint(reader->error, "did you mean %s?", suggestion.best)
                           : error_hint(reader->error, "a traversal starts with g, as in g.V().count()");
}

// Drivers send '' to see whether a server lives. It has no results, like g.inject().
static bool read_empty(Reader *reader, Syntax *syntax)
{
    Lexer *lexer = &reader->lexer;
    syntax->calls = arena_allocate(reader->arena, sizeof(Call));
    *syntax->calls = (Call){.step = vocabulary_find("inject", strlen("inject"))->step, .span = lexer->current.span};
    if (lexer->current.kind == LEXEME_VALUE) {
        lexer_advance(lexer);
    }
    return true;
}

static bool read_statement(Reader *reader, Syntax *syntax)
{
    Lexer *lexer = &reader->lexer;
    const Lexeme *first = &lexer->current;
    if (lexeme_is(first, "g") && lexer_peek(lexer) != '=') {
        lexer_advance(lexer);
        return lexer_accept(lexer, '.') ? read_calls(reader, &syntax->calls)
                                        : reader_expected(reader, "'.' and a step");
    }
    if (first->kind == LEXEME_END || lexer_at_sign(lexer, ';') ||
        (first->kind == LEXEME_VALUE && first->value.type == VALUE_STRING && !first->value.text->length)) {
        return read_empty(reader, syntax);
    }
    return accept_keyword(lexer, "CREATE") ? read_creation(reader, syntax) : refuse_start(reader);
}

bool statement_parse(Arena *arena, const char *text, size_t length, Parsed *parsed, Error *error)
{
    if (length > INT32_MAX) {
        return error_at(error, ERROR_LIMIT, (Span){0, 1}, "a statement must be shorter than 2 GiB");
    }
    Reader reader = {.arena = arena, .error = error};
    lexer_start(&reader.lexer, arena, length ? text : "", length, error);
    Syntax *syntax = arena_allocate(arena, sizeof *syntax);
    *syntax = (Syntax){.kind = STATEMENT_TRAVERSAL};
    if (!read_statement(&reader, syntax)) {
        return false;
    }
    lexer_accept(&reader.lexer, ';');
    if (reader.lexer.current.kind != LEXEME_END) {
        return reader_expected(&reader, "the end of the statement");
    }
    return syntax_lift(arena, syntax, parsed, error);
}
