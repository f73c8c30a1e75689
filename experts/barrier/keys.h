// Hash tables of values, each within a scope: for one thread, or sharded for all workers.
#pragma once

#include "base/compare.h"
#include "experts/batch.h"

typedef struct KeyEntry {
    uint64_t bits;
    uint32_t scope;
    uint32_t hash;
    uint32_t number; // the owner's
    uint8_t type;    // VALUE_ABSENT in an empty entry
} KeyEntry;

// A zeroed table is empty and ready for use.
typedef struct KeyTable {
    KeyEntry *entries;
    size_t count, capacity;
    Budget *budget;
} KeyTable;

static inline bool is_plain_key(ValueType type)
{
    return !type_is_pointer(type) && !type_is_real(type);
}

static inline uint64_t key_hash(uint32_t scope, Value value)
{
    uint64_t bits = is_plain_key(value.type) ? value.bits : value_hash(value);
    return hash_mix(bits * UINT64_C(0xD6E8FEB86659FD93) + scope);
}

static inline bool key_same(Value left, Value right)
{
    return left.type == right.type &&
           (left.bits == right.bits || (!is_plain_key(left.type) && value_same(left, right)));
}

static inline Value key_value(const KeyEntry *entry)
{
    return value_of((ValueType)entry->type, entry->bits);
}

// Finds the key, or adds it. The entry is valid until the next addition.
KeyEntry *keys_add(KeyTable *table, uint32_t scope, Value value, uint64_t hash, bool *added);
// Whether any key that was added with this hash is equal to the value, as eq() has it.
bool keys_have_equal(const KeyTable *table, Value value, uint64_t hash);
void keys_release(KeyTable *table);

typedef struct Shard {
    pthread_mutex_t lock;
    KeyTable table;
    Heap *heap; // keeps the keys alive
    char apart[CACHE_LINE];
} Shard;

typedef struct SharedKeys {
    _Atomic uint32_t count; // keys are numbered from zero, in no fixed order
    uint32_t shard_count;
    Shard *shards;
} SharedKeys;

void shared_keys_open(SharedKeys *keys, Frame *frame);
// Adds the keys in a slot. Sets worker->flags for the rows that brought a new one, and `numbers`, if given, for all.
void shared_keys_add(SharedKeys *keys, Worker *worker, const Message *message, Slot slot, uint64_t *numbers);
// Empties it. No other thread may be using it.
void shared_keys_clear(SharedKeys *keys);
