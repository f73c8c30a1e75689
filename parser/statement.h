// From text to a logical plan, in two stages, so that a statement whose shape is cached pays only for the first.
#pragma once

#include "parser/node.h"

// Deeper brackets are refused, which bounds the recursion of everything that walks a traversal or a literal.
enum { MAXIMUM_NESTING = 200 };

// Stage one: the syntax tree, with its literals lifted out.
typedef struct Parsed {
    const struct Syntax *syntax;
    // Equal for two statements only if stage two gives the same tree for both, spans aside. It holds the kinds of the
    // lifted predicates, and not their operands or the length of a within() list.
    const char *shape;
    size_t shape_length;
    // The values of has(), hasId(), hasValue(), is(), option(), V(), E(), inject(), constant() and their like.
    const Parameter *parameters;
    uint32_t parameter_count;
    const Span *call_spans; // by Node.call_number
} Parsed;

// The text is one statement, with or without its semicolon. Nothing in the result points into the text.
bool statement_parse(Arena *arena, const char *text, size_t length, Parsed *parsed, Error *error);

typedef enum StatementKind { STATEMENT_TRAVERSAL, STATEMENT_CREATE_INDEX } StatementKind;
typedef enum Report { REPORT_ROWS, REPORT_EXPLAIN, REPORT_PROFILE } Report;

// g.withSideEffect(name, value)
typedef struct Seed {
    const Text *name;
    uint32_t parameter;
} Seed;

typedef struct Statement {
    StatementKind kind;
    Traversal traversal;
    Report report; // a closing explain() or profile()
    Seed *seeds;
    uint32_t seed_count;
    int64_t timeout_milliseconds; // g.with('evaluationTimeout', n), or zero

    const Text *index_key; // CREATE INDEX ON key [USING HASH|TREE]
    bool index_is_hash;
} Statement;

// Stage two. The result lies wholly in `arena` and points to nothing of `parsed`, since it outlives it in the cache.
bool statement_build(Arena *arena, const Parsed *parsed, Statement *statement, Error *error);

// The steps and modulators that can be run, for completion: NULL past the last.
const char *statement_step_name(size_t index);
