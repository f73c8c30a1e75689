// Holds rows until the frame is quiet: barrier(), the end of a loop's level, a branch that must wait its turn, and the
// rows that an inject() goes in front of.
#include "experts/barrier/hold.h"

#include "base/compare.h"
#include "experts/barrier/collector.h"
#include "experts/path.h"

enum { FIRST_CAPACITY = 64, MOST_SPILLING_ROWS = 4 * 1024 * 1024 };

// Finds a part's rows by their contents. An entry is a row's number plus one.
typedef struct RowIndex {
    uint32_t *entries;
    size_t capacity;
} RowIndex;

typedef struct Hold {
    Collector collector;
    RowIndex *indexes; // by part
    int64_t level;
} Hold;

static void open_hold(Frame *frame, const Step *step, void *state)
{
    collector_open(frame, step, state);
    ((Hold *)state)->indexes = arena_zeroed(&frame->arena, frame->query->worker_count, sizeof(RowIndex));
}

static void clear_index(RowIndex *index, Budget *budget)
{
    array_release(index->entries, index->capacity, sizeof *index->entries, budget);
    *index = (RowIndex){0};
}

static void clear_indexes(Frame *frame, Hold *hold)
{
    for (uint32_t part = 0; part < frame->query->worker_count; part++) {
        clear_index(&hold->indexes[part], &frame->query->budget);
    }
}

static void close_hold(Frame *frame, void *state)
{
    collector_close(frame, state);
    clear_indexes(frame, state);
}

// The columns of some rows that tell one from another.
typedef struct Identity {
    const Vector *columns[MOST_SLOTS];
    uint32_t count;
} Identity;

static uint64_t row_hash(const Identity *identity, size_t row)
{
    uint64_t hash = 0;
    for (uint32_t index = 0; index < identity->count; index++) {
        hash = hash_mix(hash + identity->columns[index]->bits[row]);
    }
    return hash;
}

// Values that are equal but lie at different addresses stay apart, which costs only time.
static bool rows_are_alike(const Identity *identity, size_t left, size_t right)
{
    for (uint32_t index = 0; index < identity->count; index++) {
        const Vector *column = identity->columns[index];
        if (column->bits[left] != column->bits[right] || vector_type(column, left) != vector_type(column, right)) {
            return false;
        }
    }
    return true;
}

static uint32_t *find_entry(const RowIndex *index, const Identity *identity, size_t row)
{
    size_t mask = index->capacity - 1;
    size_t place = row_hash(identity, row) & mask;
    while (index->entries[place] && !rows_are_alike(identity, index->entries[place] - 1, row)) {
        place = (place + 1) & mask;
    }
    return &index->entries[place];
}

static void move_row(Rows *rows, size_t from, size_t to)
{
    for (uint32_t slot = 0; from != to && slot < rows->slot_count; slot++) {
        const Vector *column = &rows->columns[slot];
        if (column->bits) {
            column->bits[to] = column->bits[from];
        }
        if (column->types) {
            column->types[to] = column->types[from];
        }
    }
}

// Merges the rows from `first` on into those before them.
static void merge_rows(Rows *rows, RowIndex *index, size_t first)
{
    Identity identity;
    identity.count = 0;
    for (uint32_t slot = 0; slot < rows->slot_count; slot++) {
        identity.columns[identity.count] = &rows->columns[slot];
        identity.count += rows->columns[slot].bits && slot != SLOT_BULK;
    }
    if (2 * rows->count > index->capacity) {
        size_t capacity = FIRST_CAPACITY;
        while (capacity < 4 * rows->count) {
            capacity *= 2;
        }
        clear_index(index, rows->budget);
        *index = (RowIndex){memory_zeroed(capacity, sizeof *index->entries), capacity};
        budget_charge(rows->budget, (int64_t)(capacity * sizeof *index->entries));
        first = 0;
    }
    size_t kept = first;
    for (size_t row = first; row < rows->count; row++) {
        uint32_t *entry = find_entry(index, &identity, row);
        if (*entry) {
            uint64_t *bulks = rows->columns[SLOT_BULK].bits ? rows->columns[SLOT_BULK].bits : rows_bulks(rows);
            bulks[*entry - 1] = (uint64_t)bulk_add((int64_t)bulks[*entry - 1], (int64_t)bulks[row]);
        } else {
            move_row(rows, row, kept);
            *entry = (uint32_t)++kept;
        }
    }
    rows->count = kept;
}

