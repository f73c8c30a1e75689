// Reads properties, one element or one column at a time.
#include "experts/elements.h"

// A column of fewer elements than this stays in the cache.
enum { LEAST_UNCACHED = 128 * 1024 };

void field_read(const Graph *graph, Value element, NameId key, const Text *name, Field *field)
{
    field->key = key;
    field->name = name;
    if (element.type != VALUE_VERTEX_PROPERTY) {
        const Segment *segment = element_segment(graph, element);
        field->cells =
            column_cells(segment_column(segment, key), (uint32_t)element.bits - segment->first, &field->spare);
        return;
    }
    const List *meta = element.property->meta;
    field->spare = (Cell){.value = meta && name ? map_get(meta, value_string(name)) : value_absent()};
    field->cells = (Cells){&field->spare, field->spare.value.type != VALUE_ABSENT};
}

uint32_t field_count(const Graph *graph, const Step *step, Value element)
{
    if (step->names.count) {
        return step->names.count;
    }
    if (element.type == VALUE_VERTEX_PROPERTY) {
        return element.property->meta ? (uint32_t)element.property->meta->count / 2 : 0;
    }
    return element_segment(graph, element)->key_count;
}

static bool is_repeated(const NameList *names, uint32_t number)
{
    for (uint32_t earlier = 0; names->items[number] && earlier < number; earlier++) {
        if (names->items[earlier] && text_equal(names->items[earlier], names->items[number])) {
            return true;
        }
    }
    return false;
}

void field_read_number(const Graph *graph, const Step *step, Value element, uint32_t number, Field *field)
{
    if (step->names.count) {
        field_read(graph, element, step->keys[number], step->names.items[number], field);
        // A key that is named twice counts once.
        field->cells.count = field->cells.count && is_repeated(&step->names, number) ? 0 : field->cells.count;
    } else if (element.type == VALUE_VERTEX_PROPERTY) {
        field_read(graph, element, NO_NAME, element.property->meta->items[2 * number].text, field);
    } else {
        NameId key = element_segment(graph, element)->keys[number];
        field_read(graph, element, key, graph_key_name(graph, key), field);
    }
}

Value field_property(const Graph *graph, Value element, const Field *field, uint32_t ordinal, Arena *arena)
{
    const Cell *cell = &field->cells.items[ordinal];
    if (element.type != VALUE_VERTEX_PROPERTY) {
        return graph_property(graph, element, field->key, ordinal, cell, arena);
    }
    Property *property = arena_allocate(arena, sizeof *property);
    *property = (Property){.owner = element, .key = field->name, .value = cell->value};
    return (Value){.type = VALUE_PROPERTY, .property = property};
}

Value element_token(const Graph *graph, Value element, Token token)
{
    if (token == TOKEN_KEY || token == TOKEN_VALUE) {
        if (!value_is_property(element)) {
            return value_absent();
        }
        return token == TOKEN_KEY ? value_string(element.property->key) : element.property->value;
    }
    if (element.type == VALUE_VERTEX_PROPERTY) {
        return token == TOKEN_ID ? element.property->id : value_string(element.property->key);
    }
    if (!value_is_element(element)) {
        return value_absent();
    }
    if (token == TOKEN_LABEL) {
        return value_string(graph_label_name(graph, element_segment(graph, element)->label));
    }
    return graph_element_id(graph, element.type == VALUE_EDGE ? KIND_EDGE : KIND_VERTEX, (ElementId)element.bits);
}

void property_prefetch(const Graph *graph, ElementKind kind, const uint64_t *ids, uint32_t count, NameId key)
{
    if (graph_segment(graph, kind, (ElementId)ids[0])->count < LEAST_UNCACHED) {
        return;
    }
    const Segment *const *segments = graph->tables[kind].segment_of_chunk;
    for (uint32_t row = 0; row < count; row++) {
        const Segment *segment = segments[ids[row] >> CHUNK_BITS];
        const Column *column = segment_column(segment, key);
        if (column && column->form != COLUMN_GENERAL) {
            __builtin_prefetch(column->offsets + ((ids[row] - segment->first) << (column->form == COLUMN_WIDE)), 0, 2);
        }
    }
}

// The loads do not depend on each other or on a branch, so the processor overlaps their cache misses.
static void gather_run(const Column *column, uint64_t first, const uint64_t *ids, uint32_t count, uint64_t *bits)
{
    if (column->form == COLUMN_WIDE) {
        const uint64_t *wide = column->wide;
        for (uint32_t row = 0; row < count; row++) {
            bits[row] = wide[ids[row] - first];
        }
    } else if (column->form == COLUMN_NARROW) {
        const int32_t *narrow = column->narrow;
        for (uint32_t row = 0; row < count; row++) {
            bits[row] = (uint64_t)(int64_t)narrow[ids[row] - first];
        }
    } else {
        const uint32_t *offsets = column->offsets;
        uintptr_t heap = (uintptr_t)column->heap;
        for (uint32_t row = 0; row < count; row++) {
            bits[row] = heap + (uint64_t)offsets[ids[row] - first] * 4;
        }
    }
}

bool property_gather(Worker *worker, const Vector *elements, uint32_t count, NameId key, Vector *results)
{
    ElementKind kind = KIND_VERTEX;
    if (!vector_elements(elements, &kind)) {
        return false;
    }
    const uint64_t *ids = elements->bits;
    *results = vector_mixed(worker);
    for (uint32_t begin = 0, end = 0; begin < count; begin = end) {
        const Segment *segment = graph_segment(worker->graph, kind, (ElementId)ids[begin]);
        const Column *column = segment_column(segment, key);
        end = segment_run_end(segment, ids, begin, count);
        if (!column) {
            memset(results->bits + begin, 0, (end - begin) * sizeof *results->bits);
            memset(results->types + begin, VALUE_ABSENT, end - begin);
            continue;
        }
        if (column->form == COLUMN_GENERAL) {
            vector_release(worker, results);
            return false;
        }
        gather_run(column, segment->first, ids + begin, end - begin, results->bits + begin);
        memset(results->types + begin, (int)(column->form == COLUMN_TEXT ? VALUE_STRING : column->type), end - begin);
        for (uint32_t row = begin; column->present && row < end; row++) {
            results->types[row] *= column_has(column, (uint32_t)(ids[row] - segment->first));
        }
    }
    return true;
}
