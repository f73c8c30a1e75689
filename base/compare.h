// Gremlin's four relations between values: equivalence, equality, comparability and orderability.
#pragma once

#include "base/value.h"

// Equivalence, which dedup(), group(), sets and map keys use: types count (1 is not 1L), and NaN is NaN.
bool value_same(Value left, Value right);
uint64_t value_hash(Value value);

// Equality, which eq() and within() use: numbers are promoted, and NaN equals nothing.
bool value_equal(Value left, Value right);
// Equal values hash alike. An int equals the float nearest to it, so between 2^24 and 2^31 up to 128 neighbouring
// integers share a hash.
uint64_t value_equality_hash(Value value);

typedef enum Comparison { COMPARES_LESS = -1, COMPARES_EQUAL, COMPARES_GREATER, INCOMPARABLE } Comparison;

// Comparability, which lt() and its kin use. `elements` may be NULL if neither value holds a vertex or an edge.
Comparison value_compare(const Elements *elements, Value left, Value right);

// Orderability, the total order of order(): negative, zero or positive. As in TinkerPop, numbers of two types are
// promoted first, so it is not transitive among those that promotion rounds.
int value_order(const Elements *elements, Value left, Value right);

// By UTF-16 code units, as Java compares strings.
int text_compare(const Text *left, const Text *right);
// What both hashes give for a string.
uint64_t text_hash(const Text *text);

static inline uint64_t hash_mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 32)) * UINT64_C(0x9E3779B97F4A7C15);
    return bits ^ (bits >> 29);
}
