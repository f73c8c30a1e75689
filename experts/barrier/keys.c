// Open addressing with linear probing, at most half full.
#include "experts/barrier/keys.h"

enum { FIRST_CAPACITY = 16, ROOT_SHARDS = 16, CHILD_SHARDS = 2, MEMO_SIZE = 256, LOOK_AHEAD = 6 };

static void grow(KeyTable *table)
{
    KeyTable old = *table;
    table->capacity = old.capacity ? old.capacity * 2 : FIRST_CAPACITY;
    table->entries = memory_zeroed(table->capacity, sizeof *table->entries);
    budget_charge(table->budget, (int64_t)(table->capacity * sizeof *table->entries));
    size_t mask = table->capacity - 1;
    for (size_t index = 0; index < old.capacity; index++) {
        if (old.entries[index].type != VALUE_ABSENT) {
            size_t place = old.entries[index].hash & mask;
            while (table->entries[place].type != VALUE_ABSENT) {
                place = (place + 1) & mask;
            }
            table->entries[place] = old.entries[index];
        }
    }
    keys_release(&old);
}

KeyEntry *keys_add(KeyTable *table, uint32_t scope, Value value, uint64_t hash, bool *added)
{
    if (2 * table->count >= table->capacity) {
        grow(table);
    }
    size_t mask = table->capacity - 1;
    for (size_t place = (uint32_t)hash & mask;; place = (place + 1) & mask) {
        KeyEntry *entry = &table->entries[place];
        *added = entry->type == VALUE_ABSENT;
        if (*added) {
            *entry = (KeyEntry){value.bits, scope, (uint32_t)hash, 0, (uint8_t)value.type};
            table->count++;
            return entry;
        }
        if (entry->hash == (uint32_t)hash && entry->scope == scope && key_same(key_value(entry), value)) {
            return entry;
        }
    }
}

bool keys_have_equal(const KeyTable *table, Value value, uint64_t hash)
{
    size_t mask = table->capacity - 1;
    for (size_t place = (uint32_t)hash & mask; table->count && table->entries[place].type != VALUE_ABSENT;
         place = (place + 1) & mask) {
        if (table->entries[place].hash == (uint32_t)hash && value_equal(key_value(&table->entries[place]), value)) {
            return true;
        }
    }
    return false;
}

void keys_release(KeyTable *table)
{
    array_release(table->entries, table->capacity, sizeof *table->entries, table->budget);
    *table = (KeyTable){.budget = table->budget};
}

// A child's frame is made for every batch, and seldom has many workers in it.
void shared_keys_open(SharedKeys *keys, Frame *frame)
{
    keys->shard_count = frame->parent ? CHILD_SHARDS : ROOT_SHARDS;
    keys->shards = arena_allocate(&frame->arena, keys->shard_count * sizeof *keys->shards);
    for (uint32_t index = 0; index < keys->shard_count; index++) {
        keys->shards[index] = (Shard){PTHREAD_MUTEX_INITIALIZER, {.budget = &frame->query->budget}};
    }
}

// One message's keys on their way into the shards.
typedef struct Arrival {
    const Message *message;
    const Vector *values;
    uint64_t *hashes, *numbers;
    uint8_t *added;
    Row *likes;     // for each row, the first that was seen to have the very same bits; often the row itself
    Row *rows;      // those first rows, by shard
    uint32_t count; // of rows to look at
    uint32_t starts[ROOT_SHARDS + 1];
} Arrival;

static uint32_t shard_of(const SharedKeys *keys, uint64_t hash)
{
    return (uint32_t)(hash >> 32) & (keys->shard_count - 1);
}

// Keys with few distinct values are mostly caught by the memo, and are neither hashed in full nor looked up.
static void hash_rows(const SharedKeys *keys, Arrival *arrival)
{
    const Vector *columns = arrival->message->columns;
    Row memo[MEMO_SIZE] = {0};
    for (uint32_t row = 0; row < arrival->count; row++) {
        Value value = vector_get(arrival->values, row);
        uint32_t scope = columns_scope(columns, row);
        Row *remembered = &memo[((value.bits + scope * UINT64_C(0x10001)) * UINT64_C(0x9E3779B97F4A7C15)) >> 56];
        Value like = vector_get(arrival->values, *remembered);
        if (!row || like.bits != value.bits || like.type != value.type ||
            columns_scope(columns, *remembered) != scope) {
            *remembered = (Row)row;
            arrival->hashes[row] = key_hash(scope, value);
            arrival->starts[shard_of(keys, arrival->hashes[row]) + 1]++;
        }
        arrival->likes[row] = *remembered;
    }
}

