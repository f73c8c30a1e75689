// Makes values for tests.
#include "tests/base/support.h"

#include "base/compare.h"
#include "base/date.h"
#include "base/display.h"
#include "base/number.h"

#include <math.h>

Arena test_arena;
static Buffer buffer;

int support_release(void **state)
{
    (void)state;
    arena_release(&test_arena);
    buffer_release(&buffer);
    return 0;
}

Buffer *empty_buffer(void)
{
    buffer.length = 0;
    return &buffer;
}

Value string(const char *text)
{
    return value_string(text_from(&test_arena, text));
}

Value single(float real)
{
    return (Value){.type = VALUE_FLOAT, .real = real};
}

Value big_integer(const char *text)
{
    return number_parse_big(&test_arena, VALUE_BIG_INTEGER, text, strlen(text));
}

Value big_decimal(const char *text)
{
    return number_parse_big(&test_arena, VALUE_BIG_DECIMAL, text, strlen(text));
}

Value date(const char *text)
{
    Date *parsed = arena_allocate(&test_arena, sizeof *parsed);
    return date_parse(text, strlen(text), parsed) ? (Value){.type = VALUE_DATE, .date = parsed} : value_absent();
}

Value uuid(const char *text)
{
    Uuid *parsed = arena_allocate(&test_arena, sizeof *parsed);
    return uuid_parse(text, strlen(text), parsed) ? (Value){.type = VALUE_UUID, .uuid = parsed} : value_absent();
}

Value token(Token member)
{
    return value_of(VALUE_TOKEN, member);
}

Value property(const char *key, Value value)
{
    Property made = {.owner = edge(0), .key = string(key).text, .value = value};
    return (Value){.type = VALUE_PROPERTY, .property = arena_copy(&test_arena, &made, sizeof made)};
}

Value vertex_property(int64_t id, const char *key, Value value)
{
    Property made = {.owner = vertex(0), .key = string(key).text, .value = value, .id = value_long(id)};
    return (Value){.type = VALUE_VERTEX_PROPERTY, .property = arena_copy(&test_arena, &made, sizeof made)};
}

Value collection(ValueType type, const Value *items, size_t count)
{
    List *list = list_new(&test_arena, count);
    for (size_t at = 0; at < count; at++) {
        list->items[at] = items[at];
    }
    return value_collection(type, list);
}

Value path(Value objects)
{
    List *labels = list_new(&test_arena, objects.list->count);
    for (size_t at = 0; at < labels->count; at++) {
        labels->items[at] = at ? collection(VALUE_SET, NULL, 0) : SET(string("a"));
    }
    Path made = {.objects = objects.list, .labels = labels};
    return (Value){.type = VALUE_PATH, .path = arena_copy(&test_arena, &made, sizeof made)};
}

Value vertex(int64_t number)
{
    return (Value){.type = VALUE_VERTEX, .integer = number};
}

Value edge(int64_t number)
{
    return (Value){.type = VALUE_EDGE, .integer = number};
}

static Value harbour_id(const Elements *elements, Value element)
{
    (void)elements;
    return value_int(100 - (int32_t)element.integer);
}

static const Text *harbour_label(const Elements *elements, Value element)
{
    (void)elements;
    return string(element.type == VALUE_VERTEX ? "port" : "ferry").text;
}

static Value harbour_end(const Elements *elements, Value ferry, Token direction)
{
    (void)elements;
    return vertex(ferry.integer + (direction == TOKEN_IN));
}

static Value harbour_properties(const Elements *elements, Value element, Arena *arena)
{
    (void)elements;
    if (element.type == VALUE_EDGE) {
        return value_copy(arena, LIST(property("hours", value_double(0.5))));
    }
    int64_t names = element.integer;
    List *list = list_new(arena, names ? (size_t)names + 1 : 0);
    for (int64_t at = 0; at < (int64_t)list->count; at++) {
        list->items[at] =
            at < names ? vertex_property(at, "name", string("Ys")) : vertex_property(at, "depth", value_int(9));
    }
    return value_collection(VALUE_LIST, list);
}

const Elements harbour = {harbour_id, harbour_label, harbour_end, harbour_properties};

const char *shown(Value value)
{
    value_display(&harbour, value, empty_buffer());
    return buffer_string(&buffer);
}

uint64_t random_bits(uint64_t *seed)
{
    *seed += UINT64_C(0x9E3779B97F4A7C15);
    return hash_mix(hash_mix(*seed));
}

static Value random_scalar(uint64_t *seed)
{
    static const char *const texts[] = {"", "id", "\uFFFD", "\U0001F6A2"};
    static const char *const wholes[] = {"-1", "1", "2", "99999999999999999999"};
    static const char *const decimals[] = {"1.0", "1.00", "0.5", "1E+30"};
    static const char *const dates[] = {"2020-01", "2020-01-01T01:00+01:00", "1969-12-31", "2020-01-01T00:00:00.5"};
    static const char *const uuids[] = {"0-0-0-0-0", "0-0-0-0-1", "80000000-0-0-0-0", "1-0-0-ffff-0"};
    static const double reals[] = {1, 0.5, NAN, -INFINITY};
    int pick = (int)(random_bits(seed) % 4);
    ValueType type = (ValueType)(VALUE_NULL + random_bits(seed) % VALUE_UUID);
    switch (type) {
    case VALUE_NULL:
        return value_null();
    case VALUE_BOOLEAN:
        return value_boolean(pick % 2);
    case VALUE_FLOAT:
    case VALUE_DOUBLE:
        return (Value){.type = type, .real = reals[pick]};
    case VALUE_TOKEN:
        return token((Token)(random_bits(seed) % (TOKEN_IN_V + 1)));
    case VALUE_STRING:
        return string(texts[pick]);
    case VALUE_BIG_INTEGER:
        return big_integer(wholes[pick]);
    case VALUE_BIG_DECIMAL:
        return big_decimal(decimals[pick]);
    case VALUE_DATE:
        return date(dates[pick]);
    case VALUE_UUID:
        return uuid(uuids[pick]);
    default:
        return (Value){.type = type, .integer = pick};
    }
}

Value random_value(uint64_t *seed, int depth)
{
    if (depth == 0 || random_bits(seed) % 3 == 0) {
        return random_scalar(seed);
    }
    Value items[4];
    for (size_t at = 0; at < COUNT_OF(items); at++) {
        items[at] = random_value(seed, depth - 1);
    }
    size_t count = random_bits(seed) % (value_same(items[0], items[1]) ? 2 : 3);
    ValueType type = (ValueType)(VALUE_VERTEX_PROPERTY + random_bits(seed) % (VALUE_INTERNAL - VALUE_VERTEX_PROPERTY));
    switch (type) {
    case VALUE_VERTEX_PROPERTY:
        return vertex_property((int64_t)count, "key", items[0]);
    case VALUE_PROPERTY:
        return property(count ? "key" : "other", items[0]);
    case VALUE_PATH:
        return path(collection(VALUE_LIST, items, count));
    case VALUE_MAP:
        return collection(type, (Value[]){items[0], items[2], items[1], items[3]}, 2 * count);
    default:
        return collection(type, items, type == VALUE_ENTRY ? 2 : count);
    }
}
