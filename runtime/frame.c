// Frames: their state, their credit, and the finishing of their phases.
#include "runtime/worker.h"

// Halving this lasts a message for 24 offspring, and 2^40 messages can hold it at once.
#define CREDIT_ISSUE (UINT64_C(1) << 24)

// A chain of limits is followed this far, so that a long one does not make every step slow.
enum { MOST_STOPPERS = 4 };

Frame *frame_new(Query *query, const Program *program, Message *parent)
{
    Arena arena = {.budget = &query->budget};
    Frame *frame = arena_allocate(&arena, sizeof *frame);
    *frame = (Frame){.query = query,
                     .program = program,
                     .parent = parent,
                     .scope_count = parent ? parent->count : 1,
                     .phase = program->first_phase,
                     .arena = arena,
                     .lock = PTHREAD_MUTEX_INITIALIZER};
    frame->states = arena_allocate(&frame->arena, program->state_count * sizeof *frame->states);
    for (const Step *step = program->first_stateful; step; step = step->next_stateful) {
        const Operator *expert = query->operators[step->kind];
        frame->states[step->state] = arena_zeroed(&frame->arena, 1, expert->state_size);
        if (expert->open) {
            expert->open(frame, step, frame->states[step->state]);
        }
    }
    return frame;
}

void frame_free(Frame *frame)
{
    for (const Step *step = frame->program->first_stateful; step; step = step->next_stateful) {
        const Operator *expert = frame->query->operators[step->kind];
        if (expert->close) {
            expert->close(frame, frame_state(frame, step));
        }
    }
    pthread_mutex_destroy(&frame->lock);
    Arena arena = frame->arena;
    arena_release(&arena);
}

uint64_t frame_issue_credit(Frame *frame)
{
    atomic_fetch_add_explicit(&frame->credit, CREDIT_ISSUE, memory_order_relaxed);
    return CREDIT_ISSUE;
}

void frame_return_credit(Worker *worker, Frame *frame, uint64_t credit)
{
    if (atomic_fetch_sub_explicit(&frame->credit, credit, memory_order_acq_rel) == credit) {
        frame->next_quiet = worker->quiet;
        worker->quiet = frame;
    }
}

// What a phase emits lies on this worker's stack, where no other can reach it before this returns.
void frame_advance(Worker *worker, Frame *frame)
{
    Query *query = frame->query;
    while (frame->phase && !query_has_failed(query)) {
        const Step *step = frame->phase;
        frame->phase = step->next_phase;
        int64_t start = query->profile ? clock_nanoseconds() : 0;
        query->operators[step->kind]->finish(worker, frame, step);
        if (query->profile) {
            profile_time(query, worker, step, clock_nanoseconds() - start);
        }
        if (atomic_load_explicit(&frame->credit, memory_order_relaxed)) {
            return;
        }
    }
    if (frame->parent) {
        frame->parent->child = frame;
        worker_push(worker, frame->parent);
    } else {
        frame_free(frame);
        query_leave(query);
    }
}

void stop_open(Stop *stop, Frame *frame)
{
    stop->done = arena_zeroed(&frame->arena, frame->scope_count, sizeof *stop->done);
    atomic_init(&stop->remaining, frame->scope_count);
}

void stop_scope(Stop *stop, uint32_t scope)
{
    if (!stop_is_done(stop, scope) && !atomic_exchange_explicit(&stop->done[scope], 1, memory_order_relaxed)) {
        atomic_fetch_sub_explicit(&stop->remaining, 1, memory_order_relaxed);
    }
}

static bool stoppers_are_done(const Frame *frame, const Step *step)
{
    const Step *stopper = step->stopper;
    for (int depth = 0; stopper && depth < MOST_STOPPERS; depth++) {
        const Stop *stop = frame_state(frame, stopper);
        if (!atomic_load_explicit(&stop->remaining, memory_order_relaxed)) {
            return true;
        }
        stopper = stopper->next ? stopper->next->stopper : NULL;
    }
    return false;
}

bool frame_has_stopped(const Frame *frame, const Step *step)
{
    while (!stoppers_are_done(frame, step)) {
        if (!frame->parent) {
            return false;
        }
        step = frame->parent->step;
        frame = frame->parent->frame;
    }
    return true;
}

const Stop *frame_stop(const Frame *frame, const Step *step)
{
    if (!step->stopper || frame->scope_count == 1) {
        return NULL;
    }
    const Stop *stop = frame_state(frame, step->stopper);
    return atomic_load_explicit(&stop->remaining, memory_order_relaxed) < frame->scope_count ? stop : NULL;
}
