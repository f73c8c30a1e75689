// order(): sorts rows by their keys. Before a limit, each worker keeps only its best rows, and turns away those whose
// first key is worse than the last of them.
#include "experts/barrier/collector.h"
#include "experts/barrier/keys.h"
#include "experts/barrier/sort.h"
#include "experts/path.h"

enum { LEAST_SURPLUS = 64 };

typedef struct Sorting {
    Collector collector;
    Value *cutoffs; // by worker; absent until it has enough rows
} Sorting;

typedef struct Keyed {
    const Elements *elements;
    const Step *step;
    const Rows *rows;
} Keyed;

static int compare_plainly(const Elements *elements, Value left, Value right)
{
    if (left.type != right.type) {
        return left.type < right.type ? -1 : 1;
    }
    if (left.bits == right.bits || left.type == VALUE_ABSENT) {
        return 0;
    }
    if (!type_is_pointer(left.type)) {
        return left.bits < right.bits ? -1 : 1;
    }
    return value_order(elements, left, right);
}

static int compare_paths(const Elements *elements, const PathLink *left, const PathLink *right)
{
    int order = 0;
    for (; left && right && left != right; left = left->previous, right = right->previous) {
        int here = compare_plainly(elements, left->object, right->object);
        order = here ? here : order;
    }
    return !left == !right ? order : !right - !left;
}

// Rows that came in no fixed order are told apart by all they hold, so that ties fall the same way on every run.
static int break_tie(const Keyed *keyed, size_t left, size_t right)
{
    const Vector *columns = keyed->rows->columns;
    int order = 0;
    for (uint32_t slot = 0; !order && slot < keyed->rows->slot_count; slot++) {
        if (slot == SLOT_PATH) {
            order = compare_paths(keyed->elements, path_tip(columns, left), path_tip(columns, right));
        } else if (slot != SLOT_BULK) {
            order =
                compare_plainly(keyed->elements, vector_get(&columns[slot], left), vector_get(&columns[slot], right));
        }
    }
    return order;
}

static int compare_rows(const void *context, size_t left, size_t right)
{
    const Keyed *keyed = context;
    const Step *step = keyed->step;
    for (uint32_t by = 0; by < step->slot_count; by++) {
        const Vector *keys = &keyed->rows->columns[step->slots[by]];
        int order = sort_compare(keyed->elements, step->node->bys[by].ordering, vector_get(keys, left),
                                 vector_get(keys, right));
        if (order) {
            return order;
        }
    }
    return step->gate == GATE_OPEN ? break_tie(keyed, left, right) : 0;
}

// Gives the rows' numbers in order, or NULL if the query has failed.
static size_t *sorted_order(Worker *worker, const Step *step, const Rows *rows)
{
    if (rows->count > UINT32_MAX) {
        query_fail(worker->query, step, ERROR_LIMIT, "order() can sort at most %u rows", UINT32_MAX);
    }
    if (query_has_failed(worker->query) || !query_admits(worker->query, rows->count, 2 * sizeof(SortItem))) {
        return NULL;
    }
    const Vector *keys = &rows->columns[step->slots[0]];
    bool shuffles = sort_shuffles(step->node);
    SortItem *items = memory_allocate(rows->count * sizeof *items);
    for (size_t row = 0; row < rows->count; row++) {
        uint64_t prefix = keys->types ? 0 : sort_prefix(vector_get(keys, row), step->node->bys[0].ordering);
        items[row] =
            (SortItem){shuffles ? sort_random(worker) : prefix, columns_scope(rows->columns, row), (uint32_t)row};
    }
    sort_items(worker->query, items, rows->count, compare_rows, &(Keyed){&worker->graph->elements, step, rows});
    size_t *order = memory_allocate(rows->count * sizeof *order);
    for (size_t index = 0; index < rows->count; index++) {
        order[index] = items[index].row;
    }
    memory_free(items);
    return order;
}

