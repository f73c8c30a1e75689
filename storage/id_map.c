// The map from users' ids to elements: open addressing with four bytes for each bucket.
//
// The ids themselves stay in the segments' columns. A bucket holds an element's number plus one in its low bits, and
// as much of the id's hash as fits above them, so that a probe seldom reads an id other than the one it seeks.
#include "storage/id_map.h"

#include "base/date.h"
#include "base/number.h"
#include "storage/hash.h"
#include "storage/parallel.h"
#include "storage/scalar.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct IdMap {
    _Atomic uint32_t *buckets;
    size_t bucket_count;
    uint32_t element_mask;
} IdMap;

typedef struct Filling {
    const Table *table;
    atomic_bool duplicates;
} Filling;

// Whether a number is one that a long can hold.
static bool as_long(Value number, int64_t *integer)
{
    if (type_is_integer(number.type)) {
        *integer = number.integer;
        return true;
    }
    if (!type_is_number(number.type)) {
        return false;
    }
    if (!type_is_real(number.type) &&
        scalar_read_long(number.text->bytes, number.text->length, integer) == SCALAR_READ) {
        return true;
    }
    double real = number_to_double(number);
    if (!(real >= -0x1p63 && real < 0x1p63)) {
        return false;
    }
    *integer = (int64_t)real;
    return (double)*integer == real;
}

static uint64_t hash_id(Value id)
{
    int64_t integer = 0;
    if (id.type == VALUE_STRING) {
        return hash_bytes(id.text->bytes, id.text->length);
    }
    if (as_long(id, &integer)) {
        return hash_word((uint64_t)integer);
    }
    return hash_word(type_is_number(id.type) ? value_double(number_to_double(id)).bits : value_equality_hash(id));
}

static bool same_id(Value left, Value right)
{
    if (left.type == VALUE_STRING && right.type == VALUE_STRING) {
        return text_equal(left.text, right.text);
    }
    return value_equal(left, right) || value_same(left, right);
}

static uint32_t tag_of(const IdMap *map, uint64_t hash)
{
    return (uint32_t)hash & ~map->element_mask;
}

// Moves `at` to the next bucket that is empty or has the hash's tag. Returns its element, or NO_ELEMENT.
static ElementId next_candidate(const IdMap *map, uint64_t hash, size_t *at)
{
    for (;; *at = hash_next_bucket(*at, map->bucket_count)) {
        uint32_t bucket = atomic_load_explicit(&map->buckets[*at], memory_order_relaxed);
        if (!bucket || (bucket & ~map->element_mask) == tag_of(map, hash)) {
            return (bucket & map->element_mask) - 1;
        }
    }
}

// Leaves `at` on the id's bucket, or on the empty one where it belongs.
static ElementId probe(const Table *table, Value id, uint64_t hash, size_t *at)
{
    for (;; *at = hash_next_bucket(*at, table->id_map->bucket_count)) {
        ElementId element = next_candidate(table->id_map, hash, at);
        if (element == NO_ELEMENT || same_id(table_element_id(table, element), id)) {
            return element;
        }
    }
}

static bool insert(const Table *table, ElementId element, Value id, uint64_t hash)
{
    const IdMap *map = table->id_map;
    size_t at = hash_bucket(hash, map->bucket_count);
    while (probe(table, id, hash, &at) == NO_ELEMENT) {
        uint32_t empty = 0;
        if (atomic_compare_exchange_strong(&map->buckets[at], &empty, tag_of(map, hash) | (element + 1))) {
            return true;
        }
    }
    return false;
}

static void hash_group(const IdMap *map, const Value *ids, size_t count, uint64_t *hashes)
{
    for (size_t at = 0; at < count; at++) {
        hashes[at] = hash_id(ids[at]);
        __builtin_prefetch((const void *)&map->buckets[hash_bucket(hashes[at], map->bucket_count)]);
    }
}

static void prefetch_id(Value id)
{
    if (type_is_pointer(id.type)) {
        __builtin_prefetch(id.pointer);
    }
}

