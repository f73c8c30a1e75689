// Any number of rows, by column, as barriers keep them; and their way back into bounded messages.
#pragma once

#include "runtime/message.h"

// It belongs to one thread until it is emitted, and is then only read.
struct Rows {
    _Atomic uint32_t references;
    Budget *budget;
    Heap *heap;
    size_t count, capacity;
    size_t *order; // if set, the rows to emit, `count` of them; freed with the rest
    uint32_t slot_count;
    Vector columns[];
};

Rows *rows_new(Worker *worker);
// Both accept NULL.
Rows *rows_retain(Rows *rows);
void rows_release(Rows *rows);

// Adds the `live` columns of a message's rows: those that `selection` lists, or without it the first `count`.
void rows_append(Rows *rows, const Message *message, const SlotSet *live, const Row *selection, uint32_t count);
void rows_append_all(Rows *rows, const Rows *other);
void rows_add_value(Rows *rows, uint32_t scope, Value value);
// Adds rows that are nothing but a value of one type, and its bulk.
void rows_add_bulked(Rows *rows, const Vector *values, const Vector *bulks, size_t count);
// Keeps these rows, in this order.
void rows_rearrange(Rows *rows, const size_t *order, size_t count);
// The bulks, which are all one if the rows had none.
uint64_t *rows_bulks(Rows *rows);
// A column that is new, or has this type, for the caller to fill.
uint64_t *rows_column(Rows *rows, Slot slot, ValueType type);
// Sets `order` so that rows come by scope, and within one as they were.
void rows_order_by_scope(Rows *rows);

Arena *rows_arena(Rows *rows);

// Fills a message with the `live` columns of `count` rows, from number `first` of their order.
void rows_copy_out(Worker *worker, const Rows *rows, size_t first, uint32_t count, const SlotSet *live,
                   Message *output);
// Makes a message hand the rows, of which there are some, to the step after its own. It takes over the reference.
void rows_attach(Worker *worker, Message *message, Rows *rows);
// Sends the rows, which may be NULL, on from a step that is finishing. It takes over the reference.
void rows_emit(Worker *worker, Frame *frame, const Step *step, Rows *rows);
// Runs a message that hands out rows.
Message *rows_drain(Worker *worker, Message *message);
