// The layout of an index: sorted entries, and a hash table over their runs of equal values.
//
// A settled graph never changes, so a sorted array is the whole tree. Entries are ordered by family, then by value,
// then by element. Numbers are ordered as doubles. That is coarser than Gremlin's comparison, which depends on the
// types of both operands, so a search finds candidates, and the predicate has the last word on each.
#pragma once

#include "storage/index.h"

enum { TAG_BITS = 24 };

typedef struct Entry {
    uint64_t bits; // of the value
    ElementId element;
    uint32_t type : 8;
    uint32_t tag : TAG_BITS; // part of the hash; a hash index sorts by it first, which spares reading strings
} Entry;

// Values of different families are never equal, and none is less than another.
typedef enum Family {
    FAMILY_NUMBER,
    FAMILY_STRING,
    FAMILY_DATE,
    FAMILY_BOOLEAN,
    FAMILY_OTHER, // NaN, UUIDs and collections, ordered by their hash, which serves only equality
} Family;

// The entries for vertices, or those for edges.
typedef struct Entries {
    Entry *items;
    uint32_t count;
    uint32_t types;         // a bit for each ValueType among them
    uint32_t most_of_one;   // the largest number of entries that one element has
    _Atomic uint32_t *runs; // by hash: the position where a run starts plus one, or zero
    size_t bucket_count;
} Entries;

struct Index {
    const Graph *graph;
    NameId key;
    IndexKind kind;
    Entries entries[2]; // by ElementKind
    Index *next;
};

static inline Value entry_value(const Entry *entry)
{
    return value_of(entry->type, entry->bits);
}

Family family_of(Value value);

// Values that tie in entry_order() hash alike.
uint64_t entry_hash(Value value);
Entry entry_new(Value value, uint64_t hash, ElementId element);

// Negative, zero or positive. The elements play no part.
int entry_order(IndexKind kind, const Entry *left, const Entry *right);

void index_free(Index *index);
