// out(), in(), both() and their edge forms: copies packed runs into bounded messages.
//
// It first finds the runs that will fill a message, and then copies them. Kept apart, neither loop has a branch that
// waits for memory, so their cache misses overlap.
#include "experts/traversal/adjacency.h"

// Most runs are short. Copying this many whatever their length spares a mispredicted loop for each.
enum { BLIND_COPY = 8 };

typedef struct Piece {
    const ElementId *ids; // NULL for edges that are numbered from `first`
    uint32_t first;
    uint16_t count;
    Row row;
} Piece;

_Static_assert(sizeof(Piece) <= SCRATCH_BYTES_PER_ROW, "a worker's scratch holds a piece for each row");

typedef struct Pieces {
    Piece *items;
    uint32_t count;
    uint32_t room; // rows that the output can still take
    bool joins;    // the input's ids are consecutive, and no output row needs to know its parent
} Pieces;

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

static inline void add_piece(Pieces *pieces, const ElementId *source, ElementId first_edge, Run run, uint32_t row)
{
    const ElementId *ids = source ? source + run.begin : NULL;
    __builtin_prefetch(ids);
    pieces->items[pieces->count] = (Piece){ids, first_edge + run.begin, (uint16_t)(run.end - run.begin), (Row)row};
    pieces->count += run.end != run.begin;
    pieces->room -= run.end - run.begin;
}

// After a scan, the runs of the rows lie end to end and make one piece. It takes whole rows while they fit.
static void find_joined(Pieces *pieces, const Step *step, const Adjacency *adjacency, const Segment *segment,
                        Message *input)
{
    uint32_t row = input->cursor.row;
    uint32_t slot = (uint32_t)(input->columns[SLOT_CURRENT].bits[row] - segment->first);
    uint32_t rows = input->count - row < segment->count - slot ? input->count - row : segment->count - slot;
    Run run = {slot, slot + (rows < pieces->room ? rows : pieces->room)};
    if (adjacency->starts) {
        const uint32_t *starts = adjacency->starts;
        uint32_t end = run_search(starts, (Run){slot, slot + rows + 1}, (uint64_t)starts[slot] + pieces->room + 1) - 1;
        run = (Run){starts[slot], starts[end]};
        input->cursor.row += end - slot;
    } else {
        input->cursor.row += run.end - run.begin;
    }
    const ElementId *source = step->element_kind == KIND_EDGE ? adjacency->edges : adjacency->neighbors;
    add_piece(pieces, source, adjacency->first_edge, run, row);
}

// The usual case: one label, one direction, and a run for every vertex. It takes whole rows while they fit.
static void find_plain(Pieces *shared, const Step *step, const Adjacency *adjacency, const Segment *segment,
                       Message *input)
{
    // Local copies stay in registers, which the stores would otherwise forbid.
    Pieces pieces = *shared;
    const uint64_t *ids = input->columns[SLOT_CURRENT].bits;
    const uint32_t *starts = adjacency->starts;
    const ElementId *source = step->element_kind == KIND_EDGE ? adjacency->edges : adjacency->neighbors;
    ElementId first_edge = adjacency->first_edge;
    uint64_t first = segment->first;
    uint64_t size = segment->count;
    uint32_t row = input->cursor.row;
    for (uint32_t count = input->count; row < count && ids[row] - first < size; row++) {
        uint32_t slot = (uint32_t)(ids[row] - first);
        Run run = starts ? (Run){starts[slot], starts[slot + 1]} : (Run){slot, slot + 1};
        if (run.end - run.begin > pieces.room) {
            break;
        }
        add_piece(&pieces, source, first_edge, run, row);
    }
    input->cursor.row = row;
    *shared = pieces;
}

// Takes the rest of the row at the cursor, or as much of it as fits.
static void find_row(Pieces *pieces, const Step *step, const Hops *hops, uint32_t slot, Cursor *cursor)
{
    for (uint32_t part = cursor->part, offset = (uint32_t)cursor->offset; part < hops->count; part++, offset = 0) {
        const Adjacency *adjacency = hops->items[part];
        const ElementId *source = step->element_kind == KIND_EDGE ? adjacency->edges : adjacency->neighbors;
        Run run = adjacency_run(adjacency, slot);
        run = step->high < 0 ? run : run_clip(adjacency->neighbors, run, (uint64_t)step->low, (uint64_t)step->high);
        run.begin += offset;
        if (run.end - run.begin > pieces->room) {
            cursor->part = part;
            cursor->offset = offset + pieces->room;
            add_piece(pieces, source, adjacency->first_edge, (Run){run.begin, run.begin + pieces->room}, cursor->row);
            return;
        }
        add_piece(pieces, source, adjacency->first_edge, run, cursor->row);
    }
    cursor->row++;
    cursor->part = 0;
    cursor->offset = 0;
}

