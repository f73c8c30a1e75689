// Runs messages depth first, and gives work away when other workers have none.
#include "runtime/worker.h"

#include "runtime/pool.h"
#include "runtime/rows.h"
#include "runtime/sequence.h"

enum {
    MOST_SPARE_BUFFERS = 128,
    SCRATCH_SLACK = 32, // kernels may write a vector's width past their last row
    CHARGE_BATCH = 64 * 1024,
    STEPS_PER_CHECK = 4,
    FIRST_QUOTA = 16,
    MOST_SKIPPED = 4,
};

static size_t buffer_size(const Worker *worker)
{
    return (worker->buffer_rows + SCRATCH_SLACK) * BYTES_PER_VALUE;
}

Worker *worker_new(Pool *pool, uint32_t index)
{
    Worker *worker = memory_aligned(sizeof *worker);
    size_t rows = (size_t)pool->settings.message_rows;
    worker->pool = pool;
    worker->index = index;
    worker->buffer_rows = (uint32_t)rows;
    worker->selection = memory_allocate((rows + SCRATCH_SLACK) * sizeof(Row));
    worker->parents = memory_allocate((rows + SCRATCH_SLACK) * sizeof(Row));
    worker->flags = memory_allocate(rows + SCRATCH_SLACK);
    worker->words = memory_allocate((rows + SCRATCH_SLACK) * SCRATCH_BYTES_PER_ROW);
    worker->random = (uint64_t)clock_nanoseconds() + index;
    return worker;
}

void worker_free(Worker *worker)
{
    while (worker->spare) {
        memory_free(worker_take_buffer(worker));
    }
    memory_free(worker->selection);
    memory_free(worker->parents);
    memory_free(worker->flags);
    memory_free(worker->words);
    memory_free(worker);
}

uint64_t *worker_take_buffer(Worker *worker)
{
    worker->charge += (int64_t)buffer_size(worker);
    void *buffer = worker->spare;
    if (!buffer) {
        return memory_allocate(buffer_size(worker));
    }
    memcpy(&worker->spare, buffer, sizeof worker->spare);
    worker->spare_count--;
    return buffer;
}

void worker_give_buffer(Worker *worker, uint64_t *buffer)
{
    worker->charge -= (int64_t)buffer_size(worker);
    if (worker->spare_count == MOST_SPARE_BUFFERS) {
        memory_free(buffer);
        return;
    }
    memcpy(buffer, &worker->spare, sizeof worker->spare);
    worker->spare = buffer;
    worker->spare_count++;
}

void worker_enter(Worker *worker, Query *query)
{
    query_enter(query);
    worker->query = query;
    worker->graph = query->graph;
    worker->slot_count = query->plan->slot_count;
    worker->rows = query->rows;
    worker->charge = 0;
}

static void settle_charge(Worker *worker)
{
    budget_charge(&worker->query->budget, worker->charge);
    worker->charge = 0;
}

void worker_leave(Worker *worker)
{
    settle_charge(worker);
    query_leave(worker->query);
    worker->query = NULL;
}

void worker_push(Worker *worker, Message *message)
{
    message->above = NULL;
    message->below = worker->top;
    *(worker->top ? &worker->top->above : &worker->bottom) = message;
    worker->top = message;
}

static Message *pop(Worker *worker)
{
    Message *message = worker->top;
    if (message) {
        worker->top = message->below;
        *(worker->top ? &worker->top->above : &worker->bottom) = NULL;
    }
    return message;
}

Message *worker_take_stack(Worker *worker)
{
    Message *top = worker->top;
    worker->top = worker->bottom = NULL;
    return top;
}

void worker_give_stack(Worker *worker, Message *top)
{
    worker->top = worker->bottom = top;
    while (worker->bottom->below) {
        worker->bottom = worker->bottom->below;
    }
}

static bool is_resumable(const Worker *worker, const Message *message)
{
    return message->drain || worker->query->operators[message->step->kind]->resumable;
}

static void send_alone(Worker *worker, Message *message)
{
    message->above = message->below = NULL;
    pool_share(worker->pool, worker->index, message);
}