static void partition(const SharedKeys *keys, Arrival *arrival)
{
    uint32_t ends[ROOT_SHARDS];
    for (uint32_t shard = 0; shard < keys->shard_count; shard++) {
        ends[shard] = arrival->starts[shard];
        arrival->starts[shard + 1] += arrival->starts[shard];
    }
    for (uint32_t row = 0; row < arrival->count; row++) {
        if (arrival->likes[row] == row) {
            arrival->rows[ends[shard_of(keys, arrival->hashes[row])]++] = (Row)row;
        }
    }
}

static void add_to_shard(SharedKeys *keys, uint32_t number, const Arrival *arrival)
{
    Shard *shard = &keys->shards[number];
    KeyTable *table = &shard->table;
    size_t before = table->count;
    for (uint32_t index = arrival->starts[number], end = arrival->starts[number + 1]; index < end; index++) {
        if (index + LOOK_AHEAD < end && table->capacity) {
            __builtin_prefetch(
                &table->entries[arrival->hashes[arrival->rows[index + LOOK_AHEAD]] & (table->capacity - 1)]);
        }
        Row row = arrival->rows[index];
        bool added = false;
        KeyEntry *entry = keys_add(table, columns_scope(arrival->message->columns, row),
                                   vector_get(arrival->values, row), arrival->hashes[row], &added);
        arrival->added[row] = added;
        if (arrival->numbers) {
            entry->number = added ? atomic_fetch_add_explicit(&keys->count, 1, memory_order_relaxed) : entry->number;
            arrival->numbers[row] = entry->number;
        }
    }
    if (table->count > before && vector_may_point(arrival->values)) {
        heap_keep(&shard->heap, arrival->message->heap, table->budget);
    }
}

// Each shard is locked once for the message. One that is busy is left for later, unless all the rest are too.
static void visit_shards(SharedKeys *keys, const Arrival *arrival)
{
    uint32_t pending = 0;
    for (uint32_t shard = 0; shard < keys->shard_count; shard++) {
        pending |= (uint32_t)(arrival->starts[shard] < arrival->starts[shard + 1]) << shard;
    }
    for (bool waits = false; pending; waits = true) {
        for (uint32_t shard = 0; shard < keys->shard_count; shard++) {
            pthread_mutex_t *lock = &keys->shards[shard].lock;
            if ((pending >> shard & 1) && (waits ? pthread_mutex_lock(lock) : pthread_mutex_trylock(lock)) == 0) {
                add_to_shard(keys, shard, arrival);
                pthread_mutex_unlock(lock);
                pending &= ~(1U << shard);
            }
        }
    }
}

void shared_keys_add(SharedKeys *keys, Worker *worker, const Message *message, Slot slot, uint64_t *numbers)
{
    Arrival arrival = {message,       &message->columns[slot], worker->words,    numbers,
                       worker->flags, worker->parents,         worker->selection};
    // A scan gives whole messages with one key, such as a label.
    const Vector *values = arrival.values;
    bool one_key = values->bits && !values->types && !message->columns[SLOT_SCOPE].bits &&
                   words_are_equal(values->bits, message->count);
    arrival.count = one_key ? 1 : message->count;
    memset(worker->flags, 0, message->count);
    hash_rows(keys, &arrival);
    partition(keys, &arrival);
    visit_shards(keys, &arrival);
    if (numbers && one_key) {
        words_fill(numbers, numbers[0], message->count);
    }
    for (uint32_t row = 0; numbers && row < arrival.count; row++) {
        numbers[row] = numbers[arrival.likes[row]];
    }
}

void shared_keys_clear(SharedKeys *keys)
{
    for (uint32_t index = 0; index < keys->shard_count; index++) {
        keys_release(&keys->shards[index].table);
        heap_release(keys->shards[index].heap);
        keys->shards[index].heap = NULL;
    }
    atomic_store_explicit(&keys->count, 0, memory_order_relaxed);
}
