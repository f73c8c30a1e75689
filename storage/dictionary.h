// Stores each distinct string of a column once, and finds its offset again.
#pragma once

#include "storage/column.h"
#include "storage/pages.h"

typedef struct Dictionary {
    size_t bucket_count;
    uint32_t buckets[]; // an offset in the column's heap, or zero
} Dictionary;

// A heap opens with one unit, an empty text, on which the zero offsets of elements without a value fall.
enum { HEAP_UNIT = 4, HEAP_FIRST_OFFSET = 1 };

static inline size_t text_units(size_t length)
{
    return 1 + (length + HEAP_UNIT - 1) / HEAP_UNIT;
}

typedef struct DictionaryBuilder {
    uint32_t *heap;
    uint32_t units;
    struct HashedOffset *buckets;
    size_t bucket_count, count;
} DictionaryBuilder;

// `most_units` is the sum of text_units() over all strings that will be added.
DictionaryBuilder dictionary_begin(size_t most_units);
uint32_t dictionary_add(DictionaryBuilder *builder, const Text *text);
// Sets the column's heap and dictionary, and frees the builder.
void dictionary_finish(DictionaryBuilder *builder, GraphMemory *memory, Column *column);
