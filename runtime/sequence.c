// The list of a frame's messages, and its gates.
#include "runtime/sequence.h"

#include "runtime/worker.h"

enum { LONGEST_BACKLOG = 16, MOST_WAITING_PER_WORKER = 64 };

static void link_between(Message *added, Message *earlier, Message *later)
{
    added->listed = true;
    added->earlier = earlier;
    added->later = later;
    if (earlier) {
        earlier->later = added;
    }
    if (later) {
        later->earlier = added;
    } else {
        added->frame->latest = added;
    }
}

void sequence_append(Message *message)
{
    pthread_mutex_lock(&message->frame->lock);
    link_between(message, message->frame->latest, NULL);
    pthread_mutex_unlock(&message->frame->lock);
}

void sequence_insert_before(Message *message, Message *anchor)
{
    pthread_mutex_lock(&message->frame->lock);
    message->passed = anchor->passed;
    link_between(message, anchor->earlier, anchor);
    pthread_mutex_unlock(&message->frame->lock);
}

void sequence_insert_after(Message *message, Message *follower)
{
    pthread_mutex_lock(&message->frame->lock);
    follower->passed = message->passed;
    link_between(follower, message, message->later);
    pthread_mutex_unlock(&message->frame->lock);
}

static Gate gate_of(const Message *message)
{
    return message->drain ? GATE_OPEN : message->step->gate;
}

static bool is_held_up(const Message *message)
{
    return message && (message->waiting || message->stalled);
}

static bool has_turn(const Message *message)
{
    const Message *earlier = message->earlier;
    if (!earlier) {
        return true;
    }
    if (gate_of(message) == GATE_OPEN) {
        return !is_held_up(earlier);
    }
    return gate_of(message) == GATE_IN_ORDER && earlier->passed <= message->step->number;
}

static void wake(Worker *worker, Message *message)
{
    if (!message) {
        return;
    }
    if (message->waiting && has_turn(message)) {
        message->waiting = false;
        atomic_fetch_sub_explicit(&worker->query->waiting, 1, memory_order_relaxed);
        worker_push(worker, message);
    }
    while (message->stalled && !is_held_up(message->earlier)) {
        atomic_fetch_sub_explicit(&worker->query->waiting, 1, memory_order_relaxed);
        Message *stalled = message->stalled;
        message->stalled = stalled->below;
        worker_push(worker, stalled);
    }
}

void sequence_remove(Worker *worker, Message *message)
{
    Frame *frame = message->frame;
    pthread_mutex_lock(&frame->lock);
    if (message->earlier) {
        message->earlier->later = message->later;
    }
    if (message->later) {
        message->later->earlier = message->earlier;
    } else {
        frame->latest = message->earlier;
    }
    message->listed = false;
    message->passed = UINT32_MAX;
    wake(worker, message->later);
    pthread_mutex_unlock(&frame->lock);
}

void sequence_pass(Worker *worker, Message *message, const Step *gate)
{
    pthread_mutex_lock(&message->frame->lock);
    message->passed = gate->number;
    wake(worker, message->later);
    pthread_mutex_unlock(&message->frame->lock);
}

// Backlogs that are each short can still add up. Then only the first message may make more.
static bool has_backlog(const Message *message)
{
    const Message *earlier = message->earlier;
    if (earlier && sequence_is_crowded(message->frame->query)) {
        return true;
    }
    int length = 0;
    while (is_held_up(earlier) && length < LONGEST_BACKLOG) {
        earlier = earlier->earlier;
        length++;
    }
    return length == LONGEST_BACKLOG;
}

// Rows that a child passes up wait just before its parent, so that is where its backlog shows.
static bool stall_behind_parent(Message *message)
{
    for (Message *parent = message->frame->parent; parent && parent->listed; parent = parent->frame->parent) {
        if (parent->step->yield != YIELD_VALUES && parent->step->yield != YIELD_TRAVERSERS) {
            return false;
        }
        pthread_mutex_t *lock = &parent->frame->lock;
        pthread_mutex_lock(lock);
        bool stalls = has_backlog(parent);
        if (stalls) {
            message->below = parent->stalled;
            parent->stalled = message;
            atomic_fetch_add_explicit(&parent->frame->query->waiting, 1, memory_order_relaxed);
        }
        pthread_mutex_unlock(lock);
        if (stalls) {
            return true;
        }
    }
    return false;
}

bool sequence_admit(Message *message, bool multiplies)
{
    Frame *frame = message->frame;
    _Atomic uint32_t *waiting = &frame->query->waiting;
    bool gated = gate_of(message) != GATE_OPEN;
    if (!gated && (!multiplies || atomic_load_explicit(waiting, memory_order_relaxed) < LONGEST_BACKLOG)) {
        return true;
    }
    pthread_mutex_lock(&frame->lock);
    bool admitted = gated ? has_turn(message) : !has_backlog(message);
    if (!admitted) {
        message->waiting = true;
        atomic_fetch_add_explicit(waiting, 1, memory_order_relaxed);
    }
    pthread_mutex_unlock(&frame->lock);
    return admitted && (gated || !stall_behind_parent(message));
}

bool sequence_is_crowded(const Query *query)
{
    return atomic_load_explicit(&query->waiting, memory_order_relaxed) >= MOST_WAITING_PER_WORKER * query->worker_count;
}
