// limit(), range(), skip() and tail(). Rows come through a gate, in order, so plain counters do.
#include "experts/barrier/collector.h"

enum { TAIL_SURPLUS = 4096 };

typedef struct Range {
    Stop stop;
    int64_t *seen; // by scope
    size_t capacity;
} Range;

static void open_range(Frame *frame, const Step *step, void *state)
{
    (void)step;
    stop_open(&((Range *)state)->stop, frame);
}

static void close_range(Frame *frame, void *state)
{
    Range *range = state;
    array_release(range->seen, range->capacity, sizeof *range->seen, &frame->query->budget);
}

// Counts a row, and returns how many of its traversers lie within the range.
static int64_t admit(const Step *step, Range *range, uint32_t scope, int64_t bulk)
{
    int64_t before = range->seen[scope];
    int64_t after = range->seen[scope] = bulk_add(before, bulk);
    if (step->high < 0) {
        return before >= step->low ? bulk : after - step->low;
    }
    if (step->stopper == step && after - step->overshoot >= step->high) {
        stop_scope(&range->stop, scope);
    }
    return (after < step->high ? after : step->high) - (before > step->low ? before : step->low);
}

static Message *run_range(Worker *worker, const Step *step, Message *message)
{
    Range *range = frame_state(message->frame, step);
    range->seen = array_reserve(range->seen, &range->capacity, scope_count(message->frame, step), sizeof *range->seen,
                                &worker->query->budget);
    uint64_t *bulks = message->columns[SLOT_BULK].bits;
    for (uint32_t row = 0; row < message->count; row++) {
        int64_t admitted =
            admit(step, range, columns_scope(message->columns, row), columns_bulk(message->columns, row));
        worker->flags[row] = admitted > 0;
        if (bulks) {
            bulks[row] = (uint64_t)admitted;
        }
    }
    return filter_finish(worker, step, message);
}

static void finish_range(Worker *worker, Frame *frame, const Step *step)
{
    (void)worker;
    Range *range = frame_state(frame, step);
    if (range->seen) {
        memset(range->seen, 0, range->capacity * sizeof *range->seen);
        for (uint32_t scope = 0; scope < frame->scope_count; scope++) {
            atomic_store_explicit(&range->stop.done[scope], 0, memory_order_relaxed);
        }
        atomic_store_explicit(&range->stop.remaining, frame->scope_count, memory_order_relaxed);
    }
}

// Keeps the last traversers of each scope.
static void keep_tail(const Step *step, Rows *rows, uint32_t scopes)
{
    int64_t *taken = memory_zeroed(scopes, sizeof *taken);
    size_t *order = memory_allocate(rows->count * sizeof *order);
    uint64_t *bulks = rows->columns[SLOT_BULK].bits;
    size_t first = rows->count;
    for (size_t row = rows->count; row--;) {
        int64_t *count = &taken[columns_scope(rows->columns, row)];
        int64_t bulk = columns_bulk(rows->columns, row);
        bulk = bulk < step->high - *count ? bulk : step->high - *count;
        if (bulk > 0) {
            *count += bulk;
            order[--first] = row;
        }
        if (bulks) {
            bulks[row] = (uint64_t)bulk;
        }
    }
    rows_rearrange(rows, order + first, rows->count - first);
    memory_free(order);
    memory_free(taken);
}

static Message *run_tail(Worker *worker, const Step *step, Message *message)
{
    Rows *rows = collector_add(worker, step, message);
    if (is_unscoped(message->frame, step) && rows->count >= TAIL_SURPLUS && (int64_t)(rows->count / 2) > step->high) {
        keep_tail(step, rows, 1);
    }
    message_end(worker, message);
    return NULL;
}

static void finish_tail(Worker *worker, Frame *frame, const Step *step)
{
    Rows *rows = collector_take(frame, step);
    if (rows && rows->count) {
        keep_tail(step, rows, scope_count(frame, step));
    }
    rows_emit(worker, frame, step, rows);
}

const Operator range_operator = {run_range, false, sizeof(Range), open_range, close_range, finish_range};
const Operator tail_operator = {run_tail, false, sizeof(Collector), collector_open, collector_close, finish_tail};
