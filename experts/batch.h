// The three shapes that most steps have: a filter, a map to one value, and a map to any number.
//
// Every step takes an absent value in its stride: it passes no filter, maps to absent, and yields nothing.
#pragma once

#include "experts/operators.h"
#include "runtime/worker.h"

// Ends a filter that has set worker->flags to one or zero for each row.
Message *filter_finish(Worker *worker, const Step *step, Message *message);
// Fails the query if a pattern that was just tested turned out to be too costly.
void check_predicates(Worker *worker, const Step *step);
// Both of these.
Message *predicate_filter_finish(Worker *worker, const Step *step, Message *message);

Message *map_finish(Worker *worker, const Step *step, Message *message, Vector results);

// Gives the result for a value that is not absent. On bad input it fails the query, and its result does not matter.
typedef Value MapValue(Worker *worker, const Step *step, Message *message, uint32_t row, Value value);
// For steps whose work for a row dwarfs a call.
Message *map_each(Worker *worker, const Step *step, Message *message, MapValue *function);

// Fails the query, because the step needs a value of another kind. Returns absent.
Value fail_type(Worker *worker, const Step *step, const char *expected, Value value);
void fail_unknown_name(Worker *worker, const Step *step, const Text *name);
// Ends the message of a query that has failed.
Message *give_up(Worker *worker, Message *message);

// One output message of a resumable step, being filled.
typedef struct Emitter {
    Worker *worker;
    Message *input, *output;
    Vector values;
    Row *parents;
    uint32_t count, room;
    const Stop *stop;
} Emitter;

// VALUE_ABSENT as the type admits values of any.
Emitter emitter_open(Worker *worker, Message *input, ValueType type);
// Sends the output on, with the other columns of each value's parent row. The input goes on if its cursor says so.
Message *emitter_close(Emitter *emitter);

static inline bool emitter_has_room(const Emitter *emitter)
{
    return emitter->count < emitter->room;
}

// Whether the row at the input's cursor is to be worked on: there is one, and room for what it yields.
static inline bool emitter_continues(const Emitter *emitter)
{
    return emitter->input->cursor.row < emitter->input->count && emitter_has_room(emitter);
}

// Whether nothing that the row yields is wanted any more.
static inline bool emitter_skips(const Emitter *emitter, uint32_t row)
{
    return emitter->stop && stop_is_done(emitter->stop, columns_scope(emitter->input->columns, row));
}

// For an emitter of mixed values. The parent is the row at the input's cursor.
static inline void emitter_add(Emitter *emitter, Value value)
{
    vector_set(&emitter->values, emitter->count, value);
    emitter->parents[emitter->count++] = (Row)emitter->input->cursor.row;
}

static inline void cursor_next_row(Cursor *cursor)
{
    *cursor = (Cursor){.row = cursor->row + 1, .quota = cursor->quota};
}

static inline const Predicate *step_predicate(const Worker *worker, const Step *step)
{
    return worker->query->parameters[step->parameter].predicate;
}

// The kind of element that all rows hold, if they do.
static inline bool vector_elements(const Vector *vector, ElementKind *kind)
{
    *kind = vector->type == VALUE_EDGE ? KIND_EDGE : KIND_VERTEX;
    return vector_is(vector, VALUE_VERTEX) || vector_is(vector, VALUE_EDGE);
}

// Where the run of ids that lie in one segment, from `begin`, ends.
static inline uint32_t segment_run_end(const Segment *segment, const uint64_t *ids, uint32_t begin, uint32_t count)
{
    if (begin + 1 == count || ids[begin + 1] - segment->first >= segment->count) {
        return begin + 1;
    }
    return begin + (uint32_t)words_within(ids + begin, count - begin, segment->first, segment->count);
}
