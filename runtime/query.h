// The run state of one statement, and the stream of its results.
#pragma once

#include "base/clock.h"
#include "runtime/frame.h"
#include "runtime/operator.h"

typedef struct Pool Pool;

enum { MOST_WORKERS = 1024 };

typedef struct StepProfile {
    _Atomic int64_t rows, messages; // that the step sent on
    _Atomic int64_t nanoseconds;
    _Atomic uint64_t workers[MOST_WORKERS / 64 + 1]; // a bit for each that ran it
} StepProfile;

typedef struct Queue {
    Message *first, *last; // linked by `below`
    uint32_t length;
} Queue;

struct Query {
    // The caller sets these, with everything else zeroed, and keeps what they point to until query_close().
    const Plan *plan;
    Graph *graph;
    const Operator *const *operators; // by StepKind
    const Parameter *parameters;
    const Span *call_spans;
    const atomic_bool *cancelled;
    struct Effects *effects; // the experts' own
    StepProfile *profile;    // one for each step, or NULL
    bool discards_rows;

    Pool *pool;
    uint32_t worker_count;        // the caller's thread counts as one more
    uint32_t rows;                // in a message
    int64_t timeout_ms, deadline; // zero for none
    atomic_bool failed;
    atomic_bool congested; // results are not being read, so messages are paused

    _Alignas(CACHE_LINE) Budget budget;
    _Atomic uint32_t waiting; // messages that wait their turn, in all frames

    _Alignas(CACHE_LINE) pthread_mutex_t lock;
    pthread_cond_t changed;
    _Atomic uint32_t holders; // the statement's frame, and each worker that is running one of its messages
    bool finished;
    Error error;
    Queue results, paused;
};

// Readies the query; its budget can be charged from here on.
void query_open(Query *query, Pool *pool);
// Runs it on the caller's thread for a short while, and leaves the rest to the pool.
void query_start(Query *query, Worker *caller);
// Waits for the next message of results, which the caller frees. NULL means that the query has finished.
Message *query_next(Query *query, Worker *caller);
// Stops a started query if it is running, and waits until no worker touches it.
void query_stop(Query *query, Worker *caller);
void query_close(Query *query);

static inline bool query_has_failed(const Query *query)
{
    return atomic_load_explicit(&query->failed, memory_order_relaxed);
}

// The first failure is the query's. `step` gives the place, and may be NULL. Returns false.
bool query_fail(Query *query, const Step *step, ErrorCode code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
// Looks at cancellation, the deadline and the budget. Returns false if the query has failed.
bool query_check(Query *query, int64_t now);
// Whether the budget has room for `count` items of `size` bytes. If not, the query fails.
bool query_admits(Query *query, uint64_t count, size_t size);

void query_enter(Query *query);
// After this the query may be gone.
void query_leave(Query *query);

// Takes a message of results.
void query_deliver(Worker *worker, Message *message);
// Parks a message if results are piling up. Returns whether it did.
bool query_pause(Query *query, Message *message);

void profile_rows(Query *query, const Step *step, const Message *message);
void profile_time(Query *query, const Worker *worker, const Step *step, int64_t nanoseconds);
