// Steps that count a vertex's edges, or those to one neighbour, without making a row for each.
#include "experts/traversal/adjacency.h"

// The sieve has a bit for each of this many classes of ids. It is built for a stretch of rows with one destination.
enum { SIEVE_BITS = 16384, SHORTEST_STRETCH = 16, SIEVE_EDGES_PER_ROW = 4 };

// Multiplies each row's bulk by its entry in worker->words, and drops the rows where that is zero.
static Message *finish_counting(Worker *worker, const Step *step, Message *message)
{
    const uint64_t *counts = worker->words;
    uint32_t kept = 0;
    uint64_t largest = 0;
    for (uint32_t row = 0, count = message->count; row < count; row++) {
        worker->selection[kept] = (Row)row;
        kept += counts[row] != 0;
        largest |= counts[row];
    }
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
    if (step->high < 0 && adjacency->starts && !adjacency->slots) {
        const uint32_t *starts = adjacency->starts;
        for (uint32_t row = 0; row < count; row++) {
            degrees[row] += starts[ids[row] - first + 1] - starts[ids[row] - first];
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

static void fill_sieve(const Graph *graph, const Step *step, uint64_t destination, uint64_t *sieve)
{
    const Segment *segment = graph_segment(graph, KIND_VERTEX, (ElementId)destination);
    const Hops *hops = segment_hops(graph, step->back_hops, segment);
    memset(sieve, 0, SIEVE_BITS / 8);
    for (uint32_t part = 0; part < hops->count; part++) {
        Run run = adjacency_run(hops->items[part], (uint32_t)(destination - segment->first));
        for (uint32_t position = run.begin; position < run.end; position++) {
            uint32_t bit = hops->items[part]->neighbors[position] % SIEVE_BITS;
            sieve[bit / 64] |= UINT64_C(1) << (bit % 64);
        }
    }
}

// Many rows with one destination are first sifted by that vertex's own neighbours. The rest are counted from its side,
// whose runs stay in the cache.
static void count_links(Worker *worker, const Step *step, uint64_t destination, const uint64_t *ids, uint32_t count,
                        uint64_t *links)
{
    const Graph *graph = worker->graph;
    if (count < SHORTEST_STRETCH ||
        count_edges(graph, step->back_hops, destination, 0, UINT64_MAX) > (uint64_t)count * SIEVE_EDGES_PER_ROW) {
        for (uint32_t row = 0; row < count; row++) {
            links[row] = count_edges(graph, step->hops, ids[row], destination, destination + 1);
        }
        return;
    }
    uint64_t sieve[SIEVE_BITS / 64];
    fill_sieve(graph, step, destination, sieve);
    Row *candidates = worker->selection;
    uint32_t candidate_count = 0;
    for (uint32_t row = 0; row < count; row++) {
        candidates[candidate_count] = (Row)row;
        candidate_count += sieve[ids[row] % SIEVE_BITS / 64] >> (ids[row] % 64) & 1;
    }
    for (uint32_t index = 0; index < candidate_count; index++) {
        uint64_t id = ids[candidates[index]];
        links[candidates[index]] = count_edges(graph, step->back_hops, destination, id, id + 1);
    }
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
            while (!destinations->types && end < message->count && destinations->bits[end] == destination.bits) {
                end++;
            }
            count_links(worker, step, destination.bits, ids + begin, end - begin, worker->words + begin);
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
