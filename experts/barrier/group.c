// group() and groupCount(). Each key becomes a scope, in which the value traversal runs like any child, in the same
// frame and for all groups at once. At the end the groups of each outer scope make a map.
#include "experts/barrier/collector.h"
#include "experts/barrier/keys.h"
#include "experts/barrier/sort.h"

static void open_group_key(Frame *frame, const Step *step, void *state)
{
    (void)step;
    shared_keys_open(state, frame);
}

static void close_group_key(Frame *frame, void *state)
{
    (void)frame;
    shared_keys_clear(state);
}

static Message *run_group_key(Worker *worker, const Step *step, Message *message)
{
    Vector groups = vector_typed(worker, VALUE_LONG);
    shared_keys_add(frame_state(message->frame, step), worker, message, step->source, groups.bits);
    message_put(worker, message, SLOT_SCOPE, groups);
    return message_forward(worker, message, step->next);
}

typedef struct Groups {
    const Elements *elements;
    Value *keys, *values; // by number
    SortItem *items;      // those that have a value, with their outer scope
    size_t count;
} Groups;

static void find_values(const Step *step, const Rows *rows, Value *values)
{
    for (size_t row = 0; rows && row < rows->count; row++) {
        Value *value = &values[columns_scope(rows->columns, row)];
        if (step->last_wins || value->type == VALUE_ABSENT) {
            *value = vector_get(&rows->columns[SLOT_CURRENT], row);
        }
    }
}

static void find_keys(const SharedKeys *keys, Groups *groups, Rows *results)
{
    for (uint32_t index = 0; index < keys->shard_count; index++) {
        const KeyTable *table = &keys->shards[index].table;
        heap_keep(&results->heap, keys->shards[index].heap, results->budget);
        for (const KeyEntry *entry = table->entries; entry && entry < table->entries + table->capacity; entry++) {
            if (entry->type != VALUE_ABSENT && groups->values[entry->number].type != VALUE_ABSENT) {
                groups->keys[entry->number] = key_value(entry);
                groups->items[groups->count++] = (SortItem){0, entry->scope, entry->number};
            }
        }
    }
}

static int compare_keys(const void *context, size_t left, size_t right)
{
    const Groups *groups = context;
    int order = value_order(groups->elements, groups->keys[left], groups->keys[right]);
    return order ? order : (int)groups->keys[left].type - (int)groups->keys[right].type;
}

// Vertices and edges go by their internal ids, which spares reading the users'.
static void sort_groups(Worker *worker, Groups *groups)
{
    bool alike = true;
    for (size_t index = 1; index < groups->count; index++) {
        alike &= groups->keys[groups->items[index].row].type == groups->keys[groups->items[0].row].type;
    }
    for (size_t index = 0; alike && index < groups->count; index++) {
        Value key = groups->keys[groups->items[index].row];
        bool is_element = key.type == VALUE_VERTEX || key.type == VALUE_EDGE;
        groups->items[index].prefix = is_element ? key.bits : sort_prefix(key, ORDER_ASCENDING);
    }
    sort_items(worker->query, groups->items, groups->count, compare_keys, groups);
}

static void make_maps(Frame *frame, const Step *step, const Groups *groups, Rows *results)
{
    uint32_t scopes = scope_count(frame, step);
    size_t *sizes = memory_zeroed(scopes + 1, sizeof *sizes);
    List **maps = memory_zeroed(scopes + 1, sizeof *maps);
    for (size_t index = 0; index < groups->count; index++) {
        sizes[groups->items[index].scope] += 2;
    }
    for (uint32_t scope = 0; scope < scopes; scope++) {
        maps[scope] = list_new(rows_arena(results), sizes[scope]);
        maps[scope]->count = 0;
        if (scope_entered(frame, step, scope)) {
            rows_add_value(results, scope, value_collection(VALUE_MAP, maps[scope]));
        }
    }
    for (size_t index = 0; index < groups->count; index++) {
        List *map = maps[groups->items[index].scope];
        map->items[map->count++] = groups->keys[groups->items[index].row];
        map->items[map->count++] = groups->values[groups->items[index].row];
    }
    memory_free(maps);
    memory_free(sizes);
}

static void finish_group(Worker *worker, Frame *frame, const Step *step)
{
    SharedKeys *keys = frame_state(frame, step->partner);
    size_t count = atomic_load_explicit(&keys->count, memory_order_relaxed) + (size_t)1;
    if (!query_admits(worker->query, count, 4 * sizeof(Value) + sizeof(SortItem))) {
        return;
    }
    Rows *rows = collector_take(frame, step);
    Rows *results = rows_new(worker);
    Groups groups = {&worker->graph->elements, memory_allocate(count * sizeof(Value)),
                     memory_zeroed(count, sizeof(Value)), memory_allocate(count * sizeof(SortItem))};
    find_values(step, rows, groups.values);
    heap_keep(&results->heap, rows ? rows->heap : NULL, results->budget);
    rows_release(rows);
    find_keys(keys, &groups, results);
    shared_keys_clear(keys);
    if (step->sorted) {
        sort_groups(worker, &groups);
    }
    make_maps(frame, step, &groups, results);
    memory_free(groups.keys);
    memory_free(groups.values);
    memory_free(groups.items);
    rows_emit(worker, frame, step, results);
}

const Operator group_key_operator = {run_group_key, false, sizeof(SharedKeys), open_group_key, close_group_key};
const Operator group_end_operator = {collector_run,  false,           sizeof(Collector),
                                     collector_open, collector_close, finish_group};
