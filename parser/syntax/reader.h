// The recursive descent over a statement's text: its state, and what its parts ask of each other.
//
// Each function starts at the current lexeme and stops after what it has read. It returns false with the error set.
#pragma once

#include "parser/syntax/lexer.h"
#include "parser/syntax/vocabulary.h"

typedef struct Reader {
    Lexer lexer;
    Arena *arena;
    Error *error;
    int depth;         // of open brackets
    size_t range_cost; // the memory that range literals have taken, in items
} Reader;

// A predicate with the height of its tree, which is bounded like the depth of brackets.
typedef struct Measured {
    const Predicate *predicate;
    int height;
} Measured;

// reader.c

// Fails at the current lexeme, saying what should have stood there.
bool reader_expected(Reader *reader, const char *what);
bool reader_too_deep(Reader *reader, Span span);
bool reader_open(Reader *reader, char bracket);
bool reader_close(Reader *reader, char bracket);
// From `start` to the end of the last lexeme read.
Span reader_span_from(const Reader *reader, Span start);
// To be offered the names that the current word may be a misspelling of.
Suggestion reader_suggestion(const Reader *reader);
// Fails at the current word, which is not `what`. The hint shows the nearest name, followed by `suffix`.
bool reader_unknown(Reader *reader, const char *what, const Suggestion *suggestion, const char *suffix);

// calls.c

// One or more calls with dots between them.
bool read_calls(Reader *reader, Call **calls);
bool read_argument(Reader *reader, Argument *argument);

// literal.c

bool read_value(Reader *reader, Value *value);
// A number, string, range or collection.
bool read_literal(Reader *reader, Value *value);
// true, false, null, NaN or Infinity; absent for any other word.
Value keyword_value(const Lexeme *word);
bool is_constructor(const Lexeme *word);
bool read_constructor(Reader *reader, Value *value);
// Values with commas between them, up to the closing bracket, which is left unread.
bool read_values(Reader *reader, char bracket, List **list);

// range.c

// Starts at the two dots that follow `first`.
bool read_range(Reader *reader, const Lexeme *first, Value *value);

// predicates.c

bool starts_predicate(const Reader *reader);
bool read_predicate(Reader *reader, Measured *measured);
