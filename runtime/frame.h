// A frame: one run of a program, for the whole statement or for one batch of parent rows. It holds the state of the
// program's steps, and knows by credit when they have nothing left to do.
//
// The frame's `credit` is the sum of the credit of all its messages, be they running, queued or parked. A message
// gives part of its own to each that it yields, and returns the rest when it ends. More is issued only by someone who
// already holds some, or when there is none at all. So the sum is zero exactly when no message is left, and the one
// worker that brings it there has the frame to itself. It then finishes the program's phases, in order, until one of
// them emits rows.
#pragma once

#include "runtime/message.h"

#include <pthread.h>

typedef struct Query Query;

// The state of a stopper begins with this.
typedef struct Stop {
    _Atomic uint8_t *done; // by scope
    _Atomic uint32_t remaining;
} Stop;

struct Frame {
    Query *query;
    const Program *program;
    Message *parent;      // parked until the frame is finished; NULL for the statement's own frame
    uint32_t scope_count; // one for each row of the parent
    const Step *phase;    // the next to finish
    Frame *next_quiet;
    void **states;
    Arena arena; // for use while the frame is opened or quiet

    _Atomic uint64_t credit;
    pthread_mutex_t lock; // guards the list of messages
    Message *latest;
};

Frame *frame_new(Query *query, const Program *program, Message *parent);
void frame_free(Frame *frame);

uint64_t frame_issue_credit(Frame *frame);
// If none is left, the worker calls frame_advance() once its step has returned.
void frame_return_credit(Worker *worker, Frame *frame, uint64_t credit);
void frame_advance(Worker *worker, Frame *frame);

static inline void *frame_state(const Frame *frame, const Step *step)
{
    return frame->states[step->state];
}

void stop_open(Stop *stop, Frame *frame);
void stop_scope(Stop *stop, uint32_t scope);

static inline bool stop_is_done(const Stop *stop, uint32_t scope)
{
    return atomic_load_explicit(&stop->done[scope], memory_order_relaxed);
}

// Whether nothing that enters this step can reach the result any more.
bool frame_has_stopped(const Frame *frame, const Step *step);
// The nearest stopper, for skipping the rows of scopes that are done; NULL if that is not worth looking for.
const Stop *frame_stop(const Frame *frame, const Step *step);
