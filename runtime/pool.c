// The workers' threads: how they get work, steal it, take turns between queries, and sleep.
//
// No stack is left in a ring while everyone sleeps: a sender counts it in `queued` and then reads each activity, a
// worker writes its activity and then looks at the rings again, and all of that is sequentially consistent.
// Nor is one left behind a busy worker while others sleep: several senders may count on the same idle worker, so a
// worker that turns busy writes its activity, reads `queued`, and calls another if anything still waits.
#include "runtime/pool.h"

#include "runtime/worker.h"

#include <linux/futex.h>
#include <sched.h>
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    SLICE_NANOSECONDS = 1000 * 1000,
    // Waking a thread takes longer than most steps do, so a worker looks for this long before it sleeps.
    LOOKING_NANOSECONDS = 200 * 1000,
};

Pool *pool_new(const Settings *settings)
{
    Pool *pool = memory_aligned(sizeof *pool);
    pool->settings = *settings;
    if (!settings->query_memory) {
        pool->settings.query_memory = (int64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / 3;
    }
    layout_open(&pool->layout, (uint32_t)settings->threads);
    uint32_t count = pool->layout.worker_count;
    pool->mailboxes = memory_aligned(count * sizeof *pool->mailboxes);
    for (uint32_t index = 0; index < count; index++) {
        pool->mailboxes[index].ring = ring_new((uint32_t)settings->ring_size);
        pool->mailboxes[index].worker = worker_new(pool, index);
        atomic_init(&pool->mailboxes[index].activity, ACTIVITY_LOOKING);
    }
    atomic_init(&pool->idle, (int32_t)count);
    pthread_mutex_init(&pool->overflow_lock, NULL);
    return pool;
}

// Returns whether the worker is idle, and so will look at the rings.
static bool rouse(Mailbox *mailbox)
{
    uint32_t activity = atomic_load(&mailbox->activity);
    if (activity == ACTIVITY_ASLEEP &&
        atomic_compare_exchange_strong(&mailbox->activity, &activity, ACTIVITY_LOOKING)) {
        syscall(SYS_futex, &mailbox->activity, FUTEX_WAKE_PRIVATE, 1, NULL, NULL, 0);
    }
    return activity != ACTIVITY_BUSY;
}

// Sees to it that the nearest idle worker, if there is one, will look at this one's ring.
static void call_thief(Pool *pool, uint32_t victim)
{
    const uint32_t *thieves = layout_victims(&pool->layout, victim);
    for (uint32_t index = 0; pool->settings.work_stealing && index + 1 < pool->layout.worker_count; index++) {
        if (rouse(&pool->mailboxes[thieves[index]])) {
            return;
        }
    }
}

static void add_overflow(Pool *pool, Message *stack)
{
    pthread_mutex_lock(&pool->overflow_lock);
    stack->above = NULL;
    if (atomic_load(&pool->overflow)) {
        pool->overflow_last->above = stack;
    } else {
        atomic_store(&pool->overflow, stack);
    }
    pool->overflow_last = stack;
    pthread_mutex_unlock(&pool->overflow_lock);
}

static Message *take_overflow(Pool *pool)
{
    if (!atomic_load(&pool->overflow)) {
        return NULL;
    }
    pthread_mutex_lock(&pool->overflow_lock);
    Message *stack = atomic_load(&pool->overflow);
    if (stack) {
        atomic_store(&pool->overflow, stack->above);
        stack->above = NULL;
    }
    pthread_mutex_unlock(&pool->overflow_lock);
    return stack;
}

static void send(Pool *pool, uint32_t target, Message *stack)
{
    atomic_fetch_add(&pool->queued, 1);
    if (!ring_send(pool->mailboxes[target].ring, stack)) {
        add_overflow(pool, stack);
    }
    // A change of nothing, which orders the entry before the reading of activities.
    atomic_fetch_add(&pool->queued, 0);
    if (!rouse(&pool->mailboxes[target])) {
        call_thief(pool, target);
    }
}

// The best is a worker that is awake with nothing to do, then one that sleeps, then the next in turn.
static uint32_t choose(Pool *pool, Region region)
{
    uint32_t turn = atomic_fetch_add_explicit(&pool->turn, 1, memory_order_relaxed);
    uint32_t best = region.first + turn % region.count;
    for (uint32_t offset = 0; offset < region.count; offset++) {
        uint32_t worker = region.first + (turn + offset) % region.count;
        uint32_t activity = atomic_load_explicit(&pool->mailboxes[worker].activity, memory_order_relaxed);
        if (activity != ACTIVITY_BUSY && !ring_length(pool->mailboxes[worker].ring)) {
            if (activity == ACTIVITY_LOOKING) {
                return worker;
            }
            best = worker;
        }
    }
    return best;
}

void pool_submit(Pool *pool, Message *stack)
{
    send(pool, choose(pool, (Region){0, pool->layout.worker_count}), stack);
}

void pool_share(Pool *pool, uint32_t sender, Message *stack)
{
    const Layout *layout = &pool->layout;
    Category category = step_category(stack->drain ? stack->step->next : stack->step);
    send(pool, choose(pool, layout->regions[layout->region_of[layout->seats[sender].node][category]]), stack);
}

// The ring and the overflow take turns to come first, since long queries can keep either from ever being empty.
static Message *take_own(Pool *pool, Mailbox *mailbox)
{
    mailbox->overflow_first = !mailbox->overflow_first;
    Message *stack = mailbox->overflow_first ? take_overflow(pool) : NULL;
    stack = stack ? stack : ring_take(mailbox->ring);
    return stack ? stack : take_overflow(pool);
}

static Message *take(Pool *pool, uint32_t worker)
{
    if (!atomic_load(&pool->queued)) {
        return NULL;
    }
    Message *stack = take_own(pool, &pool->mailboxes[worker]);
    const uint32_t *victims = layout_victims(&pool->layout, worker);
    for (uint32_t index = 0; !stack && pool->settings.work_stealing && index + 1 < pool->layout.worker_count; index++) {
        stack = ring_take(pool->mailboxes[victims[index]].ring);
    }
    if (stack) {
        atomic_fetch_sub(&pool->queued, 1);
    }
    return stack;
}

static void set_busy(Pool *pool, Mailbox *mailbox, bool busy)
{
    if ((atomic_load_explicit(&mailbox->activity, memory_order_relaxed) == ACTIVITY_BUSY) == busy) {
        return;
    }
    atomic_store(&mailbox->activity, busy ? ACTIVITY_BUSY : ACTIVITY_LOOKING);
    atomic_fetch_add(&pool->idle, busy ? -1 : 1);
    if (busy && atomic_load(&pool->queued)) {
        call_thief(pool, mailbox->worker->index);
    }
}

static void begin_stack(Pool *pool, Mailbox *mailbox, Message *stack)
{
    set_busy(pool, mailbox, true);
    worker_enter(mailbox->worker, stack->frame->query);
    worker_give_stack(mailbox->worker, stack);
}

bool pool_turn(Pool *pool, uint32_t worker, int64_t slice_nanoseconds)
{
    Mailbox *mailbox = &pool->mailboxes[worker];
    if (!mailbox->worker->top) {
        Message *stack = take(pool, worker);
        if (!stack) {
            set_busy(pool, mailbox, false);
            return false;
        }
        begin_stack(pool, mailbox, stack);
    }
    int64_t now = clock_nanoseconds();
    query_check(mailbox->worker->query, now);
    if (worker_run(mailbox->worker, now + slice_nanoseconds)) {
        worker_leave(mailbox->worker);
        return true;
    }
    bool others_will_come = atomic_load(&pool->idle) > 0 && pool->settings.work_stealing;
    Message *waiting = others_will_come ? NULL : take(pool, worker);
    if (waiting) {
        send(pool, worker, worker_take_stack(mailbox->worker));
        worker_leave(mailbox->worker);
        begin_stack(pool, mailbox, waiting);
    }
    return true;
}

static bool has_work(Pool *pool, const Mailbox *mailbox)
{
    if (!atomic_load(&pool->queued)) {
        return false;
    }
    return pool->settings.work_stealing || ring_length(mailbox->ring) || atomic_load(&pool->overflow);
}

static void wait_for_work(Pool *pool, Mailbox *mailbox)
{
    for (int64_t until = clock_nanoseconds() + LOOKING_NANOSECONDS; clock_nanoseconds() < until;) {
        // The thread that will bring the work, or read the results, may be waiting for this very core. So may one that
        // has counted a stack and not yet put it in a ring, which is why this comes before the look.
        sched_yield();
        if (has_work(pool, mailbox) || atomic_load(&pool->closing)) {
            return;
        }
    }
    atomic_store(&mailbox->activity, ACTIVITY_ASLEEP);
    while (!has_work(pool, mailbox) && !atomic_load(&pool->closing) &&
           atomic_load(&mailbox->activity) == ACTIVITY_ASLEEP) {
        syscall(SYS_futex, &mailbox->activity, FUTEX_WAIT_PRIVATE, ACTIVITY_ASLEEP, NULL, NULL, 0);
    }
    atomic_store(&mailbox->activity, ACTIVITY_LOOKING);
}

static void *work(void *argument)
{
    Mailbox *mailbox = argument;
    Pool *pool = mailbox->worker->pool;
    uint32_t index = mailbox->worker->index;
    if (pool->settings.pin_threads) {
        layout_pin(&pool->layout, index);
    }
    while (!atomic_load(&pool->closing)) {
        if (!pool_turn(pool, index, SLICE_NANOSECONDS)) {
            wait_for_work(pool, mailbox);
        }
    }
    return NULL;
}

bool pool_start(Pool *pool, Error *error)
{
    // Signals are the program's business, so workers inherit a mask that blocks them.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    int failure = 0;
    while (!failure && pool->thread_count < pool->layout.worker_count) {
        Mailbox *mailbox = &pool->mailboxes[pool->thread_count];
        failure = pthread_create(&mailbox->thread, NULL, work, mailbox);
        pool->thread_count += !failure;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return !failure ||
           error_set(error, ERROR_USAGE, "cannot start %u threads: %s", pool->layout.worker_count, strerror(failure));
}

void pool_free(Pool *pool)
{
    atomic_store(&pool->closing, true);
    for (uint32_t index = 0; index < pool->thread_count; index++) {
        rouse(&pool->mailboxes[index]);
    }
    for (uint32_t index = 0; index < pool->thread_count; index++) {
        pthread_join(pool->mailboxes[index].thread, NULL);
    }
    for (uint32_t index = 0; index < pool->layout.worker_count; index++) {
        ring_free(pool->mailboxes[index].ring);
        worker_free(pool->mailboxes[index].worker);
    }
    pthread_mutex_destroy(&pool->overflow_lock);
    layout_close(&pool->layout);
    memory_free(pool->mailboxes);
    memory_free(pool);
}
