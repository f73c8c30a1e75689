// A statement's start, its failures, and the hand-over of its results to the caller.
#include "runtime/pool.h"
#include "runtime/worker.h"

// Messages of results that may wait for the reader before the query is paused.
enum { MOST_RESULTS = 32 };

#define LONGEST_TIMEOUT_MS INT64_C(1000000000000)

static void queue_add(Queue *queue, Message *message)
{
    message->below = NULL;
    message->above = queue->last;
    *(queue->last ? &queue->last->below : &queue->first) = message;
    queue->last = message;
    queue->length++;
}

static Message *queue_take(Queue *queue)
{
    Message *message = queue->first;
    if (message) {
        queue->first = message->below;
        queue->last = queue->first ? queue->last : NULL;
        queue->length--;
    }
    return message;
}

void query_open(Query *query, Pool *pool)
{
    const Settings *settings = &pool->settings;
    int64_t rows = settings->message_bytes / (BYTES_PER_VALUE * (int64_t)query->plan->widest);
    rows = rows < settings->message_rows ? rows : settings->message_rows;
    query->rows = rows ? (uint32_t)rows : 1;
    query->pool = pool;
    query->worker_count = pool->layout.worker_count + 1;
    query->budget.limit = settings->query_memory;
    // A statement may ask for less time than the setting gives it, and not for more.
    int64_t asked = query->plan->timeout_milliseconds;
    bool shorter = asked > 0 && asked < (settings->timeout_ms ? settings->timeout_ms : LONGEST_TIMEOUT_MS);
    query->timeout_ms = shorter ? asked : settings->timeout_ms;
    query->deadline = query->timeout_ms ? clock_nanoseconds() + query->timeout_ms * 1000000 : 0;
    pthread_mutex_init(&query->lock, NULL);
    pthread_cond_init(&query->changed, NULL);
}

void query_start(Query *query, Worker *caller)
{
    query_enter(query);
    worker_enter(caller, query);
    Message *start = message_new(caller, frame_new(query, &query->plan->program, NULL));
    start->count = 1;
    worker_push(caller, message_forward(caller, start, query->plan->program.first));
    int64_t patience = query->pool->settings.caller_microseconds * 1000;
    if (!patience || !worker_run(caller, clock_nanoseconds() + patience)) {
        pool_submit(query->pool, worker_take_stack(caller));
    }
    worker_leave(caller);
}

// Called with the lock held.
static void resume(Query *query)
{
    atomic_store_explicit(&query->congested, false, memory_order_relaxed);
    if (query->paused.first) {
        pool_submit(query->pool, query->paused.first);
        query->paused = (Queue){0};
    }
}

Message *query_next(Query *query, Worker *caller)
{
    // The caller's worker has freed the messages that it read.
    budget_charge(&query->budget, caller->charge);
    caller->charge = 0;
    pthread_mutex_lock(&query->lock);
    while (!query->results.first && !query->finished) {
        pthread_cond_wait(&query->changed, &query->lock);
    }
    Message *message = queue_take(&query->results);
    if (query->results.length <= MOST_RESULTS / 2) {
        resume(query);
    }
    pthread_mutex_unlock(&query->lock);
    return message;
}

void query_stop(Query *query, Worker *caller)
{
    atomic_store_explicit(&query->failed, true, memory_order_relaxed);
    for (Message *message = query_next(query, caller); message; message = query_next(query, caller)) {
        message_free(caller, message, query->plan->slot_count);
    }
}

void query_close(Query *query)
{
    pthread_cond_destroy(&query->changed);
    pthread_mutex_destroy(&query->lock);
}

bool query_fail(Query *query, const Step *step, ErrorCode code, const char *format, ...)
{
    pthread_mutex_lock(&query->lock);
    if (query->error.code == ERROR_NONE) {
        va_list arguments;
        va_start(arguments, format);
        Span span = step && step->node ? query->call_spans[step->node->call_number] : (Span){0};
        error_set_list(&query->error, code, span, format, arguments);
        va_end(arguments);
        atomic_store_explicit(&query->failed, true, memory_order_relaxed);
    }
    pthread_mutex_unlock(&query->lock);
    return false;
}

static bool fail_for_memory(Query *query)
{
    return query_fail(query, NULL, ERROR_MEMORY,
                      "the statement needs more than its memory budget of %.6g MiB (the setting query_memory)",
                      (double)query->budget.limit / (1024 * 1024));
}

bool query_check(Query *query, int64_t now)
{
    if (query_has_failed(query)) {
        return false;
    }
    if (atomic_load_explicit(query->cancelled, memory_order_relaxed)) {
        return query_fail(query, NULL, ERROR_CANCELLED, "the statement was cancelled");
    }
    if (query->deadline && now > query->deadline) {
        return query_fail(query, NULL, ERROR_DEADLINE, "the statement ran past its deadline of %lld ms",
                          (long long)query->timeout_ms);
    }
    return !budget_exceeded(&query->budget) || fail_for_memory(query);
}

bool query_admits(Query *query, uint64_t count, size_t size)
{
    return budget_admits(&query->budget, count, size) || fail_for_memory(query);
}

void query_enter(Query *query)
{
    atomic_fetch_add_explicit(&query->holders, 1, memory_order_relaxed);
}

void query_leave(Query *query)
{
    if (atomic_fetch_sub_explicit(&query->holders, 1, memory_order_acq_rel) == 1) {
        pthread_mutex_lock(&query->lock);
        query->finished = true;
        pthread_cond_signal(&query->changed);
        pthread_mutex_unlock(&query->lock);
    }
}

void query_deliver(Worker *worker, Message *message)
{
    Query *query = worker->query;
    if (query->discards_rows) {
        message_end(worker, message);
        return;
    }
    // The next message may enter the gate as soon as this one has lost its position, but it then waits for the lock.
    pthread_mutex_lock(&query->lock);
    message_detach(worker, message);
    queue_add(&query->results, message);
    if (query->results.length >= MOST_RESULTS) {
        atomic_store_explicit(&query->congested, true, memory_order_relaxed);
    }
    pthread_cond_signal(&query->changed);
    pthread_mutex_unlock(&query->lock);
}

bool query_pause(Query *query, Message *message)
{
    pthread_mutex_lock(&query->lock);
    bool congested = atomic_load_explicit(&query->congested, memory_order_relaxed);
    if (congested) {
        queue_add(&query->paused, message);
    }
    pthread_mutex_unlock(&query->lock);
    return congested;
}

void profile_rows(Query *query, const Step *step, const Message *message)
{
    int64_t rows = 0;
    for (uint32_t row = 0; row < message->count; row++) {
        rows = bulk_add(rows, columns_bulk(message->columns, row));
    }
    StepProfile *profile = &query->profile[step->number];
    int64_t before = atomic_load_explicit(&profile->rows, memory_order_relaxed);
    while (!atomic_compare_exchange_weak(&profile->rows, &before, bulk_add(before, rows))) {
    }
    atomic_fetch_add_explicit(&profile->messages, 1, memory_order_relaxed);
}

void profile_time(Query *query, const Worker *worker, const Step *step, int64_t nanoseconds)
{
    StepProfile *profile = &query->profile[step->number];
    atomic_fetch_add_explicit(&profile->nanoseconds, nanoseconds, memory_order_relaxed);
    atomic_fetch_or_explicit(&profile->workers[worker->index / 64], UINT64_C(1) << (worker->index % 64),
                             memory_order_relaxed);
}
