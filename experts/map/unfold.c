// Takes collections apart: unfold(), and the members that a by() is applied to.
#include "experts/batch.h"
#include "experts/map/members.h"

static Message *run_unfold(Worker *worker, const Step *step, Message *message)
{
    (void)step;
    Cursor *cursor = &message->cursor;
    Emitter emitter = emitter_open(worker, message, VALUE_ABSENT);
    while (emitter_continues(&emitter)) {
        Value value = vector_get(&message->columns[SLOT_CURRENT], cursor->row);
        Arena *arena = value.type == VALUE_MAP ? message_arena(worker, emitter.output) : NULL;
        cursor->end = cursor->end ? cursor->end : member_count(value);
        cursor->grain = worker->rows;
        cursor->offset = emitter_skips(&emitter, cursor->row) ? cursor->end : cursor->offset;
        while (cursor->offset < cursor->end && emitter_has_room(&emitter)) {
            emitter_add(&emitter, member_at(arena, value, cursor->offset++));
        }
        if (cursor->offset == cursor->end) {
            cursor_next_row(cursor);
        }
    }
    return emitter_close(&emitter);
}

static Value copy_members(Worker *worker, const Step *step, Message *message, uint32_t row, Value value)
{
    (void)step, (void)row;
    if (value.type != VALUE_LIST && value.type != VALUE_SET && value.type != VALUE_MAP) {
        return value_absent();
    }
    Arena *arena = message_arena(worker, message);
    List *members = list_new(arena, member_count(value));
    for (size_t index = 0; index < members->count; index++) {
        members->items[index] = member_at(arena, value, index);
    }
    return value_collection(VALUE_LIST, members);
}

static Message *run_members(Worker *worker, const Step *step, Message *message)
{
    return map_each(worker, step, message, copy_members);
}

static Message *run_items(Worker *worker, const Step *step, Message *message)
{
    Cursor *cursor = &message->cursor;
    Emitter emitter = emitter_open(worker, message, VALUE_ABSENT);
    Vector numbers = vector_typed(worker, VALUE_LONG);
    while (emitter_continues(&emitter)) {
        const List *items = changeable_items(vector_get(&message->columns[SLOT_CURRENT], cursor->row));
        uint64_t number = (uint64_t)step->low + cursor->offset++ * (uint64_t)step->high;
        if (items && number < items->count) {
            numbers.bits[emitter.count] = number;
            emitter_add(&emitter, items->items[number]);
        } else {
            cursor_next_row(cursor);
        }
    }
    emitter.output->columns[step->target] = numbers;
    return emitter_close(&emitter);
}

const Operator unfold_operator = {run_unfold, .resumable = true};
const Operator members_operator = {run_members};
const Operator items_operator = {run_items, .resumable = true};
