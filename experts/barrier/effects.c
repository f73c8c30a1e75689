// Side effects: aggregate(), groupCount(name) and group(name) write them, and cap(), select() and where() read them.
//
// A writer collects rows like any barrier, and adds them all when its frame is quiet, so a reader never sees half a
// level. The lock is for writers in different child frames.
#include "experts/barrier/collector.h"
#include "experts/barrier/keys.h"
#include "experts/barrier/sort.h"
#include "experts/experts.h"

typedef struct Tally {
    Value value;
    int64_t count;
} Tally;

typedef struct Collection {
    Value seed;     // absent without one
    KeyTable table; // hashed for equality; its numbers are those of the tallies
    Tally *tallies;
    size_t count, capacity;
    Heap *heap;
    Rows *rows;     // of group(name)
    Value snapshot; // absent if it has changed since it was last read
    Heap *snapshot_heap;
} Collection;

struct Effects {
    pthread_rwlock_t lock;
    Collection collections[];
};

// A list that was given as the first value keeps the order of all additions; otherwise equal values stand together.
static void collection_add(Collection *collection, Value value, int64_t count)
{
    bool added = false;
    KeyEntry *entry = keys_add(&collection->table, 0, value, value_equality_hash(value), &added);
    if (added || collection->seed.type == VALUE_LIST) {
        collection->tallies = array_reserve(collection->tallies, &collection->capacity, collection->count + 1,
                                            sizeof(Tally), collection->table.budget);
        entry->number = (uint32_t)collection->count++;
        collection->tallies[entry->number] = (Tally){value, 0};
    }
    Tally *tally = &collection->tallies[entry->number];
    tally->count = collection->seed.type == VALUE_SET ? 1 : bulk_add(tally->count, count);
}

static bool take_seed(Collection *collection, EffectKind kind)
{
    Value seed = collection->seed;
    if (kind == EFFECT_BAG && (seed.type == VALUE_LIST || seed.type == VALUE_SET)) {
        for (size_t index = 0; index < seed.list->count; index++) {
            collection_add(collection, seed.list->items[index], 1);
        }
        return true;
    }
    if (kind == EFFECT_BAG || seed.type != VALUE_MAP) {
        return false;
    }
    for (size_t index = 0; index < seed.list->count; index += 2) {
        if (kind == EFFECT_ROWS || !type_is_integer(seed.list->items[index + 1].type)) {
            return false;
        }
        collection_add(collection, seed.list->items[index], seed.list->items[index + 1].integer);
    }
    return true;
}

void effects_open(Query *query)
{
    const Plan *plan = query->plan;
    if (!plan->effect_count) {
        return;
    }
    query->effects = memory_zeroed(1, sizeof *query->effects + plan->effect_count * sizeof(Collection));
    pthread_rwlock_init(&query->effects->lock, NULL);
    for (uint32_t index = 0; index < plan->effect_count; index++) {
        const Effect *effect = &plan->effects[index];
        Collection *collection = &query->effects->collections[index];
        collection->table.budget = &query->budget;
        if (effect->seed == NO_PARAMETER) {
            continue;
        }
        collection->seed = query->parameters[effect->seed].value;
        if (effect->kind == EFFECT_SEED) {
            collection->snapshot = collection->seed;
        } else if (!take_seed(collection, effect->kind)) {
            query_fail(query, NULL, ERROR_UNSUPPORTED,
                       "%s() into a side effect that starts as this %s is not supported yet",
                       effect->writers[0]->step_name, value_type_name(collection->seed.type));
        }
    }
}

void effects_close(Query *query)
{
    if (!query->effects) {
        return;
    }
    for (uint32_t index = 0; index < query->plan->effect_count; index++) {
        Collection *collection = &query->effects->collections[index];
        keys_release(&collection->table);
        memory_free(collection->tallies);
        heap_release(collection->heap);
        heap_release(collection->snapshot_heap);
        rows_release(collection->rows);
    }
    pthread_rwlock_destroy(&query->effects->lock);
    memory_free(query->effects);
}

static void store_rows(Worker *worker, const Step *step, Collection *collection, const Rows *rows)
{
    if (worker->query->plan->effects[step->effect].kind == EFFECT_ROWS) {
        collection->rows = collection->rows ? collection->rows : rows_new(worker);
        rows_append_all(collection->rows, rows);
        // Stored rows have no scope, so that column holds their writer.
        uint64_t *writers = rows_column(collection->rows, SLOT_SCOPE, VALUE_LONG);
        words_fill(writers + collection->rows->count - rows->count, (uint64_t)step->low, rows->count);
        return;
    }
    heap_keep(&collection->heap, rows->heap, rows->budget);
    collection->snapshot = value_absent();
    for (size_t row = 0; row < rows->count; row++) {
        Value value = vector_get(&rows->columns[step->source], row);
        if (value.type != VALUE_ABSENT) {
            collection_add(collection, value, columns_bulk(rows->columns, row));
        }
    }
}

static void finish_store(Worker *worker, Frame *frame, const Step *step)
{
    struct Effects *effects = worker->query->effects;
    Rows *rows = collector_take(frame, step);
    if (rows) {
        pthread_rwlock_wrlock(&effects->lock);
        store_rows(worker, step, &effects->collections[step->effect], rows);
        pthread_rwlock_unlock(&effects->lock);
    }
    rows_emit(worker, frame, step, rows);
}

