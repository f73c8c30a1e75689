// Keeps traversers' paths, and reads them.
#include "experts/path.h"

#include "experts/batch.h"

static const List no_labels = {0};

bool path_link_has(const PathLink *link, const Text *label)
{
    for (size_t index = 0; link->labels && index < link->labels->count; index++) {
        if (text_equal(link->labels->items[index].text, label)) {
            return true;
        }
    }
    return false;
}

Value path_select(Arena *arena, const PathLink *tip, const Text *label, Pop pop)
{
    size_t count = 0;
    Value found = value_absent();
    for (const PathLink *link = tip; link && !(count && pop == POP_LAST); link = link->previous) {
        if (path_link_has(link, label)) {
            found = link->object;
            count++;
        }
    }
    if (!count || pop == POP_LAST || pop == POP_FIRST || (pop == POP_MIXED && count == 1)) {
        return found;
    }
    List *all = list_new(arena, count);
    for (const PathLink *link = tip; link; link = link->previous) {
        if (path_link_has(link, label)) {
            all->items[--count] = link->object;
        }
    }
    return value_collection(VALUE_LIST, all);
}

static Message *put_tips(Worker *worker, const Step *step, Message *message, Vector tips)
{
    message_put(worker, message, SLOT_PATH, tips);
    return message_forward(worker, message, step->next);
}

static Message *run_path_extend(Worker *worker, const Step *step, Message *message)
{
    Arena *arena = message_arena(worker, message);
    Vector tips = vector_typed(worker, VALUE_INTERNAL);
    for (uint32_t row = 0; row < message->count; row++) {
        Value object = vector_get(&message->columns[SLOT_CURRENT], row);
        tips.bits[row] = path_extend(arena, path_tip(message->columns, row), object).bits;
    }
    return put_tips(worker, step, message, tips);
}

// Other paths may share the tip, so the label goes on a copy.
static const PathLink *labelled(Arena *arena, const PathLink *tip, const List *label)
{
    if (!tip || path_link_has(tip, label->items[0].text)) {
        return tip;
    }
    PathLink *copy = arena_copy(arena, tip, sizeof *tip);
    copy->labels = label;
    if (tip->labels) {
        List *labels = list_new(arena, tip->labels->count + 1);
        memcpy(labels->items, tip->labels->items, tip->labels->count * sizeof(Value));
        labels->items[tip->labels->count] = label->items[0];
        copy->labels = labels;
    }
    return copy;
}

static Message *run_path_label(Worker *worker, const Step *step, Message *message)
{
    Arena *arena = message_arena(worker, message);
    Vector tips = vector_typed(worker, VALUE_INTERNAL);
    for (uint32_t row = 0; row < message->count; row++) {
        tips.bits[row] = (uintptr_t)labelled(arena, path_tip(message->columns, row), step->constant.list);
    }
    return put_tips(worker, step, message, tips);
}

static const PathLink *find_label(Worker *worker, const Step *step, const PathLink *link, const char *side,
                                  const Text *label)
{
    while (link && !path_link_has(link, label)) {
        link = link->previous;
    }
    if (!link) {
        query_fail(worker->query, step, ERROR_EVALUATION, "could not locate path %s-label: %.*s", side,
                   (int)label->length, label->bytes);
    }
    return link;
}

static Value read_path(Worker *worker, const Step *step, Message *message, uint32_t row)
{
    const Node *node = step->node;
    const PathLink *tip = path_tip(message->columns, row);
    const PathLink *first = node->from ? find_label(worker, step, tip, "from", node->from) : NULL;
    const PathLink *last = node->to ? find_label(worker, step, tip, "to", node->to) : tip;
    size_t skipped = first ? first->length - 1 : 0;
    size_t length = last ? last->length : 0;
    if (first && skipped >= length) {
        query_fail(worker->query, step, ERROR_EVALUATION, "could not isolate path because from comes after to");
    }
    if (query_has_failed(worker->query) || !query_admits(worker->query, length - skipped, 2 * sizeof(Value))) {
        return value_absent();
    }
    Arena *arena = message_arena(worker, message);
    List *objects = list_new(arena, length - skipped);
    List *labels = list_new(arena, length - skipped);
    for (size_t index = objects->count; last && index--; last = last->previous) {
        objects->items[index] = last->object;
        labels->items[index] = value_collection(VALUE_SET, last->labels ? last->labels : &no_labels);
    }
    return (Value){.type = VALUE_PATH, .path = arena_copy(arena, &(Path){objects, labels}, sizeof(Path))};
}

static Message *run_path(Worker *worker, const Step *step, Message *message)
{
    Vector paths = vector_mixed(worker);
    for (uint32_t row = 0; row < message->count; row++) {
        vector_set(&paths, row, read_path(worker, step, message, row));
    }
    return map_finish(worker, step, message, paths);
}

static Message *run_path_length(Worker *worker, const Step *step, Message *message)
{
    Vector lengths = vector_typed(worker, VALUE_LONG);
    for (uint32_t row = 0; row < message->count; row++) {
        const PathLink *tip = path_tip(message->columns, row);
        lengths.bits[row] = tip ? tip->length : 0;
    }
    return map_finish(worker, step, message, lengths);
}

const Operator path_extend_operator = {run_path_extend};
const Operator path_label_operator = {run_path_label};
const Operator path_operator = {run_path};
const Operator path_length_operator = {run_path_length};
