// The pool of workers, and the rings through which stacks of messages pass between them.
#pragma once

#include "conf/settings.h"
#include "runtime/layout.h"
#include "runtime/query.h"
#include "runtime/ring.h"

typedef enum Activity { ACTIVITY_BUSY, ACTIVITY_LOOKING, ACTIVITY_ASLEEP } Activity;

// The part of a worker that others touch.
typedef struct Mailbox {
    _Alignas(CACHE_LINE) _Atomic uint32_t activity; // a futex
    Ring *ring;
    Worker *worker;
    pthread_t thread;
    bool overflow_first; // the owner's alone
} Mailbox;

struct Pool {
    Settings settings;
    Layout layout;
    Mailbox *mailboxes;
    uint32_t thread_count;
    atomic_bool closing;

    _Alignas(CACHE_LINE) _Atomic int32_t idle; // workers that are not busy
    _Atomic int32_t queued;                    // stacks that no worker has taken
    _Atomic uint32_t turn;

    // Stacks that found their ring full, linked by the `above` of their top message.
    _Alignas(CACHE_LINE) pthread_mutex_t overflow_lock;
    _Atomic(Message *) overflow;
    Message *overflow_last;
};

// The workers do nothing before pool_start(), unless they are driven by hand with pool_turn().
Pool *pool_new(const Settings *settings);
bool pool_start(Pool *pool, Error *error);
// No query may be running.
void pool_free(Pool *pool);

static inline bool pool_is_hungry(const Pool *pool)
{
    return atomic_load_explicit(&pool->idle, memory_order_relaxed) >
               atomic_load_explicit(&pool->queued, memory_order_relaxed) &&
           pool->settings.adaptive_parallelism;
}

// Gives a stack from outside the pool to a worker, an idle one if there is any.
void pool_submit(Pool *pool, Message *stack);
// Sends a worker's spare work to the region, on its own NUMA node, of the expert that will run it.
void pool_share(Pool *pool, uint32_t sender, Message *stack);

// Lets a worker take one stack, its own or another's, and run it for a slice of time. What is left then goes to the
// back of its ring if other work is waiting, and otherwise stays for its next turn. Returns false if it found nothing.
bool pool_turn(Pool *pool, uint32_t worker, int64_t slice_nanoseconds);
