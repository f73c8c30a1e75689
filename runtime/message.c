// The life of messages, and the moving of rows between their columns.
#include "runtime/rows.h"
#include "runtime/sequence.h"
#include "runtime/worker.h"

Vector vector_typed(Worker *worker, ValueType type)
{
    return (Vector){.bits = worker_take_buffer(worker), .type = type};
}

Vector vector_mixed(Worker *worker)
{
    uint64_t *bits = worker_take_buffer(worker);
    return (Vector){.bits = bits, .types = (uint8_t *)(bits + worker->buffer_rows)};
}

Vector vector_filled(Worker *worker, Value value, uint32_t count)
{
    Vector vector = vector_typed(worker, value.type);
    words_fill(vector.bits, value.bits, count);
    return vector;
}

void vector_release(Worker *worker, Vector *vector)
{
    if (vector->bits) {
        worker_give_buffer(worker, vector->bits);
    }
    *vector = (Vector){0};
}

static Vector vector_like(Worker *worker, const Vector *source)
{
    return source->types ? vector_mixed(worker) : vector_typed(worker, source->type);
}

// The two may be one vector, if the rows ascend.
static void copy_rows(const Vector *target, const Vector *source, const Row *rows, uint32_t count)
{
    const uint64_t *from = source->bits;
    uint64_t *to = target->bits;
#pragma GCC unroll 4
    for (uint32_t index = 0; index < count; index++) {
        to[index] = from[rows[index]];
    }
    for (uint32_t index = 0; source->types && index < count; index++) {
        target->types[index] = source->types[rows[index]];
    }
}

// Steps take their fast path only on a column of one type, so it pays to notice when a mixed one has become so.
static void settle(Vector *vector, uint32_t count)
{
    if (vector->types && count && memcmp(vector->types, vector->types + 1, count - 1) == 0) {
        vector->type = (ValueType)vector->types[0];
        vector->types = NULL;
    }
}

Vector vector_gather(Worker *worker, const Vector *source, const Row *rows, uint32_t count)
{
    if (!source->bits) {
        return (Vector){0};
    }
    Vector vector = vector_like(worker, source);
    copy_rows(&vector, source, rows, count);
    settle(&vector, count);
    return vector;
}

Vector vector_slice(Worker *worker, const Vector *source, size_t first, uint32_t count)
{
    if (!source->bits) {
        return (Vector){0};
    }
    Vector vector = vector_like(worker, source);
    memcpy(vector.bits, source->bits + first, count * sizeof(uint64_t));
    if (source->types) {
        memcpy(vector.types, source->types + first, count);
    }
    settle(&vector, count);
    return vector;
}

static size_t message_size(uint32_t slot_count)
{
    return sizeof(Message) + slot_count * sizeof(Vector);
}

static Message *allocate(Worker *worker, Frame *frame)
{
    size_t size = message_size(worker->slot_count);
    Message *message = memory_allocate(size);
    memset(message, 0, size);
    worker->charge += (int64_t)size;
    message->frame = frame;
    message->passed = UINT32_MAX;
    return message;
}

Message *message_new(Worker *worker, Frame *frame)
{
    Message *message = allocate(worker, frame);
    message->credit = frame_issue_credit(frame);
    return message;
}

static Message *offspring(Worker *worker, Message *input)
{
    if (input->credit < 2) {
        input->credit += frame_issue_credit(input->frame);
    }
    Message *message = allocate(worker, input->frame);
    message->credit = input->credit / 2;
    input->credit -= message->credit;
    message->step = input->step;
    message->heap = heap_retain(input->heap);
    return message;
}

Message *message_derive(Worker *worker, Message *input)
{
    Message *output = offspring(worker, input);
    if (input->listed) {
        sequence_insert_before(output, input);
    }
    return output;
}

void message_detach(Worker *worker, Message *message)
{
    if (message->listed) {
        sequence_remove(worker, message);
    }
    frame_return_credit(worker, message->frame, message->credit);
}

void message_free(Worker *worker, Message *message, uint32_t slot_count)
{
    for (uint32_t slot = 0; slot < slot_count; slot++) {
        vector_release(worker, &message->columns[slot]);
    }
    heap_release(message->heap);
    worker->charge -= (int64_t)message_size(slot_count);
    memory_free(message);
}

