// Runs a child traversal once for a whole batch. Each parent row is a scope of a new frame, and the batch is parked
// until that frame has finished.
#include "experts/barrier/collector.h"
#include "experts/barrier/keys.h"
#include "experts/map/members.h"
#include "runtime/sequence.h"

// The state of a child's last step.
typedef struct Answers {
    Stop stop;     // the scopes that need no more rows
    Value *firsts; // by scope, for YIELD_FIRST
    Heap *heap;
} Answers;

// The first message of a child, or of one of its alternatives, from the parent rows in worker->selection.
static Message *start_child(Worker *worker, Frame *frame, uint32_t count, const Step *first)
{
    const Message *parent = frame->parent;
    const Step *apply = parent->step;
    const Row *rows = worker->selection;
    Message *start = message_new(worker, frame);
    start->count = count;
    start->heap = heap_retain(parent->heap);
    if (apply->source != NO_SLOT) {
        start->columns[SLOT_CURRENT] = vector_gather(worker, &parent->columns[apply->source], rows, count);
    }
    if (frame->scope_count > 1) {
        Vector scopes = start->columns[SLOT_SCOPE] = vector_typed(worker, VALUE_LONG);
        for (uint32_t index = 0; index < count; index++) {
            scopes.bits[index] = rows[index];
        }
    }
    for (uint32_t slot = SLOT_PATH; !apply->fresh && slot < worker->slot_count; slot++) {
        if (slots_have(&first->live, (Slot)slot)) {
            start->columns[slot] = vector_gather(worker, &parent->columns[slot], rows, count);
        }
    }
    return message_forward(worker, start, first);
}

static Message *take_answers(Worker *worker, const Step *step, Message *message)
{
    Frame *frame = message->child;
    const Answers *answers = frame_state(frame, step->program->last);
    message->child = NULL;
    heap_keep(&message->heap, answers->heap, &worker->query->budget);
    if (step->yield == YIELD_FIRST) {
        Vector firsts = vector_mixed(worker);
        for (uint32_t row = 0; row < message->count; row++) {
            vector_set(&firsts, row, answers->firsts[row]);
        }
        message_put(worker, message, step->target, firsts);
    }
    for (uint32_t row = 0; step->yield == YIELD_EXISTS && row < message->count; row++) {
        worker->flags[row] = stop_is_done(&answers->stop, row);
    }
    frame_free(frame);
    if (step->yield == YIELD_EXISTS) {
        return filter_finish(worker, step, message);
    }
    // Rows that a child passes up have gone on already.
    message->count = step->yield == YIELD_VALUES || step->yield == YIELD_TRAVERSERS ? 0 : message->count;
    return message_forward(worker, message, step->next);
}

static Message *run_apply(Worker *worker, const Step *step, Message *message)
{
    if (message->child) {
        return take_answers(worker, step, message);
    }
    for (uint32_t row = 0; row < message->count; row++) {
        worker->selection[row] = (Row)row;
    }
    return start_child(worker, frame_new(worker->query, step->program, message), message->count, step->program->first);
}

static void open_return(Frame *frame, const Step *step, void *state)
{
    Answers *answers = state;
    stop_open(&answers->stop, frame);
    if (step->yield == YIELD_FIRST) {
        answers->firsts = arena_zeroed(&frame->arena, frame->scope_count, sizeof *answers->firsts);
    }
}

static void close_return(Frame *frame, void *state)
{
    (void)frame;
    heap_release(((Answers *)state)->heap);
}

static void note_existence(const Step *step, Answers *answers, const Message *message)
{
    Slot wanted = step->partner->other;
    const Vector *parents = message->frame->parent->columns;
    for (uint32_t row = 0; row < message->count; row++) {
        uint32_t scope = columns_scope(message->columns, row);
        if (wanted == NO_SLOT ||
            key_same(vector_get(&message->columns[SLOT_CURRENT], row), vector_get(&parents[wanted], scope))) {
            stop_scope(&answers->stop, scope);
        }
    }
}

