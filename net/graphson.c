// Writes values as GraphSON 3. Plain JSON is the same without the wrappers that name types, and with maps as objects.
#include "net/graphson.h"

#include "base/display.h"
#include "base/token.h"

#include <math.h>

typedef struct Writer {
    const Elements *elements;
    Buffer *out;
    bool typed;
} Writer;

typedef struct Opening {
    const char *text;
    size_t length;
} Opening;

#define OPENING_TEXT(name) "{\"@type\":\"" name "\",\"@value\":"
#define OPENING(name)                                                                                                  \
    {                                                                                                                  \
        OPENING_TEXT(name), sizeof OPENING_TEXT(name) - 1                                                              \
    }

// The types that JSON has of its own get no wrapper, and that of a token depends on its family.
static const Opening openings[VALUE_INTERNAL + 1] = {
    [VALUE_BYTE] = OPENING("gx:Byte"),
    [VALUE_SHORT] = OPENING("gx:Int16"),
    [VALUE_INT] = OPENING("g:Int32"),
    [VALUE_LONG] = OPENING("g:Int64"),
    [VALUE_FLOAT] = OPENING("g:Float"),
    [VALUE_DOUBLE] = OPENING("g:Double"),
    [VALUE_VERTEX] = OPENING("g:Vertex"),
    [VALUE_EDGE] = OPENING("g:Edge"),
    [VALUE_BIG_INTEGER] = OPENING("gx:BigInteger"),
    [VALUE_BIG_DECIMAL] = OPENING("gx:BigDecimal"),
    [VALUE_DATE] = OPENING("gx:OffsetDateTime"),
    [VALUE_UUID] = OPENING("g:UUID"),
    [VALUE_VERTEX_PROPERTY] = OPENING("g:VertexProperty"),
    [VALUE_PROPERTY] = OPENING("g:Property"),
    [VALUE_PATH] = OPENING("g:Path"),
    [VALUE_SET] = OPENING("g:Set"),
    [VALUE_LIST] = OPENING("g:List"),
    [VALUE_MAP] = OPENING("g:Map"),
    [VALUE_ENTRY] = OPENING("g:Map"),
};

static void write_value(Writer *writer, Value value);

// Inline, so that a literal's length is known and the copy is a few stores.
static inline void put(Writer *writer, const char *text)
{
    Buffer *out = writer->out;
    size_t length = strlen(text);
    char *room = out->capacity - out->length > length ? out->bytes + out->length : buffer_reserve(out, length);
    out->length = (size_t)((char *)mempcpy(room, text, length) - out->bytes);
}

static void write_text(Writer *writer, const Text *text)
{
    json_write_string(text->bytes, text->length, writer->out);
}

// JSON has no NaN or infinity, so they go as strings.
static void write_real(Writer *writer, Value real)
{
    bool finite = isfinite(real.real);
    buffer_append(writer->out, "\"", !finite);
    real_format(real.real, real.type == VALUE_FLOAT, writer->out);
    buffer_append(writer->out, "\"", !finite);
}

static void write_token(Writer *writer, Token token)
{
    if (writer->typed) {
        put(writer, "{\"@type\":\"g:");
        put(writer, token_family(token));
        put(writer, "\",\"@value\":");
    }
    put(writer, "\"");
    put(writer, token_name(token));
    put(writer, writer->typed ? "\"}" : "\"");
}

static void write_array(Writer *writer, const List *list)
{
    put(writer, "[");
    for (size_t at = 0; at < list->count; at++) {
        if (at) {
            put(writer, ",");
        }
        write_value(writer, list->items[at]);
    }
    put(writer, "]");
}

static void write_key(Writer *writer, Value key)
{
    if (key.type == VALUE_STRING) {
        write_text(writer, key.text);
    } else {
        Buffer text = {0};
        value_display(writer->elements, key, &text);
        json_write_string(text.bytes, text.length, writer->out);
        buffer_release(&text);
    }
    put(writer, ":");
}

static void write_object(Writer *writer, const List *map)
{
    put(writer, "{");
    for (size_t at = 0; at + 1 < map->count; at += 2) {
        if (at) {
            put(writer, ",");
        }
        write_key(writer, map->items[at]);
        write_value(writer, map->items[at + 1]);
    }
    put(writer, "}");
}

static void write_vertex_property(Writer *writer, const Property *property)
{
    put(writer, "{\"id\":");
    write_value(writer, property->id);
    put(writer, ",\"value\":");
    write_value(writer, property->value);
    put(writer, ",\"label\":");
    write_text(writer, property->key);
    if (property->meta && property->meta->count) {
        put(writer, ",\"properties\":");
        write_object(writer, property->meta);
    }
    put(writer, "}");
}

static void write_property(Writer *writer, const Property *property)
{
    put(writer, "{\"key\":");
    write_text(writer, property->key);
    put(writer, ",\"value\":");
    write_value(writer, property->value);
    put(writer, "}");
}

