// Turns the batches that readers fill into a graph.
//
// The order in which batches are opened is the order of the graph; they may be filled on any threads and closed in any
// order. After a failure only builder_free() may be called.
#pragma once

#include "storage/builder/batch.h"

typedef struct Builder Builder;

Builder *builder_new(unsigned threads);

// One thread at a time. The builder owns the batch.
Batch *builder_open_batch(Builder *builder, const char *path, bool merges);
// Any thread.
bool builder_close_batch(const Builder *builder, Batch *batch, Error *error);

// Call it once, when all batches with vertices are closed. Edges may come before or after; those that come after take
// less memory, since their ends are looked up at once.
bool builder_settle_vertices(Builder *builder, Error *error);

// Returns the graph, which the caller then owns, or NULL.
Graph *builder_finish(Builder *builder, Error *error);

void builder_free(Builder *builder);
