// Equivalence of values, and the hashes that agree with equivalence and with equality.
#include "base/compare.h"

#include "base/digits.h"
#include "base/number.h"

#include <math.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

typedef uint64_t (*HashFunction)(Value value);

uint64_t text_hash(const Text *text)
{
    return XXH3_64bits(text->bytes, text->length);
}

static uint64_t hash_join(uint64_t hash, uint64_t part)
{
    return hash_mix(hash_mix(hash + 1) + part);
}

static uint64_t hash_sequence(const Value *items, size_t count, HashFunction hash_item)
{
    uint64_t hash = count;
    for (size_t at = 0; at < count; at++) {
        hash = hash_join(hash, hash_item(items[at]));
    }
    return hash;
}

// A member is `width` values: one in a set, two in a map. A sum forgets their order.
static uint64_t hash_unordered(const List *list, size_t width, HashFunction hash_item)
{
    uint64_t sum = 0;
    for (size_t at = 0; at < list->count; at += width) {
        sum += hash_sequence(list->items + at, width, hash_item);
    }
    return hash_join(width, sum);
}

// What the two hashes share: everything but numbers.
static uint64_t hash_structure(Value value, HashFunction hash_item)
{
    switch (value.type) {
    case VALUE_ABSENT:
    case VALUE_NULL:
        return hash_mix(value.type);
    case VALUE_STRING:
    case VALUE_BIG_INTEGER:
    case VALUE_BIG_DECIMAL:
        return text_hash(value.text);
    case VALUE_DATE:
        return hash_join((uint64_t)value.date->seconds, (uint64_t)value.date->nanoseconds);
    case VALUE_UUID:
        return hash_join(value.uuid->high, value.uuid->low);
    case VALUE_VERTEX_PROPERTY:
        return hash_item(value.property->id);
    case VALUE_PROPERTY:
        return hash_join(text_hash(value.property->key), hash_item(value.property->value));
    case VALUE_PATH:
        return hash_sequence(value.path->objects->items, value.path->objects->count, hash_item);
    case VALUE_SET:
        return hash_unordered(value.list, 1, hash_item);
    case VALUE_MAP:
        return hash_unordered(value.list, 2, hash_item);
    case VALUE_LIST:
    case VALUE_ENTRY:
        return hash_sequence(value.list->items, value.list->count, hash_item);
    default:
        return hash_mix(value.bits);
    }
}

uint64_t value_hash(Value value)
{
    if (type_is_integer(value.type)) {
        return hash_mix(value.bits);
    }
    if (type_is_real(value.type)) {
        // NaNs differ in their bits, but are all one value.
        return hash_mix(isnan(value.real) ? UINT64_MAX : value.bits);
    }
    return hash_structure(value, value_hash);
}

// Promotion loses digits, and the hash must lose the same ones. An int equals the float nearest to it, so in an int's
// range only a float's digits count. Outside it a double's do, but a float also equals the big decimal that it prints
// as, and so stands for that decimal. Tiny numbers go that way too, since one of them (7.038531E-26) does not round
// back to its float by way of a double.
static uint64_t hash_promoted(double real)
{
    if (real == 0 || isnan(real)) {
        return 0;
    }
    float single = (float)real;
    if (fabsf(single) <= 0x1p31F && fabsf(single) >= 0x1p-60F) {
        real = single;
    } else if (single == real && isfinite(real)) {
        real = copysign(digits_to_double(digits_shortest(fabs(real), true)), real);
    }
    return hash_mix(value_double(real).bits);
}

uint64_t value_equality_hash(Value value)
{
    if (type_is_integer(value.type)) {
        return hash_promoted((double)value.integer);
    }
    if (type_is_number(value.type)) {
        return hash_promoted(number_to_double(value));
    }
    return hash_structure(value, value_equality_hash);
}

static bool same_items(const Value *left, const Value *right, size_t count)
{
    for (size_t at = 0; at < count; at++) {
        if (!value_same(left[at], right[at])) {
            return false;
        }
    }
    return true;
}

static bool same_sequence(const List *left, const List *right)
{
    return left->count == right->count && same_items(left->items, right->items, left->count);
}

typedef struct Slot {
    uint64_t hash;
    const Value *member;
} Slot;

// Whether the members of `left`, but for its first, are all among those of `right`. Both are `count` values long.
static bool rest_found(const Value *left, const Value *right, size_t count, size_t width)
{
    size_t capacity = 4;
    while (capacity < 2 * count / width) {
        capacity *= 2;
    }
    size_t mask = capacity - 1;
    Slot *slots = memory_zeroed(capacity, sizeof *slots);
    for (size_t at = 0; at < count; at += width) {
        uint64_t hash = hash_sequence(right + at, width, value_hash);
        size_t slot = hash & mask;
        while (slots[slot].member) {
            slot = (slot + 1) & mask;
        }
        slots[slot] = (Slot){hash, right + at};
    }
    bool found = true;
    for (size_t at = width; found && at < count; at += width) {
        uint64_t hash = hash_sequence(left + at, width, value_hash);
        size_t slot = hash & mask;
        while (slots[slot].member && !(slots[slot].hash == hash && same_items(left + at, slots[slot].member, width))) {
            slot = (slot + 1) & mask;
        }
        found = slots[slot].member != NULL;
    }
    memory_free(slots);
    return found;
}

static bool same_unordered(const List *left, const List *right, size_t width)
{
    if (left->count != right->count) {
        return false;
    }
    // Collections made by one step nearly always list their members in one order.
    size_t at = 0;
    while (at < left->count && same_items(left->items + at, right->items + at, width)) {
        at += width;
    }
    size_t rest = left->count - at;
    if (rest <= width) {
        return rest == 0;
    }
    // The pair that just differed must not be walked again, or nested sets would take exponential time.
    const Value *first = left->items + at;
    for (size_t other = at + width; other < right->count; other += width) {
        if (same_items(first, right->items + other, width)) {
            return rest_found(first, right->items + at, rest, width);
        }
    }
    return false;
}

static bool same_pointed(Value left, Value right)
{
    switch (left.type) {
    case VALUE_STRING:
    case VALUE_BIG_INTEGER:
    case VALUE_BIG_DECIMAL:
        return text_equal(left.text, right.text);
    case VALUE_DATE:
        return memcmp(left.date, right.date, sizeof(Date)) == 0;
    case VALUE_UUID:
        return left.uuid->high == right.uuid->high && left.uuid->low == right.uuid->low;
    case VALUE_VERTEX_PROPERTY:
        return value_same(left.property->id, right.property->id);
    case VALUE_PROPERTY:
        return text_equal(left.property->key, right.property->key) &&
               value_same(left.property->value, right.property->value);
    case VALUE_PATH:
        return same_sequence(left.path->objects, right.path->objects) &&
               same_sequence(left.path->labels, right.path->labels);
    case VALUE_SET:
        return same_unordered(left.list, right.list, 1);
    case VALUE_MAP:
        return same_unordered(left.list, right.list, 2);
    case VALUE_LIST:
    case VALUE_ENTRY:
        return same_sequence(left.list, right.list);
    default:
        return false;
    }
}

bool value_same(Value left, Value right)
{
    if (left.type != right.type) {
        return false;
    }
    if (left.bits == right.bits || left.type <= VALUE_NULL) {
        return true;
    }
    if (type_is_pointer(left.type)) {
        return same_pointed(left, right);
    }
    return type_is_real(left.type) && isnan(left.real) && isnan(right.real);
}
