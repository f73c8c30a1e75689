// Growing columns for barriers.
#include "runtime/rows.h"

#include "runtime/sequence.h"
#include "runtime/worker.h"

enum { FIRST_CAPACITY = 8 };

Rows *rows_new(Worker *worker)
{
    size_t size = sizeof(Rows) + worker->slot_count * sizeof(Vector);
    Rows *rows = memory_allocate(size);
    memset(rows, 0, size);
    atomic_init(&rows->references, 1);
    rows->budget = &worker->query->budget;
    rows->slot_count = worker->slot_count;
    return rows;
}

Rows *rows_retain(Rows *rows)
{
    if (rows) {
        atomic_fetch_add_explicit(&rows->references, 1, memory_order_relaxed);
    }
    return rows;
}

static void free_column(const Rows *rows, Vector *column)
{
    if (column->bits) {
        budget_charge(rows->budget, -(int64_t)(rows->capacity * BYTES_PER_VALUE));
        memory_free(column->bits);
        memory_free(column->types);
    }
}

void rows_release(Rows *rows)
{
    if (!rows || atomic_fetch_sub_explicit(&rows->references, 1, memory_order_acq_rel) != 1) {
        return;
    }
    for (uint32_t slot = 0; slot < rows->slot_count; slot++) {
        free_column(rows, &rows->columns[slot]);
    }
    heap_release(rows->heap);
    memory_free(rows->order);
    memory_free(rows);
}

static void reserve(Rows *rows, size_t more)
{
    if (rows->count + more <= rows->capacity) {
        return;
    }
    size_t capacity = rows->capacity ? rows->capacity * 2 : FIRST_CAPACITY;
    capacity = capacity < rows->count + more ? rows->count + more : capacity;
    for (uint32_t slot = 0; slot < rows->slot_count; slot++) {
        Vector *column = &rows->columns[slot];
        if (column->bits) {
            budget_charge(rows->budget, (int64_t)((capacity - rows->capacity) * BYTES_PER_VALUE));
            column->bits = memory_resize(column->bits, capacity * sizeof(uint64_t));
            column->types = column->types ? memory_resize(column->types, capacity) : NULL;
        }
    }
    rows->capacity = capacity;
}

// What a message means by having no such column.
static Value missing_value(uint32_t slot)
{
    if (slot == SLOT_BULK || slot == SLOT_SCOPE) {
        return value_long(slot == SLOT_BULK);
    }
    return value_absent();
}

// Readies a column for values of `type`, or of any type if `mixed`.
static Vector *prepare(Rows *rows, uint32_t slot, ValueType type, bool mixed)
{
    Vector *column = &rows->columns[slot];
    if (!column->bits) {
        Value missing = missing_value(slot);
        budget_charge(rows->budget, (int64_t)(rows->capacity * BYTES_PER_VALUE));
        column->bits = memory_allocate(rows->capacity * sizeof(uint64_t));
        column->type = rows->count ? missing.type : type;
        for (size_t row = 0; row < rows->count; row++) {
            column->bits[row] = missing.bits;
        }
    }
    if (!column->types && (mixed || column->type != type)) {
        column->types = memory_allocate(rows->capacity);
        memset(column->types, (int)column->type, rows->count);
    }
    return column;
}

static void fill_column(Rows *rows, uint32_t slot, Value value, size_t count)
{
    Vector *column = prepare(rows, slot, value.type, false);
    for (size_t index = 0; index < count; index++) {
        column->bits[rows->count + index] = value.bits;
    }
    if (column->types) {
        memset(column->types + rows->count, (int)value.type, count);
    }
}

static void append_column(Rows *rows, uint32_t slot, const Vector *source, const Row *selection, size_t count)
{
    Vector *column = prepare(rows, slot, source->type, source->types);
    uint64_t *bits = column->bits + rows->count;
    if (selection) {
        for (size_t index = 0; index < count; index++) {
            bits[index] = source->bits[selection[index]];
        }
    } else {
        memcpy(bits, source->bits, count * sizeof *bits);
    }
    for (size_t index = 0; column->types && index < count; index++) {
        column->types[rows->count + index] = (uint8_t)vector_type(source, selection ? selection[index] : index);
    }
}

static void append_columns(Rows *rows, const Vector *columns, Heap *heap, const SlotSet *live, const Row *selection,
                           size_t count)
{
    if (!count) {
        return;
    }
    reserve(rows, count);
    bool points = false;
    for (uint32_t slot = 0; slot < rows->slot_count; slot++) {
        if (columns[slot].bits && (!live || slots_have(live, (Slot)slot))) {
            append_column(rows, slot, &columns[slot], selection, count);
            points |= vector_may_point(&columns[slot]);
        } else if (rows->columns[slot].bits) {
            fill_column(rows, slot, missing_value(slot), count);
        }
    }
    if (points) {
        heap_keep(&rows->heap, heap, rows->budget);
    }
    rows->count += count;
}

void rows_append(Rows *rows, const Message *message, const SlotSet *live, const Row *selection, uint32_t count)
{
    append_columns(rows, message->columns, message->heap, live, selection, count);
}

