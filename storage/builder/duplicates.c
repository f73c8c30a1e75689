// Deals with rows that share an id: merges those of a vertex, and reports those of an edge.
//
// The builder first assumes that ids are distinct, which lets it work in parallel. The map of ids then holds one
// element for each id, and which one depends on timing. Here that element serves only as the id's name, and rows are
// visited in the order of their files, so the outcome is always the same.
#include "storage/builder/draft.h"

#include "storage/id_map.h"

typedef struct Row {
    const Part *part;
    uint32_t number;
} Row;

typedef struct Vertex {
    Row first; // the first row that gave a label, or else the first of all
    bool repeated;
    uint32_t row; // in `merged`
    Part *merged;
} Vertex;

typedef struct Merger {
    const Drafts *drafts;
    const Table *table;
    Vertex *vertices; // in order of first appearance
    uint32_t count;
    uint32_t *vertex_of_element; // a number plus one
    Batch *batch;
    Names filled; // the pairs of a repeated vertex and a key that have a value
    bool *single; // for each of those, whether its value must be the only one
    size_t single_capacity;
} Merger;

static Value row_id(const Table *table, Row row)
{
    return table_element_id(table, part_element(row.part, row.number));
}

static Place row_place(Row row)
{
    return part_place(row.part, row.number);
}

static bool report_duplicate(const Table *table, const char *noun, Row first, Row second, Error *error)
{
    return fault_at(error, ERROR_FILE, row_place(second), "the %s id %s is already used at %s", noun,
                    excerpt_of_value(row_id(table, second)).text, excerpt_of_place(row_place(first)).text);
}

static Row first_row_of(const Drafts *drafts, const Table *table, ElementId named)
{
    for (size_t at = 0;; at++) {
        for (Row row = {drafts->parts[at], 0}; row.number < row.part->count; row.number++) {
            if (id_map_find(table, row_id(table, row)) == named) {
                return row;
            }
        }
    }
}

bool duplicates_report_edge(const Drafts *edges, Error *error)
{
    const Table *table = &edges->graph->tables[KIND_EDGE];
    bool *seen = pages_take(table->id_limit, sizeof *seen);
    for (size_t at = 0;; at++) {
        for (Row row = {edges->parts[at], 0}; row.number < row.part->count; row.number++) {
            ElementId named = id_map_find(table, row_id(table, row));
            if (seen[named]) {
                pages_free(seen);
                return report_duplicate(table, "edge", first_row_of(edges, table, named), row, error);
            }
            seen[named] = true;
        }
    }
}

static bool repeat_vertex(const Merger *merger, Vertex *vertex, Row row, Error *error)
{
    Row first = vertex->first;
    if (!first.part->batch->merges || !row.part->batch->merges) {
        return report_duplicate(merger->table, "vertex", first, row, error);
    }
    vertex->repeated = true;
    if (!part_is_labelled(row.part, row.number)) {
        return true;
    }
    if (!part_is_labelled(first.part, first.number)) {
        vertex->first = row;
    } else if (first.part->draft != row.part->draft) {
        fault_at(error, ERROR_FILE, row_place(row), "the vertex %s has the label %s here, but %s at %s",
                 excerpt_of_value(row_id(merger->table, row)).text, excerpt_of_text(row.part->label).text,
                 excerpt_of_text(first.part->label).text, excerpt_of_place(row_place(first)).text);
        return error_hint(error, "a vertex has one label, and its id is unique across all labels");
    }
    return true;
}

static bool identify_vertices(Merger *merger, Error *error)
{
    for (size_t at = 0; at < merger->drafts->part_count; at++) {
        for (Row row = {merger->drafts->parts[at], 0}; row.number < row.part->count; row.number++) {
            uint32_t *known = &merger->vertex_of_element[id_map_find(merger->table, row_id(merger->table, row))];
            if (!*known) {
                merger->vertices[merger->count++].first = row;
                *known = merger->count;
            } else if (!repeat_vertex(merger, &merger->vertices[*known - 1], row, error)) {
                return false;
            }
            merger->vertex_of_element[part_element(row.part, row.number)] = *known;
        }
    }
    return true;
}

static bool begin_rows(Merger *merger, Error *error)
{
    for (uint32_t at = 0; at < merger->count; at++) {
        Vertex *vertex = &merger->vertices[at];
        const Text *label = vertex->first.part->label;
        if (!batch_begin_row(merger->batch, ROW_VERTEX, label->bytes, label->length, row_place(vertex->first).line,
                             error)) {
            return false;
        }
        batch_add(merger->batch, FIELD_ID, row_id(merger->table, vertex->first));
        vertex->merged = merger->batch->current;
        vertex->row = vertex->merged->count - 1;
    }
    return true;
}

// Whether a vertex may take this value of a key, given those that it has.
static bool admit_value(Merger *merger, uint32_t vertex, Field field, Cardinality cardinality)
{
    uint32_t pair[] = {vertex, field};
    uint32_t known = merger->filled.count;
    NameId found = names_add(&merger->filled, (const char *)pair, sizeof pair);
    if (found < known) {
        return cardinality != CARDINALITY_SINGLE && !merger->single[found];
    }
    merger->single = array_reserve(merger->single, &merger->single_capacity, (size_t)known + 1, sizeof(bool), NULL);
    merger->single[found] = cardinality == CARDINALITY_SINGLE;
    return true;
}

static bool move_values(Merger *merger, const Part *part, Tape *tape, Error *error)
{
    Field field = batch_key(merger->batch, tape->key->bytes, tape->key->length, CARDINALITY_LIST);
    for (TapeReader reader = tape_reader(tape); tape_next(&reader);) {
        uint32_t number = merger->vertex_of_element[part_element(part, reader.row)] - 1;
        const Vertex *vertex = &merger->vertices[number];
        if (vertex->repeated && !admit_value(merger, number, field, reader.cardinality)) {
            return fault_at(error, ERROR_FILE, part_place(part, reader.row),
                            "the vertex %s gets a second value for %s, whose cardinality is single",
                            excerpt_of_value(row_id(merger->table, vertex->first)).text,
                            excerpt_of_text(tape->key).text);
        }
        tape_put(part_tape(merger->batch, vertex->merged, field), vertex->row, reader.cardinality, &reader.cell);
    }
    tape_release(tape);
    return true;
}

static bool move_properties(Merger *merger, Error *error)
{
    for (size_t at = 0; at < merger->drafts->part_count; at++) {
        const Part *part = merger->drafts->parts[at];
        for (uint32_t property = 0; property < part->property_count; property++) {
            if (!move_values(merger, part, part->properties[property], error)) {
                return false;
            }
        }
    }
    return true;
}

Batch *duplicates_merge_vertices(const Drafts *vertices, Error *error)
{
    const Table *table = &vertices->graph->tables[KIND_VERTEX];
    Merger merger = {.drafts = vertices,
                     .table = table,
                     .vertices = pages_take(table->count, sizeof(Vertex)),
                     .vertex_of_element = pages_take(table->id_limit, sizeof(uint32_t)),
                     .batch = batch_new(vertices->parts[0]->batch->path, true)};
    bool merged = identify_vertices(&merger, error) && begin_rows(&merger, error) && move_properties(&merger, error);
    pages_free(merger.vertices);
    pages_free(merger.vertex_of_element);
    names_release(&merger.filled);
    memory_free(merger.single);
    if (!merged) {
        batch_free(merger.batch);
        return NULL;
    }
    return merger.batch;
}
