// A table while it is being built, and the stages that the builder runs on it.
#pragma once

#include "storage/builder/batch.h"
#include "storage/pages.h"

// The tapes that make one column.
typedef struct Chain {
    const struct Draft *draft;
    Column *column;
    Tape *first, *last;
    uint64_t words;
} Chain;

// The adjacency that one label's edges give to one segment of vertices.
typedef struct Attachment {
    uint32_t segment;
    Adjacency adjacency;
} Attachment;

// One segment. Its rows are those of its parts, one part after the other.
typedef struct Draft {
    Segment *segment;
    Part *first_part, *last_part;
    uint64_t row_count;
    uint32_t *slot_of_row; // NULL if the rows keep their order
    Chain ids;
    Chain *properties; // like the segment's keys
    Attachment *attachments[2];
    size_t attachment_count[2], attachment_capacity[2];
} Draft;

typedef struct Drafts {
    Graph *graph;
    ElementKind kind;
    unsigned threads;
    Arena arena;
    Part **parts; // in the order of their files
    size_t part_count;
    Segment *segments;
    Draft *items;    // like the segments
    Draft **by_size; // the largest first, so that threads finish together
    uint32_t count;
} Drafts;

static inline uint32_t draft_slot(const Draft *draft, uint32_t row)
{
    return draft->slot_of_row ? draft->slot_of_row[row] : row;
}

static inline ElementId part_element(const Part *part, uint32_t row)
{
    return part->draft->segment->first + draft_slot(part->draft, part->first_row + row);
}

// Groups the parts by label, names labels and keys, and gives the graph a table of segments that have no data yet.
bool drafts_lay_out(Drafts *drafts, Batch *const *batches, size_t batch_count, Error *error);
void drafts_release(Drafts *drafts);

// These release each tape as soon as it has been read.
void columns_build_ids(Drafts *drafts);
void columns_build_properties(Drafts *drafts);
void columns_number_properties(Drafts *vertices);

// Replaces the ids of the ends of a batch's edges with the vertices.
bool ends_resolve(const Graph *graph, Batch *batch, Error *error);
// Checks that every edge that a batch mentions exists.
bool ends_check_mentions(const Graph *graph, const Batch *batch, Error *error);

// Numbers the edges in the order of their outward runs.
void adjacency_order_edges(Drafts *edges);
void adjacency_build(Drafts *edges, Drafts *vertices);

// For tables whose map of ids has met duplicates. The first gives a batch with one row for each vertex, or NULL.
Batch *duplicates_merge_vertices(const Drafts *vertices, Error *error);
bool duplicates_report_edge(const Drafts *edges, Error *error);
