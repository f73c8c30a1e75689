// Filters on the values in a row: is(), all(), any(), none(), where(predicate), and those that let nothing pass.
#include "experts/batch.h"
#include "experts/filter/interval.h"

enum { LEAST_ROWS_TO_HASH = 16 };

static Message *run_is(Worker *worker, const Step *step, Message *message)
{
    const Predicate *predicate = step_predicate(worker, step);
    const Vector *values = &message->columns[step->source];
    uint8_t *restrict flags = worker->flags;
    uint32_t count = message->count;
    Interval interval;
    if (values->bits && !values->types && type_is_integer(values->type) && interval_of(predicate, &interval)) {
        const uint64_t *bits = values->bits;
        for (uint32_t row = 0; row < count; row++) {
            flags[row] = interval_has(interval, (int64_t)bits[row]);
        }
        return filter_finish(worker, step, message);
    }
    for (uint32_t row = 0; row < count; row++) {
        Value value = vector_get(values, row);
        flags[row] = value.type != VALUE_ABSENT && predicate_test(&worker->graph->elements, predicate, value);
    }
    return predicate_filter_finish(worker, step, message);
}

static Message *run_quantify(Worker *worker, const Step *step, Message *message)
{
    const Predicate *predicate = step_predicate(worker, step);
    // all() looks for a member that fails, and the others for one that passes.
    bool sought = step->node->kind != NODE_ALL;
    for (uint32_t row = 0; row < message->count; row++) {
        const List *members = value_members(vector_get(&message->columns[step->source], row));
        bool found = false;
        for (size_t index = 0; members && !found && index < members->count; index++) {
            found = predicate_test(&worker->graph->elements, predicate, members->items[index]) == sought;
        }
        worker->flags[row] = members && found == (step->node->kind == NODE_ANY);
    }
    return predicate_filter_finish(worker, step, message);
}

static bool compare_bits(Worker *worker, const Step *step, const Message *message)
{
    const Vector *left = &message->columns[step->source];
    const Vector *right = &message->columns[step->slots[0]];
    ValueType type = left->type;
    bool by_bits = type == VALUE_VERTEX || type == VALUE_EDGE || type_is_integer(type);
    if (step->predicate->kind > PREDICATE_NEQ || !by_bits || !vector_is(left, type) || !vector_is(right, type)) {
        return false;
    }
    const uint64_t *first = left->bits;
    const uint64_t *second = right->bits;
    uint8_t *restrict flags = worker->flags;
    bool differs = step->predicate->kind == PREDICATE_NEQ;
    for (uint32_t row = 0, count = message->count; row < count; row++) {
        flags[row] = (first[row] == second[row]) != differs;
    }
    return true;
}

// where(within('x')) often tests many rows against one list, which is then hashed once for all of them.
static bool compare_with_list(Worker *worker, const Step *step, const Message *message)
{
    const Vector *lists = &message->columns[step->slots[0]];
    PredicateKind kind = step->predicate->kind;
    if ((kind != PREDICATE_WITHIN && kind != PREDICATE_WITHOUT) || message->count < LEAST_ROWS_TO_HASH ||
        !(vector_is(lists, VALUE_LIST) || vector_is(lists, VALUE_SET)) ||
        !words_are_equal(lists->bits, message->count)) {
        return false;
    }
    Arena arena = {0};
    Error error;
    const Predicate *hashed =
        predicate_new(&arena, kind, value_collection(VALUE_LIST, vector_get(lists, 0).list), &error);
    for (uint32_t row = 0; hashed && row < message->count; row++) {
        Value value = vector_get(&message->columns[step->source], row);
        worker->flags[row] = value.type != VALUE_ABSENT && predicate_test(&worker->graph->elements, hashed, value);
    }
    arena_release(&arena);
    return hashed;
}

static Message *run_compare(Worker *worker, const Step *step, Message *message)
{
    if (compare_bits(worker, step, message) || compare_with_list(worker, step, message)) {
        return filter_finish(worker, step, message);
    }
    Value operands[MOST_SLOTS];
    for (uint32_t row = 0; row < message->count; row++) {
        Value value = vector_get(&message->columns[step->source], row);
        bool present = value.type != VALUE_ABSENT;
        for (uint32_t index = 0; index < step->slot_count; index++) {
            operands[index] = vector_get(&message->columns[step->slots[index]], row);
            present &= operands[index].type != VALUE_ABSENT;
        }
        worker->flags[row] =
            present && predicate_test_against(&worker->graph->elements, step->predicate, value, operands);
    }
    return predicate_filter_finish(worker, step, message);
}

static Message *run_present(Worker *worker, const Step *step, Message *message)
{
    const Vector *values = &message->columns[step->source];
    if (!values->types) {
        message->count = values->bits && values->type != VALUE_ABSENT ? message->count : 0;
        return message_forward(worker, message, step->next);
    }
    for (uint32_t row = 0; row < message->count; row++) {
        worker->flags[row] = values->types[row] != VALUE_ABSENT;
    }
    return filter_finish(worker, step, message);
}

static Message *run_discard(Worker *worker, const Step *step, Message *message)
{
    (void)step;
    message_end(worker, message);
    return NULL;
}

static Message *run_fail(Worker *worker, const Step *step, Message *message)
{
    const Text *text = step->node->name;
    if (text) {
        query_fail(worker->query, step, ERROR_EVALUATION, "%.*s", (int)text->length, text->bytes);
    } else {
        query_fail(worker->query, step, ERROR_EVALUATION, "fail() step triggered");
    }
    return give_up(worker, message);
}

const Operator is_operator = {run_is};
const Operator quantify_operator = {run_quantify};
const Operator compare_operator = {run_compare};
const Operator present_operator = {run_present};
const Operator discard_operator = {run_discard};
const Operator fail_operator = {run_fail};
