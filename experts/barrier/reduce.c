// count(), sum(), min(), max() and mean(): each worker keeps a value for each scope, and they are merged once.
#include "experts/barrier/accumulator.h"
#include "experts/barrier/collector.h"

typedef struct Partial {
    int64_t *counts;           // for count()
    Accumulator *accumulators; // for the others
    size_t capacity;
    Heap *heap;
} Partial;

typedef struct Reducer {
    Partial **partials;
} Reducer;

static bool only_counts(const Step *step)
{
    return step->source == NO_SLOT;
}

static void open_reducer(Frame *frame, const Step *step, void *state)
{
    (void)step;
    ((Reducer *)state)->partials = arena_zeroed(&frame->arena, frame->query->worker_count, sizeof(Partial *));
}

static void close_reducer(Frame *frame, void *state)
{
    Budget *budget = &frame->query->budget;
    for (uint32_t index = 0; index < frame->query->worker_count; index++) {
        Partial *partial = ((Reducer *)state)->partials[index];
        if (partial) {
            array_release(partial->counts, partial->counts ? partial->capacity : 0, sizeof(int64_t), budget);
            array_release(partial->accumulators, partial->counts ? 0 : partial->capacity, sizeof(Accumulator), budget);
            heap_release(partial->heap);
            memory_free(partial);
        }
        ((Reducer *)state)->partials[index] = NULL;
    }
}

static Partial *own_partial(Worker *worker, const Step *step, const Message *message)
{
    Reducer *reducer = frame_state(message->frame, step);
    Partial **place = &reducer->partials[partial_index(worker, step)];
    Partial *partial = *place = *place ? *place : memory_zeroed(1, sizeof *partial);
    Budget *budget = &worker->query->budget;
    size_t needed = scope_count(message->frame, step);
    if (only_counts(step)) {
        partial->counts = array_reserve(partial->counts, &partial->capacity, needed, sizeof(int64_t), budget);
    } else {
        partial->accumulators =
            array_reserve(partial->accumulators, &partial->capacity, needed, sizeof(Accumulator), budget);
    }
    return partial;
}

static void count_rows(int64_t *counts, const Message *message)
{
    const uint64_t *scopes = message->columns[SLOT_SCOPE].bits;
    if (!message->columns[SLOT_BULK].bits && (!scopes || words_are_equal(scopes, message->count))) {
        int64_t *total = &counts[scopes ? scopes[0] : 0];
        *total = bulk_add(*total, message->count);
        return;
    }
    // A stretch of one scope is added up in a register.
    for (uint32_t row = 0, count = message->count; row < count;) {
        uint64_t scope = scopes ? scopes[row] : 0;
        int64_t total = counts[scope];
        for (; row < count && (!scopes || scopes[row] == scope); row++) {
            total = bulk_add(total, columns_bulk(message->columns, row));
        }
        counts[scope] = total;
    }
}

static void accumulate_rows(Worker *worker, const Step *step, Partial *partial, const Message *message)
{
    const Vector *values = &message->columns[SLOT_CURRENT];
    if (vector_may_point(values)) {
        heap_keep(&partial->heap, message->heap, &worker->query->budget);
    }
    Arena *arena = heap_arena(&partial->heap, &worker->query->budget);
    NodeKind kind = step->node->kind;
    for (uint32_t row = 0; row < message->count; row++) {
        Accumulator *accumulator = &partial->accumulators[columns_scope(message->columns, row)];
        Value value = vector_get(values, row);
        int64_t bulk = columns_bulk(message->columns, row);
        if (bulk != 1 || !accumulator_add_plainly(kind, accumulator, value)) {
            accumulator_add(worker, step, accumulator, arena, value, bulk);
        }
    }
}

static Message *run_reduce(Worker *worker, const Step *step, Message *message)
{
    Partial *partial = own_partial(worker, step, message);
    if (only_counts(step)) {
        count_rows(partial->counts, message);
    } else {
        accumulate_rows(worker, step, partial, message);
    }
    message_end(worker, message);
    return NULL;
}

static Value merge_counts(Worker *worker, const Step *step, Partial *const *partials, uint32_t count, uint32_t scope)
{
    int64_t total = 0;
    for (uint32_t index = 0; index < count; index++) {
        total = scope < partials[index]->capacity ? bulk_add(total, partials[index]->counts[scope]) : total;
    }
    if (total == INT64_MAX && step->node->kind != NODE_CAP) {
        query_fail(worker->query, step, ERROR_EVALUATION, "the count is too large for a long");
    }
    return value_long(total);
}

// Sums come through a gate and have one partial, so only minima and maxima are ever merged.
static Value merge_values(Worker *worker, const Step *step, Partial *const *partials, uint32_t count, uint32_t scope,
                          Arena *arena)
{
    Accumulator total = {0};
    for (uint32_t index = 0; index < count; index++) {
        Accumulator part = scope < partials[index]->capacity ? partials[index]->accumulators[scope] : (Accumulator){0};
        if (total.value.type == VALUE_ABSENT) {
            total = part;
        } else {
            accumulator_add(worker, step, &total, arena, part.value, 1);
        }
    }
    return accumulator_result(step, &total, arena);
}

static void finish_reduce(Worker *worker, Frame *frame, const Step *step)
{
    Reducer *reducer = frame_state(frame, step);
    Partial **partials = reducer->partials;
    Rows *rows = rows_new(worker);
    uint32_t count = 0;
    for (uint32_t index = 0; index < worker->query->worker_count; index++) {
        Partial *partial = partials[index];
        partials[index] = NULL;
        if (partial) {
            heap_keep(&rows->heap, partial->heap, rows->budget);
            partials[count++] = partial;
        }
    }
    Arena *arena = only_counts(step) ? NULL : rows_arena(rows);
    for (uint32_t scope = 0, scopes = scope_count(frame, step); scope < scopes; scope++) {
        Value value = only_counts(step) ? merge_counts(worker, step, partials, count, scope)
                                        : merge_values(worker, step, partials, count, scope, arena);
        if (value.type != VALUE_ABSENT && scope_entered(frame, step, scope)) {
            rows_add_value(rows, scope, value);
        }
    }
    close_reducer(frame, reducer);
    rows_emit(worker, frame, step, rows);
}

const Operator reduce_operator = {run_reduce, false, sizeof(Reducer), open_reducer, close_reducer, finish_reduce};
