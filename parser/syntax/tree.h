// The syntax tree: a statement as chains of calls with their arguments, before any step has given them a meaning.
#pragma once

#include "parser/statement.h"

typedef struct Step Step;
typedef struct Call Call;

// Gremlin's enumerations.
typedef enum Family {
    FAMILY_TOKEN,      // T, Direction and Merge, which become values of type VALUE_TOKEN
    FAMILY_OPTION_KEY, // the members of WithOptions that are strings, and become such values
    FAMILY_OPTION,     // those that are integers
    FAMILY_SCOPE,      // the number is 1 for local
    FAMILY_ORDER,      // an Ordering
    FAMILY_COLUMN,     // BY_KEYS or BY_VALUES
    FAMILY_POP,        // a Pop
    FAMILY_OPERATOR,
    FAMILY_BARRIER,
    // The grammar lets the rest stand wherever a value may.
    FAMILY_PICK, // a Pick
    FAMILY_TYPE, // a mask of ValueTypes
    FAMILY_CARDINALITY,
    FAMILY_TIME_UNIT,
} Family;

typedef struct Member {
    const char *qualifier, *name;
    Family family;
    uint32_t number;
    const char *text; // of FAMILY_OPTION_KEY, its value; of FAMILY_TYPE, the name that typeOf() knows it by
} Member;

#define VALUE_MAP_TOKENS_KEY "~tinkerpop.valueMap.tokens"

typedef enum ArgumentKind { ARGUMENT_VALUE, ARGUMENT_MEMBER, ARGUMENT_PREDICATE, ARGUMENT_TRAVERSAL } ArgumentKind;

typedef struct Argument {
    ArgumentKind kind;
    bool lifted; // it went into the call's parameter, so the shape omits it and no node may depend on it
    Span span;
    union {
        Value value;
        const Member *member;
        const Predicate *predicate;
        Call *calls;
    };
} Argument;

struct Call {
    const Step *step;
    Call *next;
    Argument *arguments;
    uint32_t count;
    Span span; // of the name
    // syntax_lift() sets these two.
    uint32_t number;
    uint32_t parameter;
};

typedef struct Syntax {
    StatementKind kind;
    Call *calls; // all that follow `g`
    const Text *index_key;
    bool index_is_hash;
} Syntax;

// Completes stage one for a tree from any source: numbers its calls, lifts its literals out and writes its shape.
bool syntax_lift(Arena *arena, Syntax *syntax, Parsed *parsed, Error *error);

static inline bool argument_has_type(const Argument *argument, ValueType type)
{
    return argument->kind == ARGUMENT_VALUE && argument->value.type == type;
}

static inline bool argument_is_member(const Argument *argument, Family family)
{
    return argument->kind == ARGUMENT_MEMBER && argument->member->family == family;
}

// A key or a label, for which Gremlin accepts null.
static inline bool argument_is_name(const Argument *argument)
{
    return argument_has_type(argument, VALUE_STRING) || argument_has_type(argument, VALUE_NULL);
}

static inline bool argument_is_token(const Argument *argument, Token first, Token last)
{
    return argument_has_type(argument, VALUE_TOKEN) && argument->value.integer >= first &&
           argument->value.integer <= last;
}
