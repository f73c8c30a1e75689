// What filters, maps and resumable steps have in common.
#include "experts/batch.h"

#include "base/display.h"

Message *filter_finish(Worker *worker, const Step *step, Message *message)
{
    uint8_t *flags = worker->flags;
    uint32_t count = message->count;
    for (uint32_t row = 0; step->negated && row < count; row++) {
        flags[row] ^= 1;
    }
    if (step->target != NO_SLOT) {
        Vector outcomes = vector_typed(worker, VALUE_BOOLEAN);
        for (uint32_t row = 0; row < count; row++) {
            outcomes.bits[row] = flags[row];
        }
        return map_finish(worker, step, message, outcomes);
    }
    if (memchr(flags, 0, count)) {
        message_narrow(worker, message, worker->selection, select_flagged(flags, count, worker->selection), step->next);
    }
    return message_forward(worker, message, step->next);
}

void check_predicates(Worker *worker, const Step *step)
{
    Error error;
    if (!predicate_check_limits(&error)) {
        query_fail(worker->query, step, error.code, "%s", error.message);
    }
}

Message *predicate_filter_finish(Worker *worker, const Step *step, Message *message)
{
    check_predicates(worker, step);
    return filter_finish(worker, step, message);
}

Message *map_finish(Worker *worker, const Step *step, Message *message, Vector results)
{
    message_put(worker, message, step->target, results);
    return message_forward(worker, message, step->next);
}

Message *map_each(Worker *worker, const Step *step, Message *message, MapValue *function)
{
    Vector results = vector_mixed(worker);
    for (uint32_t row = 0; row < message->count; row++) {
        Value value = vector_get(&message->columns[step->source], row);
        // One row can take any amount of memory, so the budget cannot wait for the end of the batch.
        bool skips = value.type == VALUE_ABSENT || query_has_failed(worker->query) ||
                     (budget_exceeded(&worker->query->budget) && !query_check(worker->query, 0));
        vector_set(&results, row, skips ? value_absent() : function(worker, step, message, row, value));
    }
    return map_finish(worker, step, message, results);
}

Value fail_type(Worker *worker, const Step *step, const char *expected, Value value)
{
    if (!query_has_failed(worker->query)) {
        Buffer text = {0};
        value_quote(&worker->graph->elements, value, &text);
        query_fail(worker->query, step, ERROR_EVALUATION, "%s() needs %s, but got %s (%s)", step->node->step_name,
                   expected, buffer_string(&text), value_type_name(value.type));
        buffer_release(&text);
    }
    return value_absent();
}

void fail_unknown_name(Worker *worker, const Step *step, const Text *name)
{
    query_fail(worker->query, step, ERROR_EVALUATION,
               "neither the map, the side effects nor the path has the key '%.*s'", (int)name->length, name->bytes);
}

Message *give_up(Worker *worker, Message *message)
{
    message_end(worker, message);
    return NULL;
}

Emitter emitter_open(Worker *worker, Message *input, ValueType type)
{
    return (Emitter){.worker = worker,
                     .input = input,
                     .output = message_derive(worker, input),
                     .values = type == VALUE_ABSENT ? vector_mixed(worker) : vector_typed(worker, type),
                     .parents = worker->parents,
                     .room = worker_room(worker, input),
                     .stop = frame_stop(input->frame, input->step)};
}

Message *emitter_close(Emitter *emitter)
{
    Worker *worker = emitter->worker;
    Message *input = emitter->input;
    Message *output = emitter->output;
    const Step *next = input->step->next;
    output->count = emitter->count;
    message_put(worker, output, SLOT_CURRENT, emitter->values);
    message_gather(worker, output, input, emitter->parents, next);
    return worker_continue(worker, input, input->cursor.row < input->count, message_forward(worker, output, next));
}
