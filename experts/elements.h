// Reads the properties of vertices, edges and vertex properties alike.
#pragma once

#include "experts/batch.h"

static inline bool value_is_element(Value value)
{
    return value.type == VALUE_VERTEX || value.type == VALUE_EDGE || value.type == VALUE_VERTEX_PROPERTY;
}

static inline bool value_is_property(Value value)
{
    return value.type == VALUE_VERTEX_PROPERTY || value.type == VALUE_PROPERTY;
}

// Of a vertex or an edge.
static inline const Segment *element_segment(const Graph *graph, Value element)
{
    return graph_segment(graph, element.type == VALUE_EDGE ? KIND_EDGE : KIND_VERTEX, (ElementId)element.bits);
}

// One key of an element, and its values.
typedef struct Field {
    NameId key;
    const Text *name;
    Cells cells;
    Cell spare; // `cells` may point here
} Field;

void field_read(const Graph *graph, Value element, NameId key, const Text *name, Field *field);

// The keys that a step names, or if it names none all those that the element may have.
uint32_t field_count(const Graph *graph, const Step *step, Value element);
void field_read_number(const Graph *graph, const Step *step, Value element, uint32_t number, Field *field);

Value field_property(const Graph *graph, Value element, const Field *field, uint32_t ordinal, Arena *arena);

// An id, label, key or value; absent if the value has no such thing.
Value element_token(const Graph *graph, Value element, Token token);

// Asks for the memory in which these elements keep a key, so that the cache misses of a whole message overlap.
void property_prefetch(const Graph *graph, ElementKind kind, const uint64_t *ids, uint32_t count, NameId key);

// Reads a key of a column of vertices or of edges, with absent where there is none. Returns false if the rows are
// anything else, or some keep the key in the general form.
bool property_gather(Worker *worker, const Vector *elements, uint32_t count, NameId key, Vector *results);
