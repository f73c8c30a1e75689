// Builds the maps of project() and select(), a value at a time. Until a map is complete only its own row points to it,
// so it can be changed in place.
#include "experts/batch.h"

static Message *run_record(Worker *worker, const Step *step, Message *message)
{
    size_t size = 2 * (size_t)step->names.count;
    if (!query_admits(worker->query, size * message->count, sizeof(Value))) {
        return give_up(worker, message);
    }
    Arena *arena = message_arena(worker, message);
    Vector maps = vector_typed(worker, VALUE_MAP);
    for (uint32_t row = 0; row < message->count; row++) {
        List *map = list_new(arena, size);
        for (size_t index = 0; index < step->names.count; index++) {
            map->items[2 * index] = value_string(step->names.items[index]);
            map->items[2 * index + 1] = value_absent();
        }
        maps.bits[row] = value_collection(VALUE_MAP, map).bits;
    }
    return map_finish(worker, step, message, maps);
}

static Message *run_record_put(Worker *worker, const Step *step, Message *message)
{
    for (uint32_t row = 0; row < message->count; row++) {
        List *map = (List *)vector_get(&message->columns[step->target], row).list;
        map->items[2 * step->low + 1] = vector_get(&message->columns[step->source], row);
    }
    return message_forward(worker, message, step->next);
}

static Value tidy(Worker *worker, const Step *step, Message *message, uint32_t row, Value value)
{
    (void)worker, (void)message, (void)row;
    if (value.type == VALUE_PATH) {
        for (size_t index = 0; index < value.path->objects->count; index++) {
            if (value.path->objects->items[index].type == VALUE_ABSENT) {
                return value_absent();
            }
        }
        return value;
    }
    List *map = (List *)value.list;
    // project() keeps a null, and valueMap() does not.
    ValueType least = step->node->kind == NODE_PROJECT ? VALUE_NULL : VALUE_BOOLEAN;
    size_t kept = 0;
    for (size_t index = 0; index < map->count; index += 2) {
        map->items[kept] = map->items[index];
        map->items[kept + 1] = map->items[index + 1];
        kept += map->items[kept + 1].type < least ? 0 : 2;
    }
    map->count = kept;
    return value;
}

static Message *run_tidy(Worker *worker, const Step *step, Message *message)
{
    return map_each(worker, step, message, tidy);
}

// Values are compared, hashed and written by recursion, and a loop can make one that is deep, or that shares its parts
// so often that it is vast when written out.
enum { DEEPEST_VALUE = 500, LARGEST_VALUE = 32 * 1024 * 1024 };

static bool fits(Value value, int depth, int64_t *parts)
{
    const List *members = value.type >= VALUE_SET && value.type <= VALUE_ENTRY ? value.list : value_members(value);
    if (!members) {
        return true;
    }
    *parts += (int64_t)members->count;
    bool fitting = depth < DEEPEST_VALUE && *parts <= LARGEST_VALUE;
    for (size_t index = 0; fitting && index < members->count; index++) {
        fitting = fits(members->items[index], depth + 1, parts);
    }
    return fitting;
}

static Message *run_check_size(Worker *worker, const Step *step, Message *message)
{
    int64_t checked = 0;
    for (uint32_t row = 0; row < message->count; row++) {
        int64_t parts = 0;
        if (!fits(vector_get(&message->columns[step->source], row), 0, &parts)) {
            query_fail(worker->query, step, ERROR_LIMIT,
                       "%s() made a value nested more than %d deep, or of more than %d parts", step->node->step_name,
                       DEEPEST_VALUE, LARGEST_VALUE);
        }
        checked += parts;
        if (query_has_failed(worker->query) ||
            (checked > LARGEST_VALUE && !query_check(worker->query, clock_nanoseconds()))) {
            return give_up(worker, message);
        }
    }
    return message_forward(worker, message, step->next);
}

const Operator record_operator = {run_record};
const Operator record_put_operator = {run_record_put};
const Operator tidy_operator = {run_tidy};
const Operator check_size_operator = {run_check_size};