void rows_append_all(Rows *rows, const Rows *other)
{
    append_columns(rows, other->columns, other->heap, NULL, NULL, other->count);
}

void rows_add_value(Rows *rows, uint32_t scope, Value value)
{
    reserve(rows, 1);
    fill_column(rows, SLOT_CURRENT, value, 1);
    if (scope || rows->columns[SLOT_SCOPE].bits) {
        fill_column(rows, SLOT_SCOPE, value_long(scope), 1);
    }
    rows->count++;
}

void rows_add_bulked(Rows *rows, const Vector *values, const Vector *bulks, size_t count)
{
    reserve(rows, count);
    append_column(rows, SLOT_CURRENT, values, NULL, count);
    append_column(rows, SLOT_BULK, bulks, NULL, count);
    rows->count += count;
}

static void copy_ordered(const Vector *target, const Vector *source, const size_t *order, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        target->bits[index] = source->bits[order[index]];
    }
    for (size_t index = 0; source->types && index < count; index++) {
        target->types[index] = source->types[order[index]];
    }
}

void rows_rearrange(Rows *rows, const size_t *order, size_t count)
{
    for (uint32_t slot = 0; slot < rows->slot_count; slot++) {
        Vector *column = &rows->columns[slot];
        if (column->bits) {
            Vector moved = {memory_allocate(rows->capacity * sizeof(uint64_t)),
                            column->types ? memory_allocate(rows->capacity) : NULL, column->type};
            copy_ordered(&moved, column, order, count);
            memory_free(column->bits);
            memory_free(column->types);
            *column = moved;
        }
    }
    rows->count = count;
}

uint64_t *rows_bulks(Rows *rows)
{
    return prepare(rows, SLOT_BULK, VALUE_LONG, false)->bits;
}

uint64_t *rows_column(Rows *rows, Slot slot, ValueType type)
{
    Vector *column = prepare(rows, slot, missing_value(slot).type, false);
    column->type = type;
    return column->bits;
}

void rows_order_by_scope(Rows *rows)
{
    const uint64_t *scopes = rows->columns[SLOT_SCOPE].bits;
    uint64_t largest = 0;
    bool ascending = true;
    for (size_t row = 0; scopes && row < rows->count; row++) {
        ascending &= scopes[row] >= largest;
        largest = scopes[row] > largest ? scopes[row] : largest;
    }
    if (ascending) {
        return;
    }
    size_t *starts = memory_zeroed(largest + 2, sizeof *starts);
    for (size_t row = 0; row < rows->count; row++) {
        starts[scopes[row] + 1]++;
    }
    for (uint64_t scope = 0; scope < largest; scope++) {
        starts[scope + 1] += starts[scope];
    }
    rows->order = memory_allocate(rows->count * sizeof *rows->order);
    for (size_t row = 0; row < rows->count; row++) {
        rows->order[starts[scopes[row]]++] = row;
    }
    memory_free(starts);
}

Arena *rows_arena(Rows *rows)
{
    return heap_arena(&rows->heap, rows->budget);
}

void rows_copy_out(Worker *worker, const Rows *rows, size_t first, uint32_t count, const SlotSet *live, Message *output)
{
    output->count = count;
    for (uint32_t slot = 0; slot < rows->slot_count; slot++) {
        const Vector *column = &rows->columns[slot];
        if (!column->bits || !slots_have(live, (Slot)slot)) {
            continue;
        }
        if (rows->order) {
            Vector vector = column->types ? vector_mixed(worker) : vector_typed(worker, column->type);
            copy_ordered(&vector, column, rows->order + first, count);
            message_put(worker, output, (Slot)slot, vector);
        } else {
            message_put(worker, output, (Slot)slot, vector_slice(worker, column, first, count));
        }
    }
    heap_keep(&output->heap, rows->heap, rows->budget);
}

void rows_attach(Worker *worker, Message *message, Rows *rows)
{
    message->drain = rows;
    message->count = 0;
    message->cursor = (Cursor){.end = rows->count, .grain = (worker->rows + 1) / 2};
}

void rows_emit(Worker *worker, Frame *frame, const Step *step, Rows *rows)
{
    if (!rows || !rows->count) {
        rows_release(rows);
        return;
    }
    Message *message = message_new(worker, frame);
    message->step = step;
    rows_attach(worker, message, rows);
    if (step->next->ordered) {
        sequence_append(message);
    }
    worker_push(worker, message);
}

Message *rows_drain(Worker *worker, Message *message)
{
    Cursor *cursor = &message->cursor;
    const Step *next = message->step->next;
    uint32_t room = worker_room(worker, message);
    uint32_t count = cursor->end - cursor->offset < room ? (uint32_t)(cursor->end - cursor->offset) : room;
    Message *output = message_derive(worker, message);
    // These rows did not come through their step's gate in turn, so they must not count as having passed it.
    const Step *from = output->step;
    output->step = NULL;
    rows_copy_out(worker, message->drain, cursor->offset, count, &next->live, output);
    cursor->offset += count;
    message_forward(worker, output, next)->from = from;
    return worker_continue(worker, message, cursor->offset < cursor->end, output);
}
