// Gremlin's values. Each is a type and eight bytes, so that a column of them is a plain array.
//
// Values are immutable and own nothing. Whatever one points to lives in the graph, a plan or an arena.
#pragma once

#include "base/arena.h"

#include <string.h>

typedef enum ValueType {
    VALUE_ABSENT, // no value at all: a missing property, or a by() that gave nothing; users never see it
    VALUE_NULL,
    VALUE_BOOLEAN, // integer: 0 or 1
    VALUE_BYTE,    // integer
    VALUE_SHORT,
    VALUE_INT,
    VALUE_LONG,
    VALUE_FLOAT, // real, holding a number that a float can hold
    VALUE_DOUBLE,
    VALUE_VERTEX, // integer: the internal id
    VALUE_EDGE,
    VALUE_TOKEN, // integer: a Token
    // From here on a value is a pointer.
    VALUE_STRING,      // text
    VALUE_BIG_INTEGER, // text: decimal digits with an optional minus sign
    VALUE_BIG_DECIMAL, // text: as Java's BigDecimal.toString() writes it, which keeps the scale
    VALUE_DATE,
    VALUE_UUID,
    VALUE_VERTEX_PROPERTY, // property
    VALUE_PROPERTY,        // property, of an edge or of a vertex property
    VALUE_PATH,
    VALUE_SET,      // list, without duplicates, in order of insertion
    VALUE_LIST,     // list
    VALUE_MAP,      // list of keys and values in turn, in order of insertion; `count` is twice its size
    VALUE_ENTRY,    // list of a key and its value
    VALUE_INTERNAL, // pointer: the engine's own, such as the tip of a path; users never see it
} ValueType;

// UTF-8, not terminated, aligned to four bytes.
typedef struct Text {
    uint32_t length;
    char bytes[];
} Text;

typedef struct Date {
    int64_t seconds; // since 1970, in UTC
    int32_t nanoseconds;
    int32_t offset_seconds;
} Date;

typedef struct Uuid {
    uint64_t high, low;
} Uuid;

typedef struct List List;
typedef struct Path Path;
typedef struct Property Property;

typedef struct Value {
    ValueType type;
    union {
        uint64_t bits;
        int64_t integer;
        double real;
        const Text *text;
        const Date *date;
        const Uuid *uuid;
        const List *list;
        const Path *path;
        const Property *property;
        const void *pointer;
    };
} Value;

struct List {
    size_t count;
    Value items[];
};

struct Path {
    const List *objects;
    const List *labels; // one VALUE_SET of strings for each object
};

struct Property {
    Value owner; // a vertex, an edge or a vertex property
    const Text *key;
    Value value;
    Value id;         // of a vertex property
    const List *meta; // a vertex property's own properties, laid out as a map with string keys; may be NULL
};

// The members of Gremlin's enumerations that can be data. See token.h for their names.
typedef enum Token {
    TOKEN_ID,
    TOKEN_LABEL,
    TOKEN_KEY,
    TOKEN_VALUE,
    TOKEN_OUT,
    TOKEN_IN,
    TOKEN_BOTH,
    TOKEN_ON_CREATE,
    TOKEN_ON_MATCH,
    TOKEN_OUT_V,
    TOKEN_IN_V,
} Token;

// What base and the codecs need to know of vertices and edges. Storage provides it.
typedef struct Elements Elements;
struct Elements {
    Value (*id)(const Elements *elements, Value element);
    const Text *(*label)(const Elements *elements, Value element);
    Value (*end)(const Elements *elements, Value edge, Token direction); // TOKEN_OUT gives the source vertex
    // A VALUE_LIST of all the element's VALUE_VERTEX_PROPERTY or VALUE_PROPERTY values.
    // Those that share a key stand together.
    Value (*properties)(const Elements *elements, Value element, Arena *arena);
};

static inline Value value_absent(void)
{
    return (Value){.type = VALUE_ABSENT};
}

static inline Value value_null(void)
{
    return (Value){.type = VALUE_NULL};
}

static inline Value value_of(ValueType type, uint64_t bits)
{
    return (Value){.type = type, .bits = bits};
}

static inline Value value_boolean(bool truth)
{
    return value_of(VALUE_BOOLEAN, truth);
}

static inline Value value_int(int32_t integer)
{
    return (Value){.type = VALUE_INT, .integer = integer};
}

static inline Value value_long(int64_t integer)
{
    return (Value){.type = VALUE_LONG, .integer = integer};
}

static inline Value value_double(double real)
{
    return (Value){.type = VALUE_DOUBLE, .real = real};
}

static inline Value value_string(const Text *text)
{
    return (Value){.type = VALUE_STRING, .text = text};
}

static inline Value value_collection(ValueType type, const List *list)
{
    return (Value){.type = type, .list = list};
}

static inline bool type_is_pointer(ValueType type)
{
    return type >= VALUE_STRING;
}

// Byte, short, int or long.
static inline bool type_is_integer(ValueType type)
{
    return type >= VALUE_BYTE && type <= VALUE_LONG;
}

static inline bool type_is_real(ValueType type)
{
    return type == VALUE_FLOAT || type == VALUE_DOUBLE;
}

static inline bool type_is_number(ValueType type)
{
    return (type >= VALUE_BYTE && type <= VALUE_DOUBLE) || type == VALUE_BIG_INTEGER || type == VALUE_BIG_DECIMAL;
}

static inline bool text_equal(const Text *left, const Text *right)
{
    return left == right || (left->length == right->length && memcmp(left->bytes, right->bytes, left->length) == 0);
}

static inline bool text_is(const Text *text, const char *string)
{
    return text->length == strlen(string) && memcmp(text->bytes, string, text->length) == 0;
}

const Text *text_new(Arena *arena, const char *bytes, size_t length);
const Text *text_from(Arena *arena, const char *string);

// The items are left for the caller to fill. It may lower `count` afterwards.
List *list_new(Arena *arena, size_t count);

// The value under a key, or VALUE_ABSENT.
Value map_get(const List *map, Value key);

// The members of a list, set or path, or NULL for any other value.
const List *value_members(Value value);

// Copies everything that the value points to.
Value value_copy(Arena *arena, Value value);

// For messages: "Integer", "String", "Vertex", "List".
const char *value_type_name(ValueType type);
