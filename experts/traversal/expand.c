// out(), in(), both() and their edge forms: copies packed runs into bounded messages.
#include "experts/traversal/adjacency.h"

enum {
    // Most runs are short. Copying this many whatever their length spares a mispredicted loop for each.
    BLIND_COPY = 8,
    LOOK_AHEAD = 8,
};

bool require_vertices(Worker *worker, const Step *step, Message *message)
{
    const Vector *current = &message->columns[SLOT_CURRENT];
    if (vector_is(current, VALUE_VERTEX)) {
        return true;
    }
    uint32_t kept = 0;
    for (uint32_t row = 0; row < message->count; row++) {
        Value value = vector_get(current, row);
        if (value.type != VALUE_VERTEX && value.type != VALUE_ABSENT) {
            fail_type(worker, step, "a vertex", value);
            return false;
        }
        worker->selection[kept] = (Row)row;
        kept += value.type == VALUE_VERTEX;
    }
    message_narrow(worker, message, worker->selection, kept, step);
    return true;
}

static inline void copy_run(Emitter *emitter, const Adjacency *adjacency, bool edges, Run run, uint32_t row)
{
    uint64_t *restrict ids = emitter->values.bits + emitter->count;
    Row *restrict parents = emitter->parents + emitter->count;
    const ElementId *restrict source = edges ? adjacency->edges : adjacency->neighbors;
    size_t count = run.end - run.begin;
    size_t done = 0;
    emitter->count += (uint32_t)count;
    if (!source) {
        for (; done < count; done++) {
            ids[done] = (uint64_t)adjacency->first_edge + run.begin + done;
            parents[done] = (Row)row;
        }
        return;
    }
    source += run.begin;
    if (adjacency->edge_count - run.begin >= BLIND_COPY) {
        for (; done < BLIND_COPY; done++) {
            ids[done] = source[done];
            parents[done] = (Row)row;
        }
    }
    for (; done < count; done++) {
        ids[done] = source[done];
        parents[done] = (Row)row;
    }
}

// Fetches the start of a later row's run, and for a nearer one, whose start has arrived, the run itself.
static inline void look_ahead(const Adjacency *adjacency, const Segment *segment, const uint64_t *ids, uint32_t left)
{
    if (left > 2 * LOOK_AHEAD && adjacency->starts && !adjacency->slots) {
        uint64_t far = ids[2 * LOOK_AHEAD] - segment->first;
        uint64_t near = ids[LOOK_AHEAD] - segment->first;
        if (far < segment->count && near < segment->count) {
            __builtin_prefetch(adjacency->starts + far);
            __builtin_prefetch(adjacency->neighbors + adjacency->starts[near]);
        }
    }
}

// Where each vertex has exactly one such edge, following it is a plain gather.
static void follow_single(Emitter *emitter, const Adjacency *adjacency, const Segment *segment, Cursor *cursor)
{
    const uint64_t *ids = emitter->input->columns[SLOT_CURRENT].bits;
    const ElementId *neighbors = adjacency->neighbors;
    uint64_t *results = emitter->values.bits;
    Row *parents = emitter->parents;
    uint64_t first = segment->first;
    uint64_t size = segment->count;
    uint32_t row = cursor->row;
    uint32_t count = emitter->count;
    uint32_t limit = row + emitter->room - count;
    limit = limit < emitter->input->count ? limit : emitter->input->count;
    for (; row < limit && ids[row] - first < size; row++, count++) {
        results[count] = neighbors[ids[row] - first];
        parents[count] = (Row)row;
    }
    cursor->row = row;
    emitter->count = count;
}

// Works through the rows that lie in one segment, until the output is full.
static void follow(Emitter *shared, const Step *step, const Hops *hops, const Segment *segment, Cursor *cursor)
{
    // Local copies stay in registers, which the stores to the output would otherwise forbid.
    Emitter emitter = *shared;
    const uint64_t *ids = emitter.input->columns[SLOT_CURRENT].bits;
    uint32_t row_count = emitter.input->count;
    uint32_t row = cursor->row;
    uint32_t part = cursor->part;
    uint32_t offset = (uint32_t)cursor->offset;
    bool edges = step->element_kind == KIND_EDGE;
    bool clips = step->high >= 0;
    for (; row < row_count && ids[row] - segment->first < segment->count; row++, part = 0, offset = 0) {
        for (part = emitter_skips(&emitter, row) ? hops->count : part; part < hops->count; part++, offset = 0) {
            const Adjacency *adjacency = hops->items[part];
            look_ahead(adjacency, segment, ids + row, row_count - row);
            Run run = adjacency_run(adjacency, (uint32_t)(ids[row] - segment->first));
            run = clips ? run_clip(adjacency->neighbors, run, (uint64_t)step->low, (uint64_t)step->high) : run;
            run.begin += offset;
            uint32_t room = emitter.room - emitter.count;
            if (run.end - run.begin > room) {
                copy_run(&emitter, adjacency, edges, (Run){run.begin, run.begin + room}, row);
                *cursor = (Cursor){row, part, offset + room, .quota = cursor->quota};
                shared->count = emitter.count;
                return;
            }
            copy_run(&emitter, adjacency, edges, run, row);
        }
    }
    *cursor = (Cursor){row, .quota = cursor->quota};
    shared->count = emitter.count;
}

static Message *run_expand(Worker *worker, const Step *step, Message *message)
{
    if (!require_vertices(worker, step, message)) {
        return give_up(worker, message);
    }
    const Vector *vertices = &message->columns[SLOT_CURRENT];
    Cursor *cursor = &message->cursor;
    bool edges = step->element_kind == KIND_EDGE;
    Emitter emitter = emitter_open(worker, message, edges ? VALUE_EDGE : VALUE_VERTEX);
    while (emitter_continues(&emitter)) {
        const Segment *segment = graph_segment(worker->graph, KIND_VERTEX, (ElementId)vertices->bits[cursor->row]);
        const Hops *hops = segment_hops(worker->graph, step->hops, segment);
        if (hops->count == 1 && !hops->items[0]->starts && !edges && step->high < 0 && !emitter.stop) {
            follow_single(&emitter, hops->items[0], segment, cursor);
        } else {
            follow(&emitter, step, hops, segment, cursor);
        }
    }
    if (edges && slots_have(&step->next->live, SLOT_ORIGIN)) {
        emitter.output->columns[SLOT_ORIGIN] = vector_gather(worker, vertices, emitter.parents, emitter.count);
    }
    return emitter_close(&emitter);
}

const Operator expand_operator = {run_expand, .resumable = true};