static bool share_half(Worker *worker, Message *message)
{
    Message *half = is_resumable(worker, message) ? message_split(worker, message) : NULL;
    if (half) {
        send_alone(worker, half);
    }
    return half;
}

// The bottom of the stack is the oldest work, and so usually the largest. What stands at a gate would only wait there.
static void share(Worker *worker)
{
    Message *oldest = worker->bottom;
    for (int skipped = 0; oldest->step->gate != GATE_OPEN && !oldest->drain; skipped++) {
        oldest = oldest->above;
        if (!oldest || skipped == MOST_SKIPPED) {
            return;
        }
    }
    if (!share_half(worker, oldest)) {
        *(oldest->above ? &oldest->above->below : &worker->top) = oldest->below;
        *(oldest->below ? &oldest->below->above : &worker->bottom) = oldest->above;
        send_alone(worker, oldest);
    }
}

static bool should_share(const Worker *worker)
{
    return pool_is_hungry(worker->pool) && worker->index < worker->pool->layout.worker_count &&
           !sequence_is_crowded(worker->query);
}

uint32_t worker_room(const Worker *worker, Message *input)
{
    if (!input->step->stopper && !(input->drain && input->step->next->stopper)) {
        return worker->rows;
    }
    uint32_t quota = input->cursor.quota ? input->cursor.quota * 4 : FIRST_QUOTA * input->frame->scope_count;
    input->cursor.quota = quota < worker->rows ? quota : worker->rows;
    return input->cursor.quota;
}

Message *worker_continue(Worker *worker, Message *input, bool has_more, Message *output)
{
    if (!has_more) {
        message_end(worker, input);
        return output;
    }
    // With nothing older to give away, the input is halved. A hub cannot be, so its edges leave as they are made.
    bool shares = !worker->top && (input->step->gate == GATE_OPEN || input->drain) && should_share(worker);
    if (shares && !share_half(worker, input) && output) {
        send_alone(worker, output);
        return input;
    }
    if (!output) {
        return input;
    }
    worker_push(worker, input);
    return output;
}

static Message *run_profiled(Worker *worker, Message *message)
{
    Query *query = worker->query;
    const Step *step = message->step;
    // Rows count for the step that sent them. The last step of a program sends none, so it counts those it gets.
    if (message->from) {
        profile_rows(query, message->from, message);
        message->from = NULL;
    }
    if (step == message->frame->program->last) {
        profile_rows(query, step, message);
    }
    int64_t start = clock_nanoseconds();
    message = message->drain ? rows_drain(worker, message) : query->operators[step->kind]->run(worker, step, message);
    profile_time(query, worker, step, clock_nanoseconds() - start);
    return message;
}

static Message *run_step(Worker *worker, Message *message)
{
    Query *query = worker->query;
    const Step *step = message->step;
    if (query_has_failed(query) || frame_has_stopped(message->frame, message->drain ? step->next : step)) {
        message_end(worker, message);
        return NULL;
    }
    if (atomic_load_explicit(&query->congested, memory_order_relaxed) && query_pause(query, message)) {
        return NULL;
    }
    if (message->listed && !sequence_admit(message, is_resumable(worker, message))) {
        return NULL;
    }
    if (query->profile) {
        return run_profiled(worker, message);
    }
    return message->drain ? rows_drain(worker, message) : query->operators[step->kind]->run(worker, step, message);
}

bool worker_run(Worker *worker, int64_t until)
{
    Message *message = NULL;
    for (uint32_t steps = 1; message || (message = pop(worker)); steps++) {
        if (worker->top && should_share(worker)) {
            share(worker);
        }
        message = run_step(worker, message);
        while (worker->quiet) {
            Frame *frame = worker->quiet;
            worker->quiet = frame->next_quiet;
            frame_advance(worker, frame);
        }
        if (worker->charge > CHARGE_BATCH || worker->charge < -CHARGE_BATCH) {
            settle_charge(worker);
        }
        if (steps % STEPS_PER_CHECK == 0 && (message || worker->top)) {
            int64_t now = clock_nanoseconds();
            query_check(worker->query, now);
            if (now >= until) {
                if (message) {
                    worker_push(worker, message);
                }
                return false;
            }
        }
    }
    return true;
}
