// What the steps that follow edges share.
#pragma once

#include "experts/batch.h"

// Drops the absent rows of a message that has not been started on. Returns false, having failed the query, if any other
// row is not a vertex.
bool require_vertices(Worker *worker, const Step *step, Message *message);

static inline const Hops *segment_hops(const Graph *graph, const Hops *hops, const Segment *segment)
{
    return &hops[segment - graph->tables[KIND_VERTEX].segments];
}

// The first position of a run whose neighbour is not below `id`.
static inline uint32_t run_search(const ElementId *neighbors, Run run, uint64_t id)
{
    uint32_t begin = run.begin;
    uint32_t count = run.end - run.begin;
    while (count > 1) {
        uint32_t half = count / 2;
        begin += neighbors[begin + half - 1] < id ? half : 0;
        count -= half;
    }
    return begin + (count && neighbors[begin] < id);
}

// The part of a run whose neighbours have ids from `low` up to `high`.
static inline Run run_clip(const ElementId *neighbors, Run run, uint64_t low, uint64_t high)
{
    if (run.begin < run.end && neighbors[run.begin] < low) {
        run.begin = run_search(neighbors, run, low);
    }
    if (run.begin < run.end && neighbors[run.end - 1] >= high) {
        run.end = run_search(neighbors, run, high);
    }
    return run;
}
