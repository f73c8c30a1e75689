// valueMap(), propertyMap() and elementMap().
#include "experts/elements.h"

// An edge's map has the most: its id, its label and its two ends.
enum { MOST_TOKENS = 4 };

static void put(List *map, Value key, Value value)
{
    map->items[map->count++] = key;
    map->items[map->count++] = value;
}

static void put_token(const Graph *graph, List *map, Value element, Token token)
{
    put(map, value_of(VALUE_TOKEN, token), element_token(graph, element, token));
}

static void put_tokens(const Graph *graph, List *map, Value element, int wanted)
{
    bool is_property = element.type == VALUE_VERTEX_PROPERTY;
    if (wanted & WITH_IDS) {
        put_token(graph, map, element, TOKEN_ID);
    }
    if (!is_property && (wanted & WITH_LABELS)) {
        put_token(graph, map, element, TOKEN_LABEL);
    }
    if (is_property && (wanted & WITH_KEYS)) {
        put_token(graph, map, element, TOKEN_KEY);
    }
    if (is_property && (wanted & WITH_VALUES)) {
        put_token(graph, map, element, TOKEN_VALUE);
    }
}

static List *empty_map(Arena *arena, size_t most_entries)
{
    List *map = list_new(arena, 2 * most_entries);
    map->count = 0;
    return map;
}

static void put_end(const Graph *graph, List *map, Value edge, Token direction, Arena *arena)
{
    List *end = empty_map(arena, 2);
    put_tokens(graph, end, graph->elements.end(&graph->elements, edge, direction), WITH_ALL);
    put(map, value_of(VALUE_TOKEN, direction), value_collection(VALUE_MAP, end));
}

static Value field_item(const Graph *graph, NodeKind kind, Value element, const Field *field, uint32_t ordinal,
                        Arena *arena)
{
    return kind == NODE_PROPERTY_MAP ? field_property(graph, element, field, ordinal, arena)
                                     : field->cells.items[ordinal].value;
}

// A vertex's key has a list of values, except in elementMap(), which shows the last.
static Value field_value(const Graph *graph, NodeKind kind, Value element, const Field *field, Arena *arena)
{
    if (element.type != VALUE_VERTEX || kind == NODE_ELEMENT_MAP) {
        return field_item(graph, kind, element, field, field->cells.count - 1, arena);
    }
    List *values = list_new(arena, field->cells.count);
    for (uint32_t ordinal = 0; ordinal < field->cells.count; ordinal++) {
        values->items[ordinal] = field_item(graph, kind, element, field, ordinal, arena);
    }
    return value_collection(VALUE_LIST, values);
}

static Value one_map(Worker *worker, const Step *step, Message *message, uint32_t row, Value element)
{
    (void)row;
    if (!value_is_element(element)) {
        return fail_type(worker, step, "an element", element);
    }
    const Graph *graph = worker->graph;
    NodeKind kind = step->node->kind;
    Arena *arena = message_arena(worker, message);
    uint32_t count = field_count(graph, step, element);
    List *map = empty_map(arena, count + MOST_TOKENS);
    if (kind != NODE_PROPERTY_MAP) {
        put_tokens(graph, map, element, kind == NODE_ELEMENT_MAP ? WITH_ALL : step->node->tokens);
    }
    if (kind == NODE_ELEMENT_MAP && element.type == VALUE_EDGE) {
        put_end(graph, map, element, TOKEN_IN, arena);
        put_end(graph, map, element, TOKEN_OUT, arena);
    }
    for (uint32_t number = 0; number < count; number++) {
        Field field;
        field_read_number(graph, step, element, number, &field);
        if (field.cells.count) {
            put(map, value_string(field.name), field_value(graph, kind, element, &field, arena));
        }
    }
    return value_collection(VALUE_MAP, map);
}

static Message *run_value_map(Worker *worker, const Step *step, Message *message)
{
    return map_each(worker, step, message, one_map);
}

const Operator value_map_operator = {run_value_map};
