// Builds a graph from files.
#pragma once

#include "base/error.h"
#include "storage/graph.h"

// A folder of Neptune CSV files, one such file, or a GraphSON 3 file. If `bytes` is set they are the file's contents,
// and `path` only names it.
typedef struct Source {
    const char *path;
    const char *bytes;
    size_t size;
} Source;

// Reads all sources into one graph, on `threads` threads; no source gives an empty graph. The graph does not depend on
// the number of threads. Returns NULL with an error that names the file and line.
Graph *graph_load(const Source *sources, size_t count, unsigned threads, Error *error);

// The same, with files cut into pieces of about `piece_bytes`, so that a small file can take the paths of a large one.
// Zero leaves the size to each format.
Graph *graph_load_in_pieces(const Source *sources, size_t count, unsigned threads, size_t piece_bytes, Error *error);
