// The settled graph: segments of elements with their columns and packed adjacency.
//
// An internal id is a chunk number and a slot in that chunk. A chunk has one label. The chunks of a segment are
// consecutive, so a segment is a range of ids, and its columns and adjacency are arrays indexed by `id - first`.
// Everything here is immutable once built, apart from the list of indexes, and may be read by any thread.
#pragma once

#include "storage/column.h"

typedef uint32_t ElementId;
typedef uint32_t NameId; // a label or a property key; labels and keys are numbered apart, from zero

#define NO_NAME UINT32_MAX

enum { CHUNK_BITS = 12, CHUNK_SLOTS = 1 << CHUNK_BITS };

typedef enum ElementKind { KIND_VERTEX, KIND_EDGE } ElementKind;
typedef enum Direction { DIRECTION_OUT, DIRECTION_IN, DIRECTION_BOTH } Direction;

// The edges of one label and direction at one segment's vertices. A vertex's run is sorted by neighbour, and parallel
// edges keep the order in which they were loaded.
typedef struct Adjacency {
    NameId label;
    // Vertex `slots[i]`, or vertex i if `slots` is NULL, has the run from starts[i] to starts[i + 1]. `slots` is
    // used when few vertices have such edges. `starts` is NULL when every vertex has exactly one.
    const uint32_t *slots; // ascending
    uint32_t slot_count;
    const uint32_t *starts;
    const ElementId *neighbors; // this and `edges` may be read up to eight ids past their end
    // Edges are numbered in the order of the outward runs, so there the edge at a position is `first_edge + position`
    // and `edges` is NULL.
    const ElementId *edges;
    ElementId first_edge;
    uint32_t edge_count;
    uint32_t largest_degree;
} Adjacency;

typedef struct Segment {
    NameId label;
    ElementId first; // the first slot of a chunk
    uint32_t count;
    Column ids; // users' ids, one for each element
    // The keys that some element here has, in the order in which they were first seen, and their columns.
    uint32_t key_count;
    const NameId *keys;
    const Column *const *column_of_key; // indexed by key, below `key_limit`; NULL where no element has the key
    uint32_t key_limit;

    // Vertices only: by direction, out or in, and sorted by label. None is empty.
    const Adjacency *adjacency[2];
    uint32_t adjacency_count[2];
    // Edges only: by direction, the source and the target of each.
    const ElementId *ends[2];
} Segment;

// All vertices, or all edges.
typedef struct Table {
    const Segment *segments; // in order of id, which is the order in which their labels were first seen
    uint32_t segment_count;
    const Segment *const *segment_of_chunk;
    uint64_t id_limit; // above every id, and a multiple of CHUNK_SLOTS
    uint64_t count;
    struct IdMap *id_map;
} Table;

typedef struct Graph {
    Elements elements; // first, so that its functions can find the graph
    Table tables[2];   // by ElementKind
    struct Names *labels, *keys;
    struct Indexes *indexes;
    struct GraphMemory *memory;
} Graph;

typedef struct Run {
    uint32_t begin, end;
} Run;

static inline const Segment *graph_segment(const Graph *graph, ElementKind kind, ElementId id)
{
    return graph->tables[kind].segment_of_chunk[id >> CHUNK_BITS];
}

// NULL if no element of the segment has the key, and for NO_NAME.
static inline const Column *segment_column(const Segment *segment, NameId key)
{
    return key < segment->key_limit ? segment->column_of_key[key] : NULL;
}

// NULL if no vertex of the segment has such an edge, and for NO_NAME. The direction is out or in.
const Adjacency *segment_adjacency(const Segment *segment, Direction direction, NameId label);

Run adjacency_sparse_run(const Adjacency *adjacency, uint32_t slot);

static inline Run adjacency_run(const Adjacency *adjacency, uint32_t slot)
{
    if (!adjacency->starts) {
        return (Run){slot, slot + 1};
    }
    if (adjacency->slots) {
        return adjacency_sparse_run(adjacency, slot);
    }
    return (Run){adjacency->starts[slot], adjacency->starts[slot + 1]};
}

// The catalog. A name that the graph does not know gives NO_NAME.
NameId graph_find_label(const Graph *graph, const Text *name);
NameId graph_find_key(const Graph *graph, const Text *name);
const Text *graph_label_name(const Graph *graph, NameId label);
const Text *graph_key_name(const Graph *graph, NameId key);
uint32_t graph_label_count(const Graph *graph);
uint32_t graph_key_count(const Graph *graph);

// A user's id of an element.
Value graph_element_id(const Graph *graph, ElementKind kind, ElementId id);

// Finds an element by a user's id. Numbers are compared by value. When no id of its own type matches, 3 finds '3' and
// '3' finds 3, and a UUID and its text find each other.
bool graph_find_element(const Graph *graph, ElementKind kind, Value id, ElementId *found);

// The VALUE_VERTEX_PROPERTY or VALUE_PROPERTY for cell number `ordinal` of a vertex's or an edge's key. A vertex
// property without a stored id gets a long below 2^53 that no other has.
Value graph_property(const Graph *graph, Value owner, NameId key, uint32_t ordinal, const Cell *cell, Arena *arena);

// A graph for the builder to fill. It cannot be read until then; graph_load() gives an empty one that can.
Graph *graph_new(void);
void graph_free(Graph *graph);
