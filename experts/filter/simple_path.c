// simplePath() and cyclicPath(): whether any object comes twice.
#include "experts/barrier/keys.h"
#include "experts/path.h"

// Up to this length, comparing all pairs is quicker than a table.
enum { SHORT_PATH = 24 };

static bool links_are_distinct(Worker *worker, const PathLink *tip)
{
    bool distinct = true;
    if (tip && tip->length > SHORT_PATH) {
        KeyTable seen = {.budget = &worker->query->budget};
        for (const PathLink *link = tip; link && distinct; link = link->previous) {
            keys_add(&seen, 0, link->object, key_hash(0, link->object), &distinct);
        }
        keys_release(&seen);
        return distinct;
    }
    for (const PathLink *link = tip; link && distinct; link = link->previous) {
        for (const PathLink *other = link->previous; other && distinct; other = other->previous) {
            distinct = !key_same(link->object, other->object);
        }
    }
    return distinct;
}

static Message *run_simple_path(Worker *worker, const Step *step, Message *message)
{
    for (uint32_t row = 0; row < message->count; row++) {
        worker->flags[row] = links_are_distinct(worker, path_tip(message->columns, row));
    }
    return filter_finish(worker, step, message);
}

static Message *run_distinct_members(Worker *worker, const Step *step, Message *message)
{
    for (uint32_t row = 0; row < message->count; row++) {
        const List *members = value_members(vector_get(&message->columns[step->source], row));
        KeyTable seen = {.budget = &worker->query->budget};
        bool distinct = true;
        for (size_t index = 0; distinct && index < members->count; index++) {
            keys_add(&seen, 0, members->items[index], key_hash(0, members->items[index]), &distinct);
        }
        keys_release(&seen);
        worker->flags[row] = distinct;
    }
    return filter_finish(worker, step, message);
}

const Operator simple_path_operator = {run_simple_path};
const Operator distinct_members_operator = {run_distinct_members};
