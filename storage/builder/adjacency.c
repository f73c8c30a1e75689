// Sorts each label's edges into runs, outward and inward, and attaches the runs to the segments of vertices.
//
// The work is linear in the number of edges, not in vertices times labels. The outward runs need no arrays of their
// own: edges are numbered in their order, so the column of targets is the array of neighbours.
#include "storage/builder/draft.h"

#include "storage/builder/runs.h"
#include "storage/parallel.h"
#include "storage/sort.h"

#include <stdlib.h>

static void gather_ends(Draft *draft, Direction direction, ElementId *ends)
{
    for (Part *part = draft->first_part; part; part = part->next) {
        memcpy(ends + part->first_row, part->vertices[direction], part->count * sizeof *ends);
        pages_free(part->vertices[direction]);
        part->vertices[direction] = NULL;
    }
}

static Keyed *other_half(Keyed *room, const Keyed *half, uint32_t count)
{
    return half == room ? room + count : room;
}

static void order_edges(void *context, size_t index)
{
    const Drafts *drafts = context;
    Draft *draft = drafts->by_size[index];
    uint32_t count = draft->segment->count;
    ElementId *sources = graph_memory_take(drafts->graph->memory, count, sizeof *sources);
    ElementId *targets = graph_memory_take(drafts->graph->memory, count, sizeof *targets);
    gather_ends(draft, DIRECTION_OUT, sources);
    gather_ends(draft, DIRECTION_IN, targets);

    // Two stable sorts give the order of source, target and row.
    Keyed *room = pages_take(2 * (size_t)count, sizeof *room);
    for (uint32_t row = 0; row < count; row++) {
        room[row] = (Keyed){targets[row], row};
    }
    Keyed *sorted = sort_keyed(room, room + count, count);
    for (uint32_t at = 0; at < count; at++) {
        sorted[at].key = sources[sorted[at].item];
    }
    sorted = sort_keyed(sorted, other_half(room, sorted, count), count);

    draft->slot_of_row = pages_take(count, sizeof *draft->slot_of_row);
    for (uint32_t slot = 0; slot < count; slot++) {
        sources[slot] = sorted[slot].key;
        sorted[slot].key = targets[sorted[slot].item];
        draft->slot_of_row[sorted[slot].item] = slot;
    }
    for (uint32_t slot = 0; slot < count; slot++) {
        targets[slot] = sorted[slot].key;
    }
    pages_free(room);
    draft->segment->ends[DIRECTION_OUT] = sources;
    draft->segment->ends[DIRECTION_IN] = targets;
}

void adjacency_order_edges(Drafts *edges)
{
    parallel_run(edges->threads, edges->count, order_edges, edges);
}

// Finds how many of the ascending `owners` lie in the segment of the first, and the longest run among them.
static void measure(const ElementId *owners, uint32_t count, const Segment *segment, Adjacency *adjacency)
{
    uint32_t at = 0;
    uint32_t degree = 0;
    uint32_t largest = 0;
    for (; at < count && owners[at] - segment->first < segment->count; at++) {
        degree = at && owners[at] == owners[at - 1] ? degree + 1 : 1;
        largest = degree > largest ? degree : largest;
    }
    adjacency->edge_count = at;
    adjacency->largest_degree = largest;
}

static void add_attachment(Draft *draft, Direction direction, Attachment attachment)
{
    size_t position = draft->attachment_count[direction]++;
    draft->attachments[direction] = array_reserve(draft->attachments[direction], &draft->attachment_capacity[direction],
                                                  position + 1, sizeof attachment, NULL);
    draft->attachments[direction][position] = attachment;
}

