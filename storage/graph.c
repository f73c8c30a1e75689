// Reads the settled graph: its catalog, adjacency, ids and properties.
#include "storage/graph.h"

#include "storage/id_map.h"
#include "storage/index/registry.h"
#include "storage/names.h"
#include "storage/sort.h"

const Adjacency *segment_adjacency(const Segment *segment, Direction direction, NameId label)
{
    const Adjacency *all = segment->adjacency[direction];
    uint32_t low = 0;
    uint32_t high = segment->adjacency_count[direction];
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (all[middle].label == label) {
            return &all[middle];
        }
        if (all[middle].label < label) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NULL;
}

Run adjacency_sparse_run(const Adjacency *adjacency, uint32_t slot)
{
    uint32_t position = 0;
    if (!sorted_find(adjacency->slots, adjacency->slot_count, slot, &position)) {
        return (Run){0, 0};
    }
    return (Run){adjacency->starts[position], adjacency->starts[position + 1]};
}

NameId graph_find_label(const Graph *graph, const Text *name)
{
    return names_find(graph->labels, name->bytes, name->length);
}

NameId graph_find_key(const Graph *graph, const Text *name)
{
    return names_find(graph->keys, name->bytes, name->length);
}

const Text *graph_label_name(const Graph *graph, NameId label)
{
    return graph->labels->texts[label];
}

const Text *graph_key_name(const Graph *graph, NameId key)
{
    return graph->keys->texts[key];
}

uint32_t graph_label_count(const Graph *graph)
{
    return graph->labels->count;
}

uint32_t graph_key_count(const Graph *graph)
{
    return graph->keys->count;
}

Value graph_element_id(const Graph *graph, ElementKind kind, ElementId id)
{
    return table_element_id(&graph->tables[kind], id);
}

bool graph_find_element(const Graph *graph, ElementKind kind, Value id, ElementId *found)
{
    ElementId element = id_map_find_loosely(&graph->tables[kind], id);
    if (element != NO_ELEMENT) {
        *found = element;
    }
    return element != NO_ELEMENT;
}

static Value generated_property_id(const Graph *graph, ElementId vertex, NameId key, uint32_t ordinal)
{
    const Segment *segment = graph_segment(graph, KIND_VERTEX, vertex);
    const Column *column = segment_column(segment, key);
    int64_t place = vertex - segment->first;
    if (column->form == COLUMN_GENERAL) {
        Cell spare;
        place = column_cells(column, (uint32_t)place, &spare).items - column->cells + ordinal;
    }
    return value_long(column->first_property_id + place);
}

Value graph_property(const Graph *graph, Value owner, NameId key, uint32_t ordinal, const Cell *cell, Arena *arena)
{
    Property *property = arena_allocate(arena, sizeof *property);
    *property = (Property){owner, graph_key_name(graph, key), cell->value, cell->id, cell->meta};
    if (owner.type == VALUE_EDGE) {
        return (Value){.type = VALUE_PROPERTY, .property = property};
    }
    if (cell->id.type == VALUE_ABSENT) {
        property->id = generated_property_id(graph, (ElementId)owner.integer, key, ordinal);
    }
    return (Value){.type = VALUE_VERTEX_PROPERTY, .property = property};
}

static ElementKind kind_of(Value element)
{
    return element.type == VALUE_EDGE ? KIND_EDGE : KIND_VERTEX;
}

static const Segment *segment_of(const Elements *elements, Value element)
{
    return graph_segment((const Graph *)elements, kind_of(element), (ElementId)element.integer);
}

static Value element_id(const Elements *elements, Value element)
{
    return graph_element_id((const Graph *)elements, kind_of(element), (ElementId)element.integer);
}

static const Text *element_label(const Elements *elements, Value element)
{
    return graph_label_name((const Graph *)elements, segment_of(elements, element)->label);
}

static Value element_end(const Elements *elements, Value edge, Token direction)
{
    const Segment *segment = segment_of(elements, edge);
    const ElementId *ends = segment->ends[direction == TOKEN_OUT ? DIRECTION_OUT : DIRECTION_IN];
    return value_of(VALUE_VERTEX, ends[edge.integer - segment->first]);
}

static Value element_properties(const Elements *elements, Value element, Arena *arena)
{
    const Segment *segment = segment_of(elements, element);
    uint32_t slot = (ElementId)element.integer - segment->first;
    Cell spare;
    size_t count = 0;
    for (uint32_t at = 0; at < segment->key_count; at++) {
        count += column_cells(segment_column(segment, segment->keys[at]), slot, &spare).count;
    }
    List *list = list_new(arena, count);
    Value *next = list->items;
    for (uint32_t at = 0; at < segment->key_count; at++) {
        NameId key = segment->keys[at];
        Cells cells = column_cells(segment_column(segment, key), slot, &spare);
        for (uint32_t ordinal = 0; ordinal < cells.count; ordinal++) {
            *next++ = graph_property((const Graph *)elements, element, key, ordinal, &cells.items[ordinal], arena);
        }
    }
    return value_collection(VALUE_LIST, list);
}

Graph *graph_new(void)
{
    GraphMemory *memory = graph_memory_new();
    Graph *graph = graph_memory_take(memory, 1, sizeof *graph);
    graph->elements = (Elements){element_id, element_label, element_end, element_properties};
    graph->labels = graph_memory_take(memory, 1, sizeof *graph->labels);
    graph->keys = graph_memory_take(memory, 1, sizeof *graph->keys);
    graph->indexes = indexes_new();
    graph->memory = memory;
    return graph;
}

void graph_free(Graph *graph)
{
    if (graph) {
        indexes_free(graph->indexes);
        names_release(graph->labels);
        names_release(graph->keys);
        graph_memory_free(graph->memory);
    }
}
