// Follows the ids by which rows refer to other elements.
#include "storage/builder/draft.h"

#include "storage/id_map.h"

static bool report_missing_end(const Part *part, uint32_t row, Direction direction, Value id, Error *error)
{
    return fault_at(error, ERROR_FILE, part_place(part, row), "an edge %s the vertex %s, which no file defines",
                    direction == DIRECTION_OUT ? "starts at" : "ends at", excerpt_of_value(id).text);
}

static bool resolve_side(const Table *table, Part *part, Direction direction, Error *error)
{
    ElementId *vertices = part->vertices[direction] = pages_take(part->count, sizeof *vertices);
    TapeReader reader = tape_reader(&part->ends[direction]);
    for (uint32_t first = 0; first < part->count; first += ID_MAP_GROUP) {
        Value ids[ID_MAP_GROUP];
        uint32_t count = 0;
        while (count < ID_MAP_GROUP && tape_next(&reader)) {
            ids[count++] = reader.cell.value;
        }
        ElementId *found = vertices + first;
        id_map_find_group(table, ids, count, found);
        for (uint32_t at = 0; at < count; at++) {
            if (found[at] == NO_ELEMENT) {
                found[at] = id_map_find_loosely(table, ids[at]);
            }
            if (found[at] == NO_ELEMENT) {
                return report_missing_end(part, first + at, direction, ids[at], error);
            }
        }
    }
    tape_release(&part->ends[direction]);
    return true;
}

bool ends_resolve(const Graph *graph, Batch *batch, Error *error)
{
    const Table *table = &graph->tables[KIND_VERTEX];
    for (uint32_t at = 0; at < batch->labels[ROW_EDGE].count; at++) {
        Part *part = batch->parts[ROW_EDGE][at];
        if (!resolve_side(table, part, DIRECTION_OUT, error) || !resolve_side(table, part, DIRECTION_IN, error)) {
            return false;
        }
    }
    return true;
}

bool ends_check_mentions(const Graph *graph, const Batch *batch, Error *error)
{
    for (uint32_t at = 0; at < batch->labels[ROW_MENTION].count; at++) {
        const Part *part = batch->parts[ROW_MENTION][at];
        for (TapeReader reader = tape_reader(&part->ids); tape_next(&reader);) {
            if (id_map_find_loosely(&graph->tables[KIND_EDGE], reader.cell.value) == NO_ELEMENT) {
                fault_at(error, ERROR_FILE, part_place(part, reader.row),
                         "the edge %s comes in to this vertex, but goes out of none",
                         excerpt_of_value(reader.cell.value).text);
                return error_hint(error, "the file may be cut short, or written without its outward edges");
            }
        }
    }
    return true;
}