static void find_pieces(const Emitter *emitter, const Step *step, Pieces *pieces)
{
    const Graph *graph = emitter->worker->graph;
    Message *input = emitter->input;
    Cursor *cursor = &input->cursor;
    const uint64_t *ids = input->columns[SLOT_CURRENT].bits;
    while (cursor->row < input->count && pieces->room) {
        uint32_t row = cursor->row;
        const Segment *segment = graph_segment(graph, KIND_VERTEX, (ElementId)ids[row]);
        const Hops *hops = segment_hops(graph, step->hops, segment);
        if (hops->count == 1 && !hops->items[0]->slots && step->high < 0 && !emitter->stop && !cursor->offset) {
            (pieces->joins ? find_joined : find_plain)(pieces, step, hops->items[0], segment, input);
        }
        if (cursor->row == row) {
            cursor->part = emitter_skips(emitter, row) ? hops->count : cursor->part;
            find_row(pieces, step, hops, (uint32_t)(ids[row] - segment->first), cursor);
        }
    }
}

static inline void widen_block(uint64_t *restrict ids, const ElementId *restrict source)
{
    // Kept as a loop, this becomes two vector instructions; unrolled first, it would stay scalar.
#pragma GCC unroll 1
    for (size_t lane = 0; lane < BLIND_COPY; lane++) {
        ids[lane] = source[lane];
    }
}

VECTORISED static void copy_pieces(const Piece *pieces, uint32_t count, uint64_t *restrict ids, Row *restrict parents)
{
    for (uint32_t index = 0; index < count; index++) {
        Piece piece = pieces[index];
        size_t done = 0;
        do {
            if (piece.ids) {
                widen_block(ids + done, piece.ids + done);
            } else {
                for (size_t lane = 0; lane < BLIND_COPY; lane++) {
                    ids[done + lane] = piece.first + done + lane;
                }
            }
            for (size_t lane = 0; lane < BLIND_COPY; lane++) {
                parents[done + lane] = piece.row;
            }
            done += BLIND_COPY;
        } while (done < piece.count);
        ids += piece.count;
        parents += piece.count;
    }
}

static bool needs_parents(const Worker *worker, const Step *step, const Message *message)
{
    bool needed = step->element_kind == KIND_EDGE && slots_have(&step->next->live, SLOT_ORIGIN);
    for (uint32_t slot = SLOT_CURRENT + 1; slot < worker->slot_count; slot++) {
        needed |= message->columns[slot].bits && slots_have(&step->next->live, (Slot)slot);
    }
    return needed;
}

static Message *run_expand(Worker *worker, const Step *step, Message *message)
{
    if (!require_vertices(worker, step, message)) {
        return give_up(worker, message);
    }
    bool edges = step->element_kind == KIND_EDGE;
    Emitter emitter = emitter_open(worker, message, edges ? VALUE_EDGE : VALUE_VERTEX);
    Pieces pieces = {(Piece *)(void *)worker->words, .room = emitter.room};
    uint32_t left = message->count - message->cursor.row;
    pieces.joins = left > 1 && !needs_parents(worker, step, message) &&
                   words_are_consecutive(message->columns[SLOT_CURRENT].bits + message->cursor.row, left);
    find_pieces(&emitter, step, &pieces);
    copy_pieces(pieces.items, pieces.count, emitter.values.bits, emitter.parents);
    emitter.count = emitter.room - pieces.room;
    if (edges && slots_have(&step->next->live, SLOT_ORIGIN)) {
        emitter.output->columns[SLOT_ORIGIN] =
            vector_gather(worker, &message->columns[SLOT_CURRENT], emitter.parents, emitter.count);
    }
    return emitter_close(&emitter);
}

const Operator expand_operator = {run_expand, .resumable = true};