// These rows come through a gate, so no other worker is here.
static void note_values(Worker *worker, const Step *step, Answers *answers, const Message *message)
{
    const Vector *values = &message->columns[SLOT_CURRENT];
    const Vector *parents = message->frame->parent->columns;
    for (uint32_t row = 0; row < message->count; row++) {
        uint32_t scope = columns_scope(message->columns, row);
        if (step->yield == YIELD_ITEMS) {
            List *items = changeable_items(vector_get(&parents[step->partner->source], scope));
            items->items[message->columns[step->other].bits[row]] = vector_get(values, row);
        } else if (answers->firsts[scope].type == VALUE_ABSENT) {
            answers->firsts[scope] = vector_get(values, row);
            stop_scope(&answers->stop, scope);
        }
    }
    if (vector_may_point(values)) {
        heap_keep(&answers->heap, message->heap, &worker->query->budget);
    }
}

static bool comes_from_child(const Step *step, Slot slot)
{
    return slot == SLOT_CURRENT ||
           (step->yield == YIELD_TRAVERSERS && slot >= SLOT_PATH && slots_have(&step->live, slot));
}

static void join_columns(Worker *worker, const Step *step, Message *message, Message *output)
{
    const Message *parent = message->frame->parent;
    const Row *rows = worker->parents;
    for (uint32_t slot = 0; slot < worker->slot_count; slot++) {
        if (comes_from_child(step, (Slot)slot)) {
            output->columns[slot] = message->columns[slot];
            message->columns[slot] = (Vector){0};
        } else if (slots_have(&parent->step->next->live, (Slot)slot)) {
            output->columns[slot] = vector_gather(worker, &parent->columns[slot], rows, output->count);
        }
    }
    const uint64_t *own_bulks = message->columns[SLOT_BULK].bits;
    uint64_t *bulks = own_bulks ? message_bulks(worker, output) : NULL;
    for (uint32_t row = 0; bulks && row < output->count; row++) {
        bulks[row] = (uint64_t)bulk_times((int64_t)bulks[row], (int64_t)own_bulks[row]);
    }
}

// Rows go on in the parent's frame as they come, with the columns of their parent rows.
static Message *pass_up(Worker *worker, const Step *step, Answers *answers, Message *message)
{
    Message *parent = message->frame->parent;
    const Stop *outer = frame_stop(parent->frame, parent->step);
    for (uint32_t row = 0; row < message->count; row++) {
        uint32_t scope = worker->parents[row] = (Row)columns_scope(message->columns, row);
        if (outer && stop_is_done(outer, columns_scope(parent->columns, scope))) {
            stop_scope(&answers->stop, scope);
        }
    }
    Message *output = message_new(worker, parent->frame);
    output->step = parent->step;
    output->count = message->count;
    output->heap = heap_retain(message->heap);
    heap_keep(&output->heap, parent->heap, &worker->query->budget);
    join_columns(worker, step, message, output);
    if (parent->listed) {
        sequence_insert_before(output, parent);
    }
    const Step *next = parent->step->next;
    message_end(worker, message);
    return message_forward(worker, output, next);
}

static Message *run_return(Worker *worker, const Step *step, Message *message)
{
    Answers *answers = frame_state(message->frame, step);
    if (step->yield == YIELD_VALUES || step->yield == YIELD_TRAVERSERS) {
        return pass_up(worker, step, answers, message);
    }
    if (step->yield == YIELD_EXISTS) {
        note_existence(step, answers, message);
    } else if (step->yield != YIELD_NOTHING) {
        note_values(worker, step, answers, message);
    }
    message_end(worker, message);
    return NULL;
}

static void finish_fallback(Worker *worker, Frame *frame, const Step *step)
{
    const Step *witness = step->partner;
    uint32_t count = 0;
    for (uint32_t scope = 0; scope < frame->scope_count; scope++) {
        worker->selection[count] = (Row)scope;
        count += witness->kind == STEP_ENTER ? !scope_has_passed(frame, witness, scope)
                                             : !stop_is_done(frame_state(frame, witness), scope);
    }
    if (count) {
        Message *start = start_child(worker, frame, count, step->next);
        start->from = step;
        worker_push(worker, start);
    }
}

const Operator apply_operator = {run_apply};
const Operator return_operator = {run_return, false, sizeof(Answers), open_return, close_return};
const Operator fallback_operator = {.finish = finish_fallback};