// Writes the key of the property at `first`, and all the properties that follow with that key. Returns where they end.
static size_t write_key_group(Writer *writer, const List *properties, size_t first)
{
    const Text *key = properties->items[first].property->key;
    bool many = properties->items[first].type == VALUE_VERTEX_PROPERTY;
    write_key(writer, value_string(key));
    size_t at = first;
    do {
        if (many) {
            put(writer, at == first ? "[" : ",");
        }
        Value property = properties->items[at++];
        write_value(writer, writer->typed ? property : property.property->value);
    } while (many && at < properties->count && text_equal(properties->items[at].property->key, key));
    if (many) {
        put(writer, "]");
    }
    return at;
}

// Kept out of line, so that its array is not part of every frame of a nested value.
__attribute__((noinline)) static void write_properties(Writer *writer, Value element)
{
    // The properties of most elements fit here, and then nothing is allocated.
    _Alignas(Value) char room[2048];
    Arena scratch = {.next = room, .end = room + sizeof room};
    const List *properties = writer->elements->properties(writer->elements, element, &scratch).list;
    for (size_t at = 0; at < properties->count;) {
        put(writer, at ? "," : ",\"properties\":{");
        at = write_key_group(writer, properties, at);
    }
    if (properties->count) {
        put(writer, "}");
    }
    arena_release(&scratch);
}

static void write_ends(Writer *writer, Value edge)
{
    const Elements *elements = writer->elements;
    Value target = elements->end(elements, edge, TOKEN_IN);
    Value source = elements->end(elements, edge, TOKEN_OUT);
    put(writer, ",\"inVLabel\":");
    write_text(writer, elements->label(elements, target));
    put(writer, ",\"outVLabel\":");
    write_text(writer, elements->label(elements, source));
    put(writer, ",\"inV\":");
    write_value(writer, elements->id(elements, target));
    put(writer, ",\"outV\":");
    write_value(writer, elements->id(elements, source));
}

static void write_element(Writer *writer, Value element)
{
    put(writer, "{\"id\":");
    write_value(writer, writer->elements->id(writer->elements, element));
    put(writer, ",\"label\":");
    write_text(writer, writer->elements->label(writer->elements, element));
    if (element.type == VALUE_EDGE) {
        write_ends(writer, element);
    }
    write_properties(writer, element);
    put(writer, "}");
}

static void write_path(Writer *writer, const Path *path)
{
    put(writer, "{\"labels\":");
    write_value(writer, value_collection(VALUE_LIST, path->labels));
    put(writer, ",\"objects\":");
    write_value(writer, value_collection(VALUE_LIST, path->objects));
    put(writer, "}");
}

static void write_contents(Writer *writer, Value value)
{
    switch (value.type) {
    case VALUE_ABSENT:
    case VALUE_NULL:
    case VALUE_INTERNAL:
        put(writer, "null");
        break;
    case VALUE_BOOLEAN:
        put(writer, value.integer ? "true" : "false");
        break;
    case VALUE_BYTE:
    case VALUE_SHORT:
    case VALUE_INT:
    case VALUE_LONG:
        integer_format(value.integer, writer->out);
        break;
    case VALUE_FLOAT:
    case VALUE_DOUBLE:
        write_real(writer, value);
        break;
    case VALUE_VERTEX:
    case VALUE_EDGE:
        write_element(writer, value);
        break;
    case VALUE_TOKEN:
        write_token(writer, (Token)value.integer);
        break;
    case VALUE_STRING:
        write_text(writer, value.text);
        break;
    case VALUE_BIG_INTEGER:
    case VALUE_BIG_DECIMAL:
        buffer_append(writer->out, value.text->bytes, value.text->length);
        break;
    case VALUE_DATE:
    case VALUE_UUID:
        put(writer, "\"");
        value_display(NULL, value, writer->out);
        put(writer, "\"");
        break;
    case VALUE_VERTEX_PROPERTY:
        write_vertex_property(writer, value.property);
        break;
    case VALUE_PROPERTY:
        write_property(writer, value.property);
        break;
    case VALUE_PATH:
        write_path(writer, value.path);
        break;
    case VALUE_SET:
    case VALUE_LIST:
        write_array(writer, value.list);
        break;
    case VALUE_MAP:
    case VALUE_ENTRY:
        (writer->typed ? write_array : write_object)(writer, value.list);
        break;
    }
}

static void write_value(Writer *writer, Value value)
{
    Opening opening = openings[value.type];
    if (!writer->typed || !opening.text) {
        write_contents(writer, value);
        return;
    }
    buffer_append(writer->out, opening.text, opening.length);
    write_contents(writer, value);
    put(writer, "}");
}

void graphson_write(const Elements *elements, Value value, Buffer *out)
{
    write_value(&(Writer){.elements = elements, .out = out, .typed = true}, value);
}

void json_write(const Elements *elements, Value value, Buffer *out)
{
    write_value(&(Writer){.elements = elements, .out = out}, value);
}
