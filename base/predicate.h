// Gremlin's P and TextP.
#pragma once

#include "base/error.h"
#include "base/value.h"

typedef enum PredicateKind {
    PREDICATE_EQ,
    PREDICATE_NEQ,
    PREDICATE_LT,
    PREDICATE_LTE,
    PREDICATE_GT,
    PREDICATE_GTE,
    PREDICATE_WITHIN, // the operand is a list
    PREDICATE_WITHOUT,
    PREDICATE_CONTAINING,
    PREDICATE_NOT_CONTAINING,
    PREDICATE_STARTING_WITH,
    PREDICATE_NOT_STARTING_WITH,
    PREDICATE_ENDING_WITH,
    PREDICATE_NOT_ENDING_WITH,
    PREDICATE_REGEX,
    PREDICATE_NOT_REGEX,
    PREDICATE_TYPE_OF, // the operand's bits are a mask: bit number t admits ValueType t
    PREDICATE_AND,     // between(), inside() and outside() are built from these two
    PREDICATE_OR,
    PREDICATE_NOT, // of `left`
} PredicateKind;

// Immutable once made, and safe to test from many threads. It lives wholly in its arena, with nothing else to free.
typedef struct Predicate Predicate;
struct Predicate {
    PredicateKind kind;
    Value operand;
    const Predicate *left, *right;
    const void *prepared; // a compiled pattern, or the hash table of a long within() list
};

// Returns NULL, with an error that has no place, for a bad operand such as a malformed pattern.
const Predicate *predicate_new(Arena *arena, PredicateKind kind, Value operand, Error *error);
const Predicate *predicate_connect(Arena *arena, PredicateKind kind, const Predicate *left, const Predicate *right);

// A value of the wrong type fails the test; it is never an error.
bool predicate_test(const Elements *elements, const Predicate *predicate, Value value);

// For where(): tests with `operands` in place of the leaves' own, which are taken from left to right.
bool predicate_test_against(const Elements *elements, const Predicate *predicate, Value value, const Value *operands);

// A regular expression can be too costly to decide, and then fails its test. Call this after a batch of tests: it
// returns false, with an error, if that has happened on this thread since the last call.
bool predicate_check_limits(Error *error);

// Writes it as Gremlin: gt(30).and(lt(40)).
void predicate_display(const Predicate *predicate, Buffer *out);