static Value list_bag(Worker *worker, const Collection *collection, Arena *arena)
{
    int64_t total = 0;
    for (size_t index = 0; index < collection->count; index++) {
        total = bulk_add(total, collection->tallies[index].count);
    }
    if (!query_admits(worker->query, (uint64_t)total, sizeof(Value))) {
        return value_absent();
    }
    List *list = list_new(arena, (size_t)total);
    Value *item = list->items;
    for (size_t index = 0; index < collection->count; index++) {
        for (int64_t left = collection->tallies[index].count; left; left--) {
            *item++ = collection->tallies[index].value;
        }
    }
    return value_collection(collection->seed.type == VALUE_SET ? VALUE_SET : VALUE_LIST, list);
}

typedef struct Counts {
    const Elements *elements;
    const Tally *tallies;
} Counts;

static int compare_tallies(const void *context, size_t left, size_t right)
{
    const Counts *counts = context;
    return value_order(counts->elements, counts->tallies[left].value, counts->tallies[right].value);
}

// Keys come in no fixed order, so they are sorted.
static Value map_counts(Worker *worker, const Collection *collection, Arena *arena)
{
    SortItem *items = memory_allocate((collection->count + 1) * sizeof *items);
    for (size_t index = 0; index < collection->count; index++) {
        items[index] = (SortItem){.row = (uint32_t)index};
    }
    sort_items(worker->query, items, collection->count, compare_tallies,
               &(Counts){&worker->graph->elements, collection->tallies});
    List *map = list_new(arena, 2 * collection->count);
    for (size_t index = 0; index < collection->count; index++) {
        map->items[2 * index] = collection->tallies[items[index].row].value;
        map->items[2 * index + 1] = value_long(collection->tallies[items[index].row].count);
    }
    memory_free(items);
    return value_collection(VALUE_MAP, map);
}

static Message *run_read_effect(Worker *worker, const Step *step, Message *message)
{
    struct Effects *effects = worker->query->effects;
    Collection *collection = &effects->collections[step->effect];
    Budget *budget = &worker->query->budget;
    pthread_rwlock_wrlock(&effects->lock);
    if (collection->snapshot.type == VALUE_ABSENT) {
        heap_release(collection->snapshot_heap);
        collection->snapshot_heap = heap_retain(collection->heap);
        Arena *arena = heap_arena(&collection->snapshot_heap, budget);
        bool counts = worker->query->plan->effects[step->effect].kind == EFFECT_COUNTS;
        collection->snapshot = counts ? map_counts(worker, collection, arena) : list_bag(worker, collection, arena);
    }
    Value snapshot = collection->snapshot;
    heap_keep(&message->heap, collection->snapshot_heap, budget);
    pthread_rwlock_unlock(&effects->lock);
    return map_finish(worker, step, message, vector_filled(worker, snapshot, message->count));
}

static bool is_member(const Worker *worker, const Step *step, const Collection *collection, Value value)
{
    // A map's own key comes before a side effect of that name.
    Value own = value.type == VALUE_MAP ? map_get(value.list, value_string(step->name)) : value_absent();
    if (own.type != VALUE_ABSENT) {
        return predicate_test_against(&worker->graph->elements, step->predicate, value, &own) !=
               (step->predicate->kind == PREDICATE_WITHOUT);
    }
    return value.type != VALUE_ABSENT && keys_have_equal(&collection->table, value, value_equality_hash(value));
}

static Message *run_member(Worker *worker, const Step *step, Message *message)
{
    struct Effects *effects = worker->query->effects;
    pthread_rwlock_rdlock(&effects->lock);
    for (uint32_t row = 0; row < message->count; row++) {
        Value value = vector_get(&message->columns[step->source], row);
        worker->flags[row] = is_member(worker, step, &effects->collections[step->effect], value);
    }
    pthread_rwlock_unlock(&effects->lock);
    return filter_finish(worker, step, message);
}

// Gives all stored rows for each row of its input, in that row's scope.
static Message *run_stored(Worker *worker, const Step *step, Message *message)
{
    struct Effects *effects = worker->query->effects;
    Cursor *cursor = &message->cursor;
    Message *output = message_derive(worker, message);
    pthread_rwlock_rdlock(&effects->lock);
    const Rows *rows = effects->collections[step->effect].rows;
    size_t left = rows ? rows->count - cursor->offset : 0;
    uint32_t count = left < worker->rows ? (uint32_t)left : worker->rows;
    if (count) {
        rows_copy_out(worker, rows, cursor->offset, count, &step->next->live, output);
    }
    pthread_rwlock_unlock(&effects->lock);
    Value scope = value_long(columns_scope(message->columns, cursor->row));
    message_put(worker, output, step->target, output->columns[SLOT_SCOPE]);
    output->columns[SLOT_SCOPE] = vector_filled(worker, scope, count);
    cursor->offset += count;
    if (count == left) {
        cursor_next_row(cursor);
    }
    return worker_continue(worker, message, cursor->row < message->count, message_forward(worker, output, step->next));
}

const Operator store_operator = {collector_run,  false,           sizeof(Collector),
                                 collector_open, collector_close, finish_store};
const Operator read_effect_operator = {run_read_effect};
const Operator member_operator = {run_member};
const Operator stored_operator = {run_stored, .resumable = true};
