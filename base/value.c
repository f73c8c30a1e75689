// Makes, copies and names values.
#include "base/value.h"

#include "base/compare.h"

const Text *text_new(Arena *arena, const char *bytes, size_t length)
{
    Text *text = arena_allocate(arena, sizeof *text + length);
    text->length = (uint32_t)length;
    if (length) {
        memcpy(text->bytes, bytes, length);
    }
    return text;
}

const Text *text_from(Arena *arena, const char *string)
{
    return text_new(arena, string, strlen(string));
}

List *list_new(Arena *arena, size_t count)
{
    List *list = arena_allocate(arena, sizeof *list + count * sizeof(Value));
    list->count = count;
    return list;
}

Value map_get(const List *map, Value key)
{
    for (size_t at = 0; at + 1 < map->count; at += 2) {
        if (map->items[at].type == key.type && value_same(map->items[at], key)) {
            return map->items[at + 1];
        }
    }
    return value_absent();
}

const List *value_members(Value value)
{
    if (value.type == VALUE_LIST || value.type == VALUE_SET) {
        return value.list;
    }
    return value.type == VALUE_PATH ? value.path->objects : NULL;
}

static const List *list_copy(Arena *arena, const List *list)
{
    if (!list) {
        return NULL;
    }
    List *copy = list_new(arena, list->count);
    for (size_t at = 0; at < list->count; at++) {
        copy->items[at] = value_copy(arena, list->items[at]);
    }
    return copy;
}

static const Property *property_copy(Arena *arena, const Property *property)
{
    Property copy = {
        .owner = value_copy(arena, property->owner),
        .key = text_new(arena, property->key->bytes, property->key->length),
        .value = value_copy(arena, property->value),
        .id = value_copy(arena, property->id),
        .meta = list_copy(arena, property->meta),
    };
    return arena_copy(arena, &copy, sizeof copy);
}

static const Path *path_copy(Arena *arena, const Path *path)
{
    Path copy = {.objects = list_copy(arena, path->objects), .labels = list_copy(arena, path->labels)};
    return arena_copy(arena, &copy, sizeof copy);
}

Value value_copy(Arena *arena, Value value)
{
    switch (value.type) {
    case VALUE_STRING:
    case VALUE_BIG_INTEGER:
    case VALUE_BIG_DECIMAL:
        value.text = text_new(arena, value.text->bytes, value.text->length);
        break;
    case VALUE_DATE:
        value.date = arena_copy(arena, value.date, sizeof(Date));
        break;
    case VALUE_UUID:
        value.uuid = arena_copy(arena, value.uuid, sizeof(Uuid));
        break;
    case VALUE_VERTEX_PROPERTY:
    case VALUE_PROPERTY:
        value.property = property_copy(arena, value.property);
        break;
    case VALUE_PATH:
        value.path = path_copy(arena, value.path);
        break;
    case VALUE_SET:
    case VALUE_LIST:
    case VALUE_MAP:
    case VALUE_ENTRY:
        value.list = list_copy(arena, value.list);
        break;
    default:
        break;
    }
    return value;
}

const char *value_type_name(ValueType type)
{
    static const char *const names[] = {
        [VALUE_ABSENT] = "nothing",
        [VALUE_NULL] = "null",
        [VALUE_BOOLEAN] = "Boolean",
        [VALUE_BYTE] = "Byte",
        [VALUE_SHORT] = "Short",
        [VALUE_INT] = "Integer",
        [VALUE_LONG] = "Long",
        [VALUE_FLOAT] = "Float",
        [VALUE_DOUBLE] = "Double",
        [VALUE_VERTEX] = "Vertex",
        [VALUE_EDGE] = "Edge",
        [VALUE_TOKEN] = "Token",
        [VALUE_STRING] = "String",
        [VALUE_BIG_INTEGER] = "BigInteger",
        [VALUE_BIG_DECIMAL] = "BigDecimal",
        [VALUE_DATE] = "DateTime",
        [VALUE_UUID] = "UUID",
        [VALUE_VERTEX_PROPERTY] = "VertexProperty",
        [VALUE_PROPERTY] = "Property",
        [VALUE_PATH] = "Path",
        [VALUE_SET] = "Set",
        [VALUE_LIST] = "List",
        [VALUE_MAP] = "Map",
        [VALUE_ENTRY] = "Map.Entry",
        [VALUE_INTERNAL] = "internal",
    };
    return names[type];
}
