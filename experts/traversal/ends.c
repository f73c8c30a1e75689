// outV(), inV(), bothV() and otherV(): from an edge to its vertices.
#include "experts/batch.h"
#include "experts/path.h"

static Value edge_end(const Graph *graph, uint64_t edge, Direction direction)
{
    const Segment *segment = graph_segment(graph, KIND_EDGE, (ElementId)edge);
    return value_of(VALUE_VERTEX, segment->ends[direction][edge - segment->first]);
}

static Direction direction_of(const Step *step)
{
    return step->token == TOKEN_OUT ? DIRECTION_OUT : DIRECTION_IN;
}

static Value one_end(Worker *worker, const Step *step, Message *message, uint32_t row, Value edge)
{
    (void)message, (void)row;
    if (edge.type != VALUE_EDGE) {
        return fail_type(worker, step, "an edge", edge);
    }
    return edge_end(worker->graph, edge.bits, direction_of(step));
}

static Message *run_edge_end(Worker *worker, const Step *step, Message *message)
{
    const Vector *edges = &message->columns[step->source];
    if (!vector_is(edges, VALUE_EDGE)) {
        return map_each(worker, step, message, one_end);
    }
    Vector ends = vector_typed(worker, VALUE_VERTEX);
    for (uint32_t begin = 0, end = 0; begin < message->count; begin = end) {
        const Segment *segment = graph_segment(worker->graph, KIND_EDGE, (ElementId)edges->bits[begin]);
        const ElementId *vertices = segment->ends[direction_of(step)];
        uint64_t first = segment->first;
        end = segment_run_end(segment, edges->bits, begin, message->count);
        for (uint32_t row = begin; row < end; row++) {
            ends.bits[row] = vertices[edges->bits[row] - first];
        }
    }
    return map_finish(worker, step, message, ends);
}

static Message *run_both_ends(Worker *worker, const Step *step, Message *message)
{
    Cursor *cursor = &message->cursor;
    Emitter emitter = emitter_open(worker, message, VALUE_ABSENT);
    while (emitter_continues(&emitter)) {
        Value edge = vector_get(&message->columns[SLOT_CURRENT], cursor->row);
        if (edge.type == VALUE_EDGE) {
            emitter_add(&emitter, edge_end(worker->graph, edge.bits, cursor->part++ ? DIRECTION_IN : DIRECTION_OUT));
        } else if (edge.type != VALUE_ABSENT) {
            fail_type(worker, step, "an edge", edge);
        }
        if (cursor->part != 1) {
            cursor_next_row(cursor);
        }
    }
    return emitter_close(&emitter);
}

static Value origin_of(const Step *step, const Message *message, uint32_t row)
{
    if (step->other == SLOT_ORIGIN) {
        return vector_get(&message->columns[SLOT_ORIGIN], row);
    }
    const PathLink *link = path_tip(message->columns, row);
    while (link && link->object.type != VALUE_VERTEX) {
        link = link->previous;
    }
    return link ? link->object : value_absent();
}

static Value other_end(Worker *worker, const Step *step, Message *message, uint32_t row, Value edge)
{
    if (edge.type != VALUE_EDGE) {
        return fail_type(worker, step, "an edge", edge);
    }
    Value origin = origin_of(step, message, row);
    if (origin.type != VALUE_VERTEX) {
        return fail_type(worker, step, "an edge that was reached from a vertex", edge);
    }
    Value source = edge_end(worker->graph, edge.bits, DIRECTION_OUT);
    return source.bits == origin.bits ? edge_end(worker->graph, edge.bits, DIRECTION_IN) : source;
}

static Message *run_other_end(Worker *worker, const Step *step, Message *message)
{
    return map_each(worker, step, message, other_end);
}

const Operator edge_end_operator = {run_edge_end};
const Operator both_ends_operator = {run_both_ends, .resumable = true};
const Operator other_end_operator = {run_other_end};
