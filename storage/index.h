// Indexes on a property key, over all vertices and all edges.
#pragma once

#include "base/predicate.h"
#include "storage/graph.h"

typedef enum IndexKind {
    INDEX_HASH, // serves eq() and within()
    INDEX_TREE, // also lt(), lte(), gt(), gte(), startingWith(), and their conjunctions, such as between()
} IndexKind;

typedef struct Index Index;

// An index on the key that serves predicates of this shape, whatever their operands; or NULL. An index lives as long
// as its graph.
const Index *index_find(const Graph *graph, NameId key, const Predicate *predicate);
IndexKind index_kind(const Index *index);

// Changes whenever an index is added, so that cached plans can be dropped.
uint64_t index_generation(const Graph *graph);

typedef struct Matches {
    const ElementId *ids; // ascending, each once
    size_t count;
} Matches;

// Finds exactly the elements with a value that passes the predicate. Returns false, quickly, if they are more than
// `most` or the operand is of a kind that the index does not hold: the caller then scans.
bool index_lookup(const Index *index, ElementKind kind, const Predicate *predicate, size_t most, Arena *arena,
                  Matches *matches);

// An index is built in rounds. The pieces of one round are independent and short, so any threads may run them.
typedef struct IndexBuild IndexBuild;

// A key that no element has is fine. Building an index that exists changes nothing.
IndexBuild *index_build_begin(Graph *graph, const Text *key, IndexKind kind);
// Starts the next round and returns its number of pieces. When none is left it publishes the index and returns zero.
size_t index_build_round(IndexBuild *build);
void index_build_piece(IndexBuild *build, size_t piece);
// Frees the builder, and the index too if it was not published.
void index_build_end(IndexBuild *build);
