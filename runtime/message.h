// A message: a bounded batch of traversers for one step, stored by column.
#pragma once

#include "parser/plan.h"
#include "runtime/heap.h"

typedef struct Frame Frame;
typedef struct Rows Rows;
typedef struct Worker Worker;

typedef uint16_t Row; // a row's number in its message

enum { BYTES_PER_VALUE = sizeof(uint64_t) + 1 }; // its bits and its type

// One column. Without `bits` every value is absent.
typedef struct Vector {
    uint64_t *bits;
    uint8_t *types; // one for each row if they differ, or else NULL
    ValueType type;
} Vector;

// How far a resumable step has come with a message.
typedef struct Cursor {
    uint32_t row, part;
    uint64_t offset;
    uint64_t end;   // if not zero, the work for `row` is the range from `offset` to here, and can be shared
    uint32_t grain; // the least of that range that is worth sharing
    uint32_t quota; // the size of the last output
    const void *data;
} Cursor;

typedef struct Message Message;
struct Message {
    Frame *frame;
    const Step *step;
    const Step *from; // the step that sent it, until it is first run
    uint64_t credit;
    Message *above, *below; // in a worker's stack, or a queue

    // Its position: see sequence.h.
    Message *earlier, *later;
    uint32_t passed;
    bool listed, waiting;
    Message *stalled; // messages of its child frame that wait for the backlog before it to clear

    Cursor cursor;
    Frame *child; // the finished frame whose results it has come back for
    Rows *drain;  // if set, it has no rows of its own, and hands out a range of these
    Heap *heap;   // keeps alive what its values point to
    uint32_t count;
    Vector columns[];
};

static inline ValueType vector_type(const Vector *vector, size_t row)
{
    return vector->types ? (ValueType)vector->types[row] : vector->type;
}

static inline Value vector_get(const Vector *vector, size_t row)
{
    return vector->bits ? value_of(vector_type(vector, row), vector->bits[row]) : value_absent();
}

// For a vector that has `types`.
static inline void vector_set(const Vector *vector, size_t row, Value value)
{
    vector->bits[row] = value.bits;
    vector->types[row] = (uint8_t)value.type;
}

static inline bool vector_is(const Vector *vector, ValueType type)
{
    return vector->bits && !vector->types && vector->type == type;
}

static inline bool vector_may_point(const Vector *vector)
{
    return vector->bits && (vector->types || type_is_pointer(vector->type));
}

static inline int64_t columns_bulk(const Vector *columns, size_t row)
{
    return columns[SLOT_BULK].bits ? (int64_t)columns[SLOT_BULK].bits[row] : 1;
}

static inline uint32_t columns_scope(const Vector *columns, size_t row)
{
    return columns[SLOT_SCOPE].bits ? (uint32_t)columns[SLOT_SCOPE].bits[row] : 0;
}

// Bulks stop at the largest long, so that a count which reaches it can be refused.
static inline int64_t bulk_add(int64_t left, int64_t right)
{
    int64_t sum = 0;
    return __builtin_add_overflow(left, right, &sum) ? INT64_MAX : sum;
}

static inline int64_t bulk_times(int64_t left, int64_t right)
{
    int64_t product = 0;
    return __builtin_mul_overflow(left, right, &product) ? INT64_MAX : product;
}

// Room for a message's rows, all of one type, or of any type to be set with vector_set().
Vector vector_typed(Worker *worker, ValueType type);
Vector vector_mixed(Worker *worker);
Vector vector_filled(Worker *worker, Value value, uint32_t count);
void vector_release(Worker *worker, Vector *vector);
Vector vector_gather(Worker *worker, const Vector *source, const Row *rows, uint32_t count);
Vector vector_slice(Worker *worker, const Vector *source, size_t first, uint32_t count);

// A new message without rows, with credit of its own and no position.
Message *message_new(Worker *worker, Frame *frame);
// A new message for what `input` yields. It has the same heap, part of its credit, and the position just before it.
Message *message_derive(Worker *worker, Message *input);
// Frees a message and returns its credit.
void message_end(Worker *worker, Message *message);
// Returns its credit, and leaves the rows to the caller, who frees them with message_free().
void message_detach(Worker *worker, Message *message);
void message_free(Worker *worker, Message *message, uint32_t slot_count);

// Sends a message on, and returns it; one without rows ends, which gives NULL.
Message *message_forward(Worker *worker, Message *message, const Step *next);

// Replaces a column. The message's `count` must be set.
void message_put(Worker *worker, Message *message, Slot slot, Vector vector);
// Gives `output` the columns that `next` needs and that it lacks, from these rows of `input`, which never descend.
void message_gather(Worker *worker, Message *output, const Message *input, const Row *rows, const Step *next);
// The same for consecutive rows.
void message_copy(Worker *worker, Message *output, const Message *input, uint32_t first, const Step *next);
// Keeps only these rows, which ascend, and only the columns that `next` needs.
void message_narrow(Worker *worker, Message *message, const Row *rows, uint32_t count, const Step *next);
// The bulk column, which is made if it was not there.
uint64_t *message_bulks(Worker *worker, Message *message);

Arena *message_arena(Worker *worker, Message *message);

// Moves the later half of a resumable message's work to a new message. Gives NULL if there is too little.
Message *message_split(Worker *worker, Message *message);