static Message *run_hold(Worker *worker, const Step *step, Message *message)
{
    Hold *hold = frame_state(message->frame, step);
    uint32_t part = partial_index(worker, step);
    Rows *rows = collector_add(worker, step, message);
    if (step->merging && rows->count > 1 && rows->count < UINT32_MAX) {
        merge_rows(rows, &hold->indexes[part], rows->count - message->count);
    }
    if (step->spills && rows->count >= MOST_SPILLING_ROWS) {
        hold->collector.parts[part] = NULL;
        clear_index(&hold->indexes[part], rows->budget);
        rows_attach(worker, message, rows);
        return message;
    }
    message_end(worker, message);
    return NULL;
}

// A window closes at an exact row, so what it merges does not depend on how rows were batched.
static Message *run_window(Worker *worker, const Step *step, Message *message)
{
    Hold *hold = frame_state(message->frame, step);
    uint32_t part = partial_index(worker, step);
    Rows **rows = &hold->collector.parts[part];
    Cursor *cursor = &message->cursor;
    *rows = *rows ? *rows : rows_new(worker);
    while (cursor->row < message->count && (*rows)->count < (size_t)step->high) {
        size_t first = (*rows)->count;
        uint32_t count = 0;
        while (cursor->row < message->count && first + count < (size_t)step->high) {
            worker->selection[count++] = (Row)cursor->row++;
        }
        rows_append(*rows, message, &step->live, worker->selection, count);
        merge_rows(*rows, &hold->indexes[part], first);
    }
    Message *output = NULL;
    if ((*rows)->count == (size_t)step->high) {
        output = message_derive(worker, message);
        clear_index(&hold->indexes[part], (*rows)->budget);
        rows_attach(worker, output, *rows);
        *rows = NULL;
    }
    return worker_continue(worker, message, cursor->row < message->count, output);
}

static void finish_hold(Worker *worker, Frame *frame, const Step *step)
{
    Hold *hold = frame_state(frame, step);
    Rows *rows = collector_take(frame, step);
    clear_indexes(frame, hold);
    hold->level = rows ? hold->level + 1 : 0;
    if (rows && step->rewind) {
        frame->phase = step->rewind;
    }
    if (rows && step->sorted) {
        rows_order_by_scope(rows);
    }
    rows_emit(worker, frame, step, rows);
}

int64_t hold_level(const Frame *frame, const Step *hold)
{
    return ((const Hold *)frame_state(frame, hold))->level;
}

typedef struct Injection {
    Collector collector;
    bool done;
} Injection;

static Message *run_inject(Worker *worker, const Step *step, Message *message)
{
    // The row that a statement starts with is only there to be replaced.
    const Vector *values = &message->columns[SLOT_CURRENT];
    message->count = !values->bits || vector_is(values, VALUE_ABSENT) ? 0 : message->count;
    if (step->gate == GATE_OPEN || !message->count) {
        return message_forward(worker, message, step->next);
    }
    return collector_run(worker, step, message);
}

static void start_paths(Rows *rows)
{
    uint64_t *tips = rows_column(rows, SLOT_PATH, VALUE_INTERNAL);
    for (size_t row = 0; row < rows->count; row++) {
        tips[row] = path_extend(rows_arena(rows), NULL, vector_get(&rows->columns[SLOT_CURRENT], row)).bits;
    }
}

static void finish_inject(Worker *worker, Frame *frame, const Step *step)
{
    Injection *injection = frame_state(frame, step);
    const List *values = worker->query->parameters[step->parameter].value.list;
    Rows *rows = rows_new(worker);
    uint32_t scopes = injection->done ? 0 : scope_count(frame, step);
    scopes = query_admits(worker->query, (uint64_t)scopes * values->count, sizeof(Value)) ? scopes : 0;
    for (uint32_t scope = 0; scope < scopes; scope++) {
        for (size_t index = 0; index < values->count && scope_entered(frame, step, scope); index++) {
            rows_add_value(rows, scope, values->items[index]);
        }
    }
    injection->done |= rows->count > 0;
    if (rows->count && slots_have(&step->next->live, SLOT_PATH)) {
        start_paths(rows);
    }
    Rows *held = collector_take(frame, step);
    if (held) {
        rows_append_all(rows, held);
        rows_release(held);
    }
    rows_emit(worker, frame, step, rows);
}

const Operator hold_operator = {run_hold, false, sizeof(Hold), open_hold, close_hold, finish_hold};
const Operator window_operator = {run_window, true, sizeof(Hold), open_hold, close_hold, finish_hold};
const Operator inject_operator = {run_inject, false, sizeof(Injection), collector_open, collector_close, finish_inject};
