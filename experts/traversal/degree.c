// Steps that count a vertex's edges, or those to one neighbour, without making a row for each.
#include "experts/traversal/adjacency.h"

// A stretch of rows with one destination is looked up in a small table of that vertex's own neighbours.
enum { SIEVE_SIZE = 1024, SHORTEST_STRETCH = 16, SIEVE_EDGES_PER_ROW = 4 };

// No vertex has these ids: they mark an entry that no neighbour fell on, and one that several did.
#define SIEVE_EMPTY UINT32_MAX
#define SIEVE_CROWDED (UINT32_MAX - 1)

// Returns a number that is above one if any count is.
VECTORISED static uint64_t flag_counts(const uint64_t *counts, size_t count, uint8_t *restrict flags)
{
    uint64_t bits = 0;
    for (size_t row = 0; row < count; row++) {
        flags[row] = counts[row] != 0;
        bits |= counts[row];
    }
    return bits;
}

// Multiplies each row's bulk by its entry in worker->words, and drops the rows where that is zero.
static Message *finish_counting(Worker *worker, const Step *step, Message *message)
{
    const uint64_t *counts = worker->words;
    uint64_t largest = flag_counts(counts, message->count, worker->flags);
    if (largest == 1 && !memchr(worker->flags, 0, message->count)) {
        return message_forward(worker, message, step->next);
    }
    uint32_t kept = select_flagged(worker->flags, message->count, worker->selection);
    message_narrow(worker, message, worker->selection, kept, step->next);
    if (largest > 1) {
        uint64_t *bulks = message_bulks(worker, message);
        for (uint32_t index = 0; index < kept; index++) {
            bulks[index] = (uint64_t)bulk_times((int64_t)bulks[index], (int64_t)counts[worker->selection[index]]);
        }
    }
    return message_forward(worker, message, step->next);
}

static void add_degrees(const Step *step, const Adjacency *adjacency, uint64_t first, const uint64_t *ids,
                        uint32_t count, uint64_t *degrees)
{
    if (step->high < 0 && !adjacency->slots) {
        const uint32_t *starts = adjacency->starts;
        for (uint32_t row = 0; row < count; row++) {
            degrees[row] += starts ? starts[ids[row] - first + 1] - starts[ids[row] - first] : 1;
        }
        return;
    }
    for (uint32_t row = 0; row < count; row++) {
        Run run = adjacency_run(adjacency, (uint32_t)(ids[row] - first));
        run = step->high < 0 ? run : run_clip(adjacency->neighbors, run, (uint64_t)step->low, (uint64_t)step->high);
        degrees[row] += run.end - run.begin;
    }
}

static Message *run_degree(Worker *worker, const Step *step, Message *message)
{
    if (!require_vertices(worker, step, message)) {
        return give_up(worker, message);
    }
    const uint64_t *ids = message->columns[SLOT_CURRENT].bits;
    memset(worker->words, 0, message->count * sizeof *worker->words);
    for (uint32_t begin = 0, end = 0; begin < message->count; begin = end) {
        const Segment *segment = graph_segment(worker->graph, KIND_VERTEX, (ElementId)ids[begin]);
        const Hops *hops = segment_hops(worker->graph, step->hops, segment);
        end = segment_run_end(segment, ids, begin, message->count);
        for (uint32_t part = 0; part < hops->count; part++) {
            add_degrees(step, hops->items[part], segment->first, ids + begin, end - begin, worker->words + begin);
        }
    }
    return finish_counting(worker, step, message);
}

// The edges from a vertex along `all_hops` to neighbours with ids from `low` up to `high`.
static uint64_t count_edges(const Graph *graph, const Hops *all_hops, uint64_t vertex, uint64_t low, uint64_t high)
{
    const Segment *segment = graph_segment(graph, KIND_VERTEX, (ElementId)vertex);
    const Hops *hops = segment_hops(graph, all_hops, segment);
    uint64_t count = 0;
    for (uint32_t part = 0; part < hops->count; part++) {
        const Adjacency *adjacency = hops->items[part];
        Run run = adjacency_run(adjacency, (uint32_t)(vertex - segment->first));
        run = run_clip(adjacency->neighbors, run, low, high);
        count += run.end - run.begin;
    }
    return count;
}

