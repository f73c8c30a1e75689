// A worker: one thread's stack of messages, its spare buffers, and the one wrapper through which it calls experts.
//
// A connection has a worker too, outside the pool, with which a short query runs on its caller's thread.
#pragma once

#include "runtime/kernels.h"
#include "runtime/query.h"

enum { SCRATCH_BYTES_PER_ROW = 16 };

struct Worker {
    Pool *pool;
    uint32_t index; // in the pool; one past the last for a caller

    // The query whose messages are on the stack, and what is often needed of it.
    Query *query;
    const Graph *graph;
    uint32_t slot_count;
    uint32_t rows; // in a message

    Message *top, *bottom;
    Frame *quiet;   // frames whose last credit this worker has just returned
    int64_t charge; // bytes taken, and not yet charged to the query's budget

    uint32_t buffer_rows;
    uint32_t spare_count;
    void *spare;

    // Scratch for the running step, each with room for a message's rows and a few more.
    Row *selection, *parents;
    uint8_t *flags;
    uint64_t *words; // two for each row
    uint64_t random;
};

Worker *worker_new(Pool *pool, uint32_t index);
void worker_free(Worker *worker);

void worker_enter(Worker *worker, Query *query);
void worker_leave(Worker *worker);
// Runs messages until the stack is empty, which gives true, or the clock has passed `until`.
bool worker_run(Worker *worker, int64_t until);

void worker_push(Worker *worker, Message *message);
// Stacks travel between workers as their top message.
Message *worker_take_stack(Worker *worker);
void worker_give_stack(Worker *worker, Message *top);

// How many rows the next output of a resumable step should have. Before a limit, outputs start small.
uint32_t worker_room(const Worker *worker, Message *input);
// Ends a turn of a resumable step. `output` has been forwarded, and may be NULL. Returns what the step should.
Message *worker_continue(Worker *worker, Message *input, bool has_more, Message *output);

uint64_t *worker_take_buffer(Worker *worker);
void worker_give_buffer(Worker *worker, uint64_t *buffer);
