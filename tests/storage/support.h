// What the tests of storage share: loading text, describing a graph, and checking that it keeps graph.h's promises.
#pragma once

#include "storage/load.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

// A list of files' contents. In errors they are named "a", "b" and so on.
#define FILES(...) ((const char *const[]){__VA_ARGS__, NULL})

// Fails the test if the files do not load, or the graph is unsound. The caller frees the graph.
Graph *load_files(const char *const *files);
Graph *load_sources(const Source *sources, size_t count, unsigned threads, size_t piece_bytes);

// These load the files twice: whole on one thread, and a record at a time on three.
void expect_graph(const char *const *files, const char *description);
void expect_fault(const char *const *files, ErrorCode code, const char *message_start);

// One line for each element, in order of internal id: `id label[ from>to][ key=Type:value[meta]]...`.
void describe_graph(const Graph *graph, Buffer *out);
void describe_element(const Graph *graph, ElementKind kind, ElementId id, Buffer *out);

void assert_sound(const Graph *graph);

NameId key_named(const Graph *graph, const char *name);
NameId label_named(const Graph *graph, const char *name);

// Seeded, so that a failure repeats.
uint32_t random_below(uint64_t *state, uint32_t limit);
