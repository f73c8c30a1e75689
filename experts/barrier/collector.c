// Gathers rows for barriers.
#include "experts/barrier/collector.h"

#include "experts/barrier/keys.h"

void collector_open(Frame *frame, const Step *step, void *state)
{
    (void)step;
    ((Collector *)state)->parts = arena_zeroed(&frame->arena, frame->query->worker_count, sizeof(Rows *));
}

void collector_close(Frame *frame, void *state)
{
    for (uint32_t index = 0; index < frame->query->worker_count; index++) {
        rows_release(((Collector *)state)->parts[index]);
    }
}

Rows *collector_add(Worker *worker, const Step *step, const Message *message)
{
    Collector *collector = frame_state(message->frame, step);
    Rows **part = &collector->parts[partial_index(worker, step)];
    *part = *part ? *part : rows_new(worker);
    rows_append(*part, message, &step->live, NULL, message->count);
    return *part;
}

Message *collector_run(Worker *worker, const Step *step, Message *message)
{
    collector_add(worker, step, message);
    message_end(worker, message);
    return NULL;
}

Rows *collector_take(Frame *frame, const Step *step)
{
    Collector *collector = frame_state(frame, step);
    Rows *all = NULL;
    for (uint32_t index = 0; index < frame->query->worker_count; index++) {
        Rows *part = collector->parts[index];
        collector->parts[index] = NULL;
        if (all && part) {
            rows_append_all(all, part);
            rows_release(part);
        } else if (part) {
            all = part;
        }
    }
    return all;
}

uint32_t scope_count(const Frame *frame, const Step *step)
{
    if (!step->group) {
        return frame->scope_count;
    }
    const SharedKeys *groups = frame_state(frame, step->group);
    return atomic_load_explicit(&groups->count, memory_order_relaxed);
}

bool scope_entered(const Frame *frame, const Step *step, uint32_t scope)
{
    return !step->entry || scope_has_passed(frame, step->entry, scope);
}