static void fill_sieve(const Graph *graph, const Step *step, uint64_t destination, ElementId *sieve)
{
    const Segment *segment = graph_segment(graph, KIND_VERTEX, (ElementId)destination);
    const Hops *hops = segment_hops(graph, step->back_hops, segment);
    memset(sieve, UINT8_MAX, SIEVE_SIZE * sizeof *sieve);
    for (uint32_t part = 0; part < hops->count; part++) {
        Run run = adjacency_run(hops->items[part], (uint32_t)(destination - segment->first));
        for (uint32_t position = run.begin; position < run.end; position++) {
            ElementId neighbor = hops->items[part]->neighbors[position];
            ElementId *entry = &sieve[neighbor % SIEVE_SIZE];
            *entry = *entry == SIEVE_EMPTY ? neighbor : SIEVE_CROWDED;
        }
    }
}

// Rows that fall on a crowded entry are counted from the destination's side, whose runs stay in the cache.
static void sift_links(const Graph *graph, const Step *step, uint64_t destination, const uint64_t *ids, uint32_t count,
                       uint64_t *restrict links)
{
    ElementId sieve[SIEVE_SIZE];
    fill_sieve(graph, step, destination, sieve);
    for (uint32_t row = 0; row < count; row++) {
        ElementId entry = sieve[ids[row] % SIEVE_SIZE];
        links[row] = entry == ids[row];
        if (entry == SIEVE_CROWDED) {
            links[row] = count_edges(graph, step->back_hops, destination, ids[row], ids[row] + 1);
        }
    }
}

// If each vertex has exactly one such edge, their neighbours by slot; or else NULL.
static const ElementId *only_neighbors(const Hops *hops)
{
    return hops->count == 1 && !hops->items[0]->starts ? hops->items[0]->neighbors : NULL;
}

static void search_links(const Graph *graph, const Step *step, uint64_t destination, const uint64_t *ids,
                         uint32_t count, uint64_t *restrict links)
{
    for (uint32_t begin = 0, end = 0; begin < count; begin = end) {
        const Segment *segment = graph_segment(graph, KIND_VERTEX, (ElementId)ids[begin]);
        const ElementId *only = only_neighbors(segment_hops(graph, step->hops, segment));
        end = segment_run_end(segment, ids, begin, count);
        for (uint32_t row = begin; row < end; row++) {
            links[row] = only ? only[ids[row] - segment->first] == destination
                              : count_edges(graph, step->hops, ids[row], destination, destination + 1);
        }
    }
}

static void count_links(const Graph *graph, const Step *step, uint64_t destination, const uint64_t *ids, uint32_t count,
                        uint64_t *links)
{
    const Segment *segment = graph_segment(graph, KIND_VERTEX, (ElementId)ids[0]);
    bool sifts =
        count >= SHORTEST_STRETCH && !only_neighbors(segment_hops(graph, step->hops, segment)) &&
        count_edges(graph, step->back_hops, destination, 0, UINT64_MAX) <= (uint64_t)count * SIEVE_EDGES_PER_ROW;
    (sifts ? sift_links : search_links)(graph, step, destination, ids, count, links);
}

static Message *run_linked(Worker *worker, const Step *step, Message *message)
{
    if (!require_vertices(worker, step, message)) {
        return give_up(worker, message);
    }
    const uint64_t *ids = message->columns[SLOT_CURRENT].bits;
    const Vector *destinations = &message->columns[step->other];
    memset(worker->words, 0, message->count * sizeof *worker->words);
    for (uint32_t begin = 0, end = 0; begin < message->count; begin = end) {
        Value destination = vector_get(destinations, begin);
        end = begin + 1;
        if (destination.type == VALUE_VERTEX) {
            if (!destinations->types) {
                end = begin +
                      (uint32_t)words_within(destinations->bits + begin, message->count - begin, destination.bits, 1);
            }
            count_links(worker->graph, step, destination.bits, ids + begin, end - begin, worker->words + begin);
        } else if (destination.type == VALUE_ABSENT &&
                   count_edges(worker->graph, step->hops, ids[begin], 0, UINT64_MAX)) {
            fail_unknown_name(worker, step, step->name);
        }
    }
    message_put(worker, message, SLOT_CURRENT, vector_slice(worker, destinations, 0, message->count));
    return finish_counting(worker, step, message);
}

const Operator degree_operator = {run_degree};
const Operator linked_operator = {run_linked};
