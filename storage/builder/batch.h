// What a reader makes of one piece of a file: rows of vertices and edges, sorted into parts by label.
//
// A reader begins a row and then adds its fields, in any order. Every row needs an id, and an edge both its ends. A
// batch belongs to one thread and shares nothing with others, so readers take no locks.
#pragma once

#include "storage/builder/tape.h"
#include "storage/fault.h"
#include "storage/names.h"

typedef enum RowKind {
    ROW_VERTEX = KIND_VERTEX,
    ROW_EDGE = KIND_EDGE,
    ROW_MENTION, // only the id of an edge that must be given in full elsewhere
    ROW_KIND_COUNT,
} RowKind;

// One of these, or a property key as batch_key() numbers it.
typedef uint32_t Field;
enum { FIELD_ID, FIELD_FROM, FIELD_TO, FIELD_FIRST_KEY };

// Each label takes at least a chunk of ids, and a table indexed by key. The bounds keep a small file from asking for
// gigabytes that way.
enum { MOST_LABELS = 1 << 16, MOST_LABEL_KEY_PAIRS = 1 << 26 };

// From `row` on, rows stand on consecutive lines and are alike in whether they gave a label.
typedef struct Origin {
    uint64_t line;
    uint32_t row;
    bool labelled;
} Origin;

// The rows of one kind and label in one batch.
typedef struct Part {
    const struct Batch *batch;
    const Text *label;
    uint32_t count;
    Tape ids, ends[2];
    ElementId *vertices[2]; // replace `ends` once the vertices are known
    Tape **properties;      // in the order in which their keys were first seen
    uint32_t property_count;
    Tape **tape_of_key;
    size_t key_capacity;
    Origin *origins;
    size_t origin_count, origin_capacity;

    // Set by the builder.
    struct Draft *draft;
    struct Part *next; // of the same segment
    uint32_t first_row;
} Part;

typedef struct Batch {
    const char *path;
    bool merges; // whether rows with one id describe one vertex; if not they are an error
    Arena arena;
    Names labels[ROW_KIND_COUNT];
    Part **parts[ROW_KIND_COUNT]; // indexed like the labels
    Names keys;
    Cardinality *cardinalities; // by key
    Part *current;
    RowKind current_kind;
} Batch;

// `path` must outlive the batch.
Batch *batch_new(const char *path, bool merges);
void batch_free(Batch *batch);

// A key keeps the cardinality that it first had in this batch.
Field batch_key(Batch *batch, const char *bytes, size_t length, Cardinality cardinality);

// An empty label stands for the default one.
bool batch_begin_row(Batch *batch, RowKind kind, const char *label, size_t length, uint64_t line, Error *error);

// These copy what they are given.
void batch_add(Batch *batch, Field field, Value value);
void batch_add_string(Batch *batch, Field field, const char *bytes, size_t length);
void batch_add_cell(Batch *batch, Field field, const Cell *cell);

// For the builder.
void batch_seal(Batch *batch);
Tape *part_tape(Batch *batch, Part *part, Field field);
Place part_place(const Part *part, uint32_t row);
bool part_is_labelled(const Part *part, uint32_t row);
Cell cell_copy(Arena *arena, const Cell *cell);
bool check_catalog_size(uint64_t labels, uint64_t keys, Place place, Error *error);
