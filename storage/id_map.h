// Finds a table's elements by users' ids.
#pragma once

#include "storage/graph.h"
#include "storage/pages.h"

#define NO_ELEMENT UINT32_MAX

enum { ID_MAP_GROUP = 64 };

static inline Value table_element_id(const Table *table, ElementId id)
{
    const Segment *segment = table->segment_of_chunk[id >> CHUNK_BITS];
    const Column *ids = &segment->ids;
    return ids->form == COLUMN_GENERAL ? ids->cells[id - segment->first].value : column_value(ids, id - segment->first);
}

// Sets the table's map from its segments' ids. Returns false if some are equal; the map then holds one of each kind.
bool id_map_build(Table *table, GraphMemory *memory, unsigned threads);

// Gives NO_ELEMENT for an unknown id. Numbers are compared by value, but never match a string.
ElementId id_map_find(const Table *table, Value id);

// The same for at most ID_MAP_GROUP ids, whose cache misses overlap.
void id_map_find_group(const Table *table, const Value *ids, size_t count, ElementId *found);

// As graph_find_element() finds them: an id that matches nothing is tried again in its other spelling.
ElementId id_map_find_loosely(const Table *table, Value id);
