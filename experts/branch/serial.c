// Steps that undo batching, where a side effect or an order must see traversers one by one.
#include "experts/batch.h"

static Message *run_serial(Worker *worker, const Step *step, Message *message)
{
    if (!step->single || message->count == 1) {
        return message_forward(worker, message, step->next);
    }
    Row row = (Row)message->cursor.row++;
    const Stop *stop = frame_stop(message->frame, step);
    Message *output = message_derive(worker, message);
    output->count = !stop || !stop_is_done(stop, columns_scope(message->columns, row));
    message_gather(worker, output, message, &row, step->next);
    output = message_forward(worker, output, step->next);
    return worker_continue(worker, message, message->cursor.row < message->count, output);
}

static Message *run_unbulk(Worker *worker, const Step *step, Message *message)
{
    const uint64_t *bulks = message->columns[SLOT_BULK].bits;
    if (!bulks) {
        return message_forward(worker, message, step->next);
    }
    Cursor *cursor = &message->cursor;
    Message *output = message_derive(worker, message);
    while (cursor->row < message->count && output->count < worker->rows) {
        worker->parents[output->count++] = (Row)cursor->row;
        if (++cursor->offset == bulks[cursor->row]) {
            cursor_next_row(cursor);
        }
    }
    message_gather(worker, output, message, worker->parents, step->next);
    vector_release(worker, &output->columns[SLOT_BULK]);
    return worker_continue(worker, message, cursor->row < message->count, message_forward(worker, output, step->next));
}

const Operator serial_operator = {run_serial, .resumable = true};
const Operator unbulk_operator = {run_unbulk, .resumable = true};
