// Builds and searches the dictionaries of text columns, by open addressing.
#include "storage/dictionary.h"

#include "storage/hash.h"

// While building, the hash stands beside the offset, so that neither a collision nor growth has to read a string.
typedef struct HashedOffset {
    uint32_t hash, offset;
} HashedOffset;

static uint32_t hash_text(const Text *text)
{
    return (uint32_t)hash_bytes(text->bytes, text->length);
}

DictionaryBuilder dictionary_begin(size_t most_units)
{
    enum { FIRST_BUCKET_COUNT = 16 };
    return (DictionaryBuilder){.heap = pages_take(HEAP_FIRST_OFFSET + most_units, HEAP_UNIT),
                               .units = HEAP_FIRST_OFFSET,
                               .buckets = pages_take(FIRST_BUCKET_COUNT, sizeof(HashedOffset)),
                               .bucket_count = FIRST_BUCKET_COUNT};
}

static void grow(DictionaryBuilder *builder)
{
    size_t mask = 2 * builder->bucket_count - 1;
    HashedOffset *buckets = pages_take(mask + 1, sizeof *buckets);
    for (size_t old = 0; old < builder->bucket_count; old++) {
        if (builder->buckets[old].offset) {
            size_t at = builder->buckets[old].hash & mask;
            while (buckets[at].offset) {
                at = (at + 1) & mask;
            }
            buckets[at] = builder->buckets[old];
        }
    }
    pages_free(builder->buckets);
    builder->buckets = buckets;
    builder->bucket_count = mask + 1;
}

uint32_t dictionary_add(DictionaryBuilder *builder, const Text *text)
{
    uint32_t hash = hash_text(text);
    size_t mask = builder->bucket_count - 1;
    size_t at = hash & mask;
    for (; builder->buckets[at].offset; at = (at + 1) & mask) {
        HashedOffset known = builder->buckets[at];
        if (known.hash == hash && text_equal((const Text *)(builder->heap + known.offset), text)) {
            return known.offset;
        }
    }
    uint32_t offset = builder->units;
    memcpy(builder->heap + offset, text, sizeof *text + text->length);
    builder->units += (uint32_t)text_units(text->length);
    builder->buckets[at] = (HashedOffset){hash, offset};
    if (++builder->count > builder->bucket_count / 4 * 3) {
        grow(builder);
    }
    return offset;
}

void dictionary_finish(DictionaryBuilder *builder, GraphMemory *memory, Column *column)
{
    Dictionary *dictionary =
        graph_memory_take(memory, 1, sizeof *dictionary + builder->bucket_count * sizeof *dictionary->buckets);
    dictionary->bucket_count = builder->bucket_count;
    for (size_t at = 0; at < builder->bucket_count; at++) {
        dictionary->buckets[at] = builder->buckets[at].offset;
    }
    pages_free(builder->buckets);
    column->dictionary = dictionary;
    column->heap =
        memcpy(graph_memory_take(memory, builder->units, HEAP_UNIT), builder->heap, (size_t)builder->units * HEAP_UNIT);
    pages_free(builder->heap);
}

bool column_find_code(const Column *column, const Text *text, uint32_t *offset)
{
    const Dictionary *dictionary = column->dictionary;
    size_t mask = dictionary->bucket_count - 1;
    for (size_t at = hash_text(text) & mask; dictionary->buckets[at]; at = (at + 1) & mask) {
        if (text_equal((const Text *)(column->heap + (size_t)dictionary->buckets[at] * HEAP_UNIT), text)) {
            *offset = dictionary->buckets[at];
            return true;
        }
    }
    return false;
}
