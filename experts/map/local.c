// The local forms of the barriers, which work on the members of each value.
#include "experts/barrier/accumulator.h"
#include "experts/barrier/keys.h"
#include "experts/barrier/sort.h"
#include "experts/map/members.h"

static Value reduce_members(Worker *worker, const Step *step, Message *message, uint32_t row, Value value)
{
    (void)row;
    size_t count = member_count(value);
    if (step->node->kind == NODE_COUNT) {
        return value_long((int64_t)count);
    }
    Arena *arena = message_arena(worker, message);
    Accumulator accumulator = {0};
    for (size_t index = 0; index < count; index++) {
        accumulator_add(worker, step, &accumulator, arena, member_at(arena, value, index), 1);
    }
    return accumulator_result(step, &accumulator, arena);
}

static Message *run_reduce_local(Worker *worker, const Step *step, Message *message)
{
    return map_each(worker, step, message, reduce_members);
}

static size_t clamp(int64_t position, size_t count)
{
    if (position < 0) {
        return 0;
    }
    return (uint64_t)position < count ? (size_t)position : count;
}

static Value slice_members(Worker *worker, const Step *step, Message *message, uint32_t row, Value value)
{
    (void)row;
    const Node *node = step->node;
    const List *items = value.type == VALUE_MAP ? value.list : value_members(value);
    if (!items) {
        return value;
    }
    size_t count = member_count(value);
    size_t low = node->kind == NODE_TAIL ? count - clamp(node->high, count) : clamp(node->low, count);
    size_t high = node->kind == NODE_TAIL || node->high < 0 ? count : clamp(node->high, count);
    size_t width = value.type == VALUE_MAP ? 2 : 1;
    List *slice = list_new(message_arena(worker, message), high > low ? (high - low) * width : 0);
    memcpy(slice->items, items->items + low * width, slice->count * sizeof(Value));
    return value_collection(value.type == VALUE_PATH ? VALUE_LIST : value.type, slice);
}

static Message *run_range_local(Worker *worker, const Step *step, Message *message)
{
    return map_each(worker, step, message, slice_members);
}

static Value distinct_members(Worker *worker, const Step *step, Message *message, uint32_t row, Value value)
{
    (void)step, (void)row;
    Arena *arena = message_arena(worker, message);
    size_t count = member_count(value);
    List *set = list_new(arena, count);
    KeyTable seen = {.budget = &worker->query->budget};
    set->count = 0;
    for (size_t index = 0; index < count; index++) {
        Value member = member_at(arena, value, index);
        bool added = false;
        keys_add(&seen, 0, member, key_hash(0, member), &added);
        set->items[set->count] = member;
        set->count += added;
    }
    keys_release(&seen);
    return value_collection(VALUE_SET, set);
}

static Message *run_dedup_local(Worker *worker, const Step *step, Message *message)
{
    return map_each(worker, step, message, distinct_members);
}

typedef struct KeyLists {
    const Elements *elements;
    const Step *step;
    const Message *message;
    uint32_t row;
} KeyLists;

static Value member_key(const KeyLists *lists, uint32_t by, size_t member)
{
    return vector_get(&lists->message->columns[lists->step->slots[by]], lists->row).list->items[member];
}

static int compare_members(const void *context, size_t left, size_t right)
{
    const KeyLists *lists = context;
    int order = 0;
    for (uint32_t by = 0; !order && by < lists->step->slot_count; by++) {
        order = sort_compare(lists->elements, lists->step->node->bys[by].ordering, member_key(lists, by, left),
                             member_key(lists, by, right));
    }
    return order;
}

// A member for which some by() gives nothing is left out.
static size_t list_sortable(Worker *worker, const KeyLists *lists, size_t count, SortItem *items)
{
    bool shuffles = sort_shuffles(lists->step->node);
    size_t kept = 0;
    for (size_t member = 0; member < count; member++) {
        bool present = true;
        for (uint32_t by = 0; by < lists->step->slot_count; by++) {
            present &= member_key(lists, by, member).type != VALUE_ABSENT;
        }
        items[kept] = (SortItem){.prefix = shuffles ? sort_random(worker) : 0, .row = (uint32_t)member};
        kept += present;
    }
    return kept;
}

static Value order_members(Worker *worker, const Step *step, Message *message, uint32_t row, Value value)
{
    if (value.type != VALUE_LIST && value.type != VALUE_SET && value.type != VALUE_MAP) {
        return value;
    }
    KeyLists lists = {&worker->graph->elements, step, message, row};
    SortItem *items = memory_allocate((member_count(value) + 1) * sizeof *items);
    size_t count = list_sortable(worker, &lists, member_count(value), items);
    sort_items(worker->query, items, count, compare_members, &lists);
    size_t width = value.type == VALUE_MAP ? 2 : 1;
    List *sorted = list_new(message_arena(worker, message), count * width);
    for (size_t index = 0; index < count; index++) {
        memcpy(sorted->items + index * width, value.list->items + items[index].row * width, width * sizeof(Value));
    }
    memory_free(items);
    return value_collection(value.type == VALUE_MAP ? VALUE_MAP : VALUE_LIST, sorted);
}

static Message *run_order_local(Worker *worker, const Step *step, Message *message)
{
    return map_each(worker, step, message, order_members);
}

const Operator reduce_local_operator = {run_reduce_local};
const Operator range_local_operator = {run_range_local};
const Operator dedup_local_operator = {run_dedup_local};
const Operator order_local_operator = {run_order_local};