void message_end(Worker *worker, Message *message)
{
    if (message->child) {
        frame_free(message->child);
    }
    rows_release(message->drain);
    message_detach(worker, message);
    message_free(worker, message, worker->slot_count);
}

Message *message_forward(Worker *worker, Message *message, const Step *next)
{
    if (!message->count) {
        message_end(worker, message);
        return NULL;
    }
    const Step *from = message->step;
    message->from = from;
    message->step = next;
    message->cursor = (Cursor){0};
    if (!message->listed) {
        if (next->ordered) {
            sequence_append(message);
        }
    } else if (!next->ordered) {
        sequence_remove(worker, message);
    } else if (from && from->gate == GATE_IN_ORDER) {
        sequence_pass(worker, message, from);
    }
    return message;
}

void message_put(Worker *worker, Message *message, Slot slot, Vector vector)
{
    vector_release(worker, &message->columns[slot]);
    settle(&vector, message->count);
    message->columns[slot] = vector;
}

// After an expansion many rows have few parents, which often agree, as the rows of one scope or one start do.
static bool is_constant(const Vector *vector, const Row *rows, uint32_t count)
{
    return count && !vector->types && words_are_equal(vector->bits + rows[0], rows[count - 1] - rows[0] + 1U);
}

void message_gather(Worker *worker, Message *output, const Message *input, const Row *rows, const Step *next)
{
    for (uint32_t slot = 0; slot < worker->slot_count; slot++) {
        if (input->columns[slot].bits && !output->columns[slot].bits && slots_have(&next->live, (Slot)slot)) {
            const Vector *column = &input->columns[slot];
            output->columns[slot] = is_constant(column, rows, output->count)
                                        ? vector_filled(worker, vector_get(column, rows[0]), output->count)
                                        : vector_gather(worker, column, rows, output->count);
        }
    }
}

void message_copy(Worker *worker, Message *output, const Message *input, uint32_t first, const Step *next)
{
    for (uint32_t slot = 0; slot < worker->slot_count; slot++) {
        if (slots_have(&next->live, (Slot)slot)) {
            output->columns[slot] = vector_slice(worker, &input->columns[slot], first, output->count);
        }
    }
}

void message_narrow(Worker *worker, Message *message, const Row *rows, uint32_t count, const Step *next)
{
    if (count == message->count) {
        return;
    }
    for (uint32_t slot = 0; slot < worker->slot_count; slot++) {
        Vector *vector = &message->columns[slot];
        if (vector->bits && slots_have(&next->live, (Slot)slot)) {
            bool in_place = !vector->types && words_are_equal(vector->bits, message->count);
            copy_rows(vector, vector, rows, in_place ? 0 : count);
            settle(vector, count);
        } else {
            vector_release(worker, vector);
        }
    }
    message->count = count;
}

uint64_t *message_bulks(Worker *worker, Message *message)
{
    Vector *bulks = &message->columns[SLOT_BULK];
    if (!bulks->bits) {
        *bulks = vector_filled(worker, value_long(1), message->count);
    }
    return bulks->bits;
}

Arena *message_arena(Worker *worker, Message *message)
{
    return heap_arena(&message->heap, &worker->query->budget);
}

static Message *later_part(Worker *worker, Message *message, uint32_t first, uint32_t count)
{
    Message *part = offspring(worker, message);
    part->count = count;
    message_copy(worker, part, message, first, message->step);
    if (message->listed) {
        sequence_insert_after(message, part);
    }
    return part;
}

Message *message_split(Worker *worker, Message *message)
{
    Cursor *cursor = &message->cursor;
    if (message->child) {
        return NULL;
    }
    if (message->count - cursor->row >= 2) {
        uint32_t middle = cursor->row + (message->count - cursor->row) / 2;
        Message *part = later_part(worker, message, middle, message->count - middle);
        message->count = middle;
        return part;
    }
    if (!cursor->end || cursor->end - cursor->offset < 2 * (uint64_t)cursor->grain) {
        return NULL;
    }
    Message *part = later_part(worker, message, cursor->row, message->count - cursor->row);
    part->drain = rows_retain(message->drain);
    part->cursor = *cursor;
    part->cursor.row = 0;
    cursor->end = part->cursor.offset = cursor->offset + (cursor->end - cursor->offset) / 2;
    return part;
}
