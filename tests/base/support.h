// What the tests of values share: short ways to make them, a tiny graph, and seeded random values.
#pragma once

#include "base/buffer.h"
#include "base/value.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

// Everything made here lives in this arena, until support_release(), which serves as a group's teardown.
extern Arena test_arena;
int support_release(void **state);

// An emptied buffer. There is only one.
Buffer *empty_buffer(void);

Value string(const char *text);
Value single(float real);
Value big_integer(const char *text);
Value big_decimal(const char *text);
Value date(const char *text);
Value uuid(const char *text);
Value token(Token member);
Value property(const char *key, Value value);
Value vertex_property(int64_t id, const char *key, Value value);
// The first object has the label 'a'.
Value path(Value objects);
Value collection(ValueType type, const Value *items, size_t count);

#define COLLECTION(type, ...) collection(type, (Value[]){__VA_ARGS__}, COUNT_OF(((Value[]){__VA_ARGS__})))
#define LIST(...) COLLECTION(VALUE_LIST, __VA_ARGS__)
#define SET(...) COLLECTION(VALUE_SET, __VA_ARGS__)
#define MAP(...) COLLECTION(VALUE_MAP, __VA_ARGS__)
#define ENTRY(key, value) COLLECTION(VALUE_ENTRY, key, value)

// Ids run against internal ids: that of element n is 100 - n. Vertex n is a port with n names, and a depth if n > 0.
// Edge n is a ferry from vertex n to vertex n + 1, with its hours.
extern const Elements harbour;
Value vertex(int64_t number);
Value edge(int64_t number);

// The display of a value, valid until the buffer is next emptied.
const char *shown(Value value);

uint64_t random_bits(uint64_t *seed);
// Drawn from few enough values that ties are common. Its numbers lose nothing by promotion.
Value random_value(uint64_t *seed, int depth);