static void insert_chunk(void *context, size_t chunk)
{
    Filling *filling = context;
    const Table *table = filling->table;
    const Segment *segment = table->segment_of_chunk[chunk];
    size_t end = segment->first + segment->count;
    end = end < (chunk + 1) * CHUNK_SLOTS ? end : (chunk + 1) * CHUNK_SLOTS;
    for (size_t first = chunk * CHUNK_SLOTS; first < end; first += ID_MAP_GROUP) {
        size_t count = end - first < ID_MAP_GROUP ? end - first : ID_MAP_GROUP;
        Value ids[ID_MAP_GROUP];
        uint64_t hashes[ID_MAP_GROUP];
        for (size_t at = 0; at < count; at++) {
            ids[at] = table_element_id(table, (ElementId)(first + at));
            prefetch_id(ids[at]);
        }
        hash_group(table->id_map, ids, count, hashes);
        for (size_t at = 0; at < count; at++) {
            if (!insert(table, (ElementId)(first + at), ids[at], hashes[at])) {
                filling->duplicates = true;
            }
        }
    }
}

bool id_map_build(Table *table, GraphMemory *memory, unsigned threads)
{
    IdMap *map = graph_memory_take(memory, 1, sizeof *map);
    map->bucket_count = table->count + table->count / 2 + 1;
    map->buckets = graph_memory_take(memory, map->bucket_count, sizeof *map->buckets);
    map->element_mask = UINT32_MAX >> __builtin_clz((uint32_t)table->id_limit | 1);
    table->id_map = map;
    Filling filling = {table};
    parallel_run(threads, table->id_limit / CHUNK_SLOTS, insert_chunk, &filling);
    return !filling.duplicates;
}

ElementId id_map_find(const Table *table, Value id)
{
    uint64_t hash = hash_id(id);
    size_t at = hash_bucket(hash, table->id_map->bucket_count);
    return probe(table, id, hash, &at);
}

void id_map_find_group(const Table *table, const Value *ids, size_t count, ElementId *found)
{
    const IdMap *map = table->id_map;
    uint64_t hashes[ID_MAP_GROUP];
    Value candidates[ID_MAP_GROUP];
    hash_group(map, ids, count, hashes);
    for (size_t at = 0; at < count; at++) {
        size_t bucket = hash_bucket(hashes[at], map->bucket_count);
        found[at] = next_candidate(map, hashes[at], &bucket);
    }
    for (size_t at = 0; at < count; at++) {
        candidates[at] = found[at] == NO_ELEMENT ? value_absent() : table_element_id(table, found[at]);
        prefetch_id(candidates[at]);
    }
    for (size_t at = 0; at < count; at++) {
        if (found[at] != NO_ELEMENT && !same_id(candidates[at], ids[at])) {
            found[at] = id_map_find(table, ids[at]);
        }
    }
}

// Only the plain spelling counts: '007' and '+7' are not 7.
static ElementId find_by_parsing(const Table *table, const Text *text)
{
    int64_t integer = 0;
    Uuid uuid;
    if (scalar_read_long(text->bytes, text->length, &integer) == SCALAR_READ) {
        char plain[24];
        (void)snprintf(plain, sizeof plain, "%" PRId64, integer);
        return text_is(text, plain) ? id_map_find(table, value_long(integer)) : NO_ELEMENT;
    }
    if (uuid_parse(text->bytes, text->length, &uuid)) {
        return id_map_find(table, (Value){.type = VALUE_UUID, .uuid = &uuid});
    }
    return NO_ELEMENT;
}

static ElementId find_by_spelling(const Table *table, Value id)
{
    int64_t integer = 0;
    Buffer spelling = {0};
    if (as_long(id, &integer)) {
        buffer_printf(&spelling, "%" PRId64, integer);
    } else if (id.type == VALUE_UUID) {
        uuid_format(id.uuid, &spelling);
    } else {
        return NO_ELEMENT;
    }
    Arena arena = {0};
    ElementId found = id_map_find(table, value_string(text_new(&arena, spelling.bytes, spelling.length)));
    arena_release(&arena);
    buffer_release(&spelling);
    return found;
}

ElementId id_map_find_loosely(const Table *table, Value id)
{
    ElementId found = id_map_find(table, id);
    if (found != NO_ELEMENT) {
        return found;
    }
    return id.type == VALUE_STRING ? find_by_parsing(table, id.text) : find_by_spelling(table, id);
}