// Cuts one direction's runs at the borders between segments of vertices.
static void cut_runs(const Graph *graph, Draft *draft, Direction direction, const ElementId *owners,
                     const ElementId *neighbors, const ElementId *edges)
{
    const Segment *segment = draft->segment;
    for (uint32_t at = 0; at < segment->count;) {
        const Segment *vertices = graph_segment(graph, KIND_VERTEX, owners[at]);
        Adjacency adjacency = {.label = segment->label,
                               .slot_count = vertices->count,
                               .neighbors = neighbors + at,
                               .edges = edges ? edges + at : NULL,
                               .first_edge = edges ? segment->first : segment->first + at};
        measure(owners + at, segment->count - at, vertices, &adjacency);
        if (adjacency.largest_degree > 1 || adjacency.edge_count < vertices->count) {
            Runs runs = runs_build(owners + at, adjacency.edge_count, vertices->first, vertices->count, graph->memory);
            adjacency.slots = runs.slots;
            adjacency.slot_count = runs.slot_count;
            adjacency.starts = runs.starts;
        }
        uint32_t position = (uint32_t)(vertices - graph->tables[KIND_VERTEX].segments);
        add_attachment(draft, direction, (Attachment){position, adjacency});
        at += adjacency.edge_count;
    }
}

static void build_runs(void *context, size_t index)
{
    const Drafts *drafts = context;
    Draft *draft = drafts->by_size[index];
    const Segment *segment = draft->segment;
    const ElementId *sources = segment->ends[DIRECTION_OUT];
    const ElementId *targets = segment->ends[DIRECTION_IN];
    uint32_t count = segment->count;
    cut_runs(drafts->graph, draft, DIRECTION_OUT, sources, targets, NULL);

    // The edges are in order of source already, so a stable sort by target leaves each run sorted by neighbour.
    Keyed *room = pages_take(2 * (size_t)count, sizeof *room);
    for (uint32_t slot = 0; slot < count; slot++) {
        room[slot] = (Keyed){targets[slot], slot};
    }
    const Keyed *sorted = sort_keyed(room, room + count, count);
    ElementId *owners = (ElementId *)other_half(room, sorted, count);
    ElementId *neighbors = graph_memory_take(drafts->graph->memory, count, sizeof *neighbors);
    ElementId *edges = graph_memory_take(drafts->graph->memory, count, sizeof *edges);
    for (uint32_t at = 0; at < count; at++) {
        owners[at] = sorted[at].key;
        neighbors[at] = sources[sorted[at].item];
        edges[at] = segment->first + sorted[at].item;
    }
    cut_runs(drafts->graph, draft, DIRECTION_IN, owners, neighbors, edges);
    pages_free(room);
}

static int by_segment_and_label(const void *left_pointer, const void *right_pointer)
{
    const Attachment *left = left_pointer;
    const Attachment *right = right_pointer;
    if (left->segment != right->segment) {
        return left->segment < right->segment ? -1 : 1;
    }
    return (left->adjacency.label > right->adjacency.label) - (left->adjacency.label < right->adjacency.label);
}

static void attach(const Drafts *edges, Segment *vertices, Direction direction)
{
    size_t count = 0;
    for (uint32_t at = 0; at < edges->count; at++) {
        count += edges->items[at].attachment_count[direction];
    }
    Attachment *all = memory_zeroed(count, sizeof *all);
    Attachment *next = all;
    for (const Draft *draft = edges->items; draft < edges->items + edges->count; draft++) {
        next = mempcpy(next, draft->attachments[direction], draft->attachment_count[direction] * sizeof *all);
    }
    qsort(all, count, sizeof *all, by_segment_and_label);
    Adjacency *adjacency = graph_memory_take(edges->graph->memory, count, sizeof *adjacency);
    for (size_t at = 0; at < count; at++) {
        Segment *segment = &vertices[all[at].segment];
        adjacency[at] = all[at].adjacency;
        if (segment->adjacency_count[direction]++ == 0) {
            segment->adjacency[direction] = &adjacency[at];
        }
    }
    memory_free(all);
}

void adjacency_build(Drafts *edges, Drafts *vertices)
{
    // The order of the files has served its purpose, and this stage is the peak of a load's memory.
    for (uint32_t at = 0; at < edges->count; at++) {
        pages_free(edges->items[at].slot_of_row);
        edges->items[at].slot_of_row = NULL;
    }
    parallel_run(edges->threads, edges->count, build_runs, edges);
    attach(edges, vertices->segments, DIRECTION_OUT);
    attach(edges, vertices->segments, DIRECTION_IN);
}