static void open_order(Frame *frame, const Step *step, void *state)
{
    collector_open(frame, step, state);
    ((Sorting *)state)->cutoffs = arena_zeroed(&frame->arena, frame->query->worker_count, sizeof(Value));
}

static Message *run_order(Worker *worker, const Step *step, Message *message)
{
    Rows *rows = collector_add(worker, step, message);
    size_t top = (size_t)step->high;
    if (step->high >= 0 && is_unscoped(message->frame, step) && rows->count / 2 >= top &&
        rows->count - top >= LEAST_SURPLUS) {
        size_t *order = sorted_order(worker, step, rows);
        if (order) {
            Sorting *sorting = frame_state(message->frame, step);
            rows_rearrange(rows, order, top);
            sorting->cutoffs[partial_index(worker, step)] = vector_get(&rows->columns[step->slots[0]], top - 1);
            memory_free(order);
        }
    }
    message_end(worker, message);
    return NULL;
}

static bool rows_are_same(const Rows *rows, size_t left, size_t right)
{
    for (uint32_t slot = 0; slot < rows->slot_count; slot++) {
        if (slot != SLOT_BULK &&
            !key_same(vector_get(&rows->columns[slot], left), vector_get(&rows->columns[slot], right))) {
            return false;
        }
    }
    return true;
}

// Which equal rows were merged on their way here is a matter of timing, and would show in the order of what they yield.
static void merge_neighbors(Rows *rows)
{
    size_t *order = rows->order;
    size_t kept = 0;
    for (size_t index = 0; index < rows->count; index++) {
        if (kept && rows_are_same(rows, order[kept - 1], order[index])) {
            uint64_t *bulks = rows_bulks(rows);
            bulks[order[kept - 1]] = (uint64_t)bulk_add((int64_t)bulks[order[kept - 1]], (int64_t)bulks[order[index]]);
        } else {
            order[kept++] = order[index];
        }
    }
    rows->count = kept;
}

static void finish_order(Worker *worker, Frame *frame, const Step *step)
{
    Sorting *sorting = frame_state(frame, step);
    Rows *rows = collector_take(frame, step);
    memset(sorting->cutoffs, 0, worker->query->worker_count * sizeof *sorting->cutoffs);
    if (rows) {
        rows->order = sorted_order(worker, step, rows);
        if (rows->order && step->gate == GATE_OPEN && !rows->columns[SLOT_PATH].bits && !sort_shuffles(step->node)) {
            merge_neighbors(rows);
        }
        if (step->high >= 0 && is_unscoped(frame, step) && rows->count > (size_t)step->high) {
            rows->count = (size_t)step->high;
        }
    }
    rows_emit(worker, frame, step, rows);
}

static Message *run_cutoff(Worker *worker, const Step *step, Message *message)
{
    const Sorting *sorting = frame_state(message->frame, step->partner);
    Value cutoff = sorting->cutoffs[worker->index];
    if (cutoff.type == VALUE_ABSENT) {
        return message_forward(worker, message, step->next);
    }
    const Vector *keys = &message->columns[step->source];
    Ordering ordering = step->node->bys[0].ordering;
    uint8_t *restrict flags = worker->flags;
    uint32_t count = message->count;
    if (type_is_integer(cutoff.type) && vector_is(keys, cutoff.type)) {
        // Complementing both sides reverses their order.
        uint64_t flip = ordering == ORDER_DESCENDING ? UINT64_MAX : 0;
        const uint64_t *bits = keys->bits;
        for (uint32_t row = 0; row < count; row++) {
            flags[row] = (int64_t)(bits[row] ^ flip) <= (int64_t)(cutoff.bits ^ flip);
        }
    } else {
        for (uint32_t row = 0; row < count; row++) {
            flags[row] = sort_compare(&worker->graph->elements, ordering, vector_get(keys, row), cutoff) <= 0;
        }
    }
    return filter_finish(worker, step, message);
}

const Operator order_operator = {run_order, false, sizeof(Sorting), open_order, collector_close, finish_order};
const Operator cutoff_operator = {run_cutoff};
