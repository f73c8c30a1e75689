// Equality, comparability and orderability, which are one walk over two values.
//
// Orderability ranks values of different kinds, and puts NaN after every number. Comparability is the same order, but
// gives up wherever the walk meets either case, even after an earlier pair of members has differed.
#include "base/compare.h"

#include "base/number.h"
#include "base/token.h"

#include <endian.h>
#include <math.h>
#include <stdlib.h>

enum { MEMBERS_ON_STACK = 8 };

typedef struct Walk {
    const Elements *elements; // without it, elements go by their internal ids, which is enough for equality
    bool total;               // orderability, which never gives INCOMPARABLE
} Walk;

// The kinds of values in Gremlin's order. All numbers are one kind.
static const uint8_t ranks[] = {
    [VALUE_ABSENT] = 0,          [VALUE_NULL] = 1,        [VALUE_BOOLEAN] = 2,     [VALUE_BYTE] = 3,
    [VALUE_SHORT] = 3,           [VALUE_INT] = 3,         [VALUE_LONG] = 3,        [VALUE_FLOAT] = 3,
    [VALUE_DOUBLE] = 3,          [VALUE_BIG_INTEGER] = 3, [VALUE_BIG_DECIMAL] = 3, [VALUE_DATE] = 4,
    [VALUE_STRING] = 5,          [VALUE_UUID] = 6,        [VALUE_VERTEX] = 7,      [VALUE_EDGE] = 8,
    [VALUE_VERTEX_PROPERTY] = 9, [VALUE_PROPERTY] = 10,   [VALUE_PATH] = 11,       [VALUE_SET] = 12,
    [VALUE_LIST] = 13,           [VALUE_MAP] = 14,        [VALUE_ENTRY] = 15,      [VALUE_TOKEN] = 16,
    [VALUE_INTERNAL] = 17,
};

static Comparison compare_values(Walk walk, Value left, Value right);

static Comparison compare_integers(int64_t left, int64_t right)
{
    return (left > right) - (left < right);
}

// UTF-8 sorts by code point. UTF-16 differs in one way: U+E000 to U+FFFF, whose first bytes these are, come last.
static int utf16_weight(char byte)
{
    int weight = (unsigned char)byte;
    return weight == 0xEE || weight == 0xEF ? weight + 0x100 : weight;
}

static size_t common_prefix(const char *left, const char *right, size_t length)
{
    size_t at = 0;
    for (; at + sizeof(uint64_t) <= length; at += sizeof(uint64_t)) {
        uint64_t left_word = 0;
        uint64_t right_word = 0;
        memcpy(&left_word, left + at, sizeof left_word);
        memcpy(&right_word, right + at, sizeof right_word);
        if (left_word != right_word) {
            return at + (size_t)__builtin_ctzll(le64toh(left_word ^ right_word)) / 8;
        }
    }
    while (at < length && left[at] == right[at]) {
        at++;
    }
    return at;
}

int text_compare(const Text *left, const Text *right)
{
    if (left == right) {
        return 0;
    }
    size_t shorter = left->length < right->length ? left->length : right->length;
    size_t at = common_prefix(left->bytes, right->bytes, shorter);
    if (at == shorter) {
        return compare_integers(left->length, right->length);
    }
    return compare_integers(utf16_weight(left->bytes[at]), utf16_weight(right->bytes[at]));
}

// One instant under two offsets is two dates, in the order of their local times.
static Comparison compare_dates(const Date *left, const Date *right)
{
    if (left->seconds != right->seconds) {
        return compare_integers(left->seconds, right->seconds);
    }
    if (left->nanoseconds != right->nanoseconds) {
        return compare_integers(left->nanoseconds, right->nanoseconds);
    }
    return compare_integers(left->offset_seconds, right->offset_seconds);
}

// Java takes both halves as signed.
static Comparison compare_uuids(const Uuid *left, const Uuid *right)
{
    if (left->high != right->high) {
        return compare_integers((int64_t)left->high, (int64_t)right->high);
    }
    return compare_integers((int64_t)left->low, (int64_t)right->low);
}

// Tokens go by the names of their Java classes, and then as declared. Each member of T is a class of its own.
static Comparison compare_tokens(Walk walk, Token left, Token right)
{
    static const struct {
        uint8_t java_class, rank;
    } places[] = {
        [TOKEN_ON_CREATE] = {0, 0}, [TOKEN_ON_MATCH] = {0, 1}, [TOKEN_OUT_V] = {0, 2},  [TOKEN_IN_V] = {0, 3},
        [TOKEN_OUT] = {1, 4},       [TOKEN_IN] = {1, 5},       [TOKEN_BOTH] = {1, 6},   [TOKEN_LABEL] = {2, 7},
        [TOKEN_ID] = {3, 8},        [TOKEN_KEY] = {4, 9},      [TOKEN_VALUE] = {5, 10},
    };
    if (!walk.total && places[left].java_class != places[right].java_class) {
        return INCOMPARABLE;
    }
    return compare_integers(places[left].rank, places[right].rank);
}

static Comparison compare_elements(Walk walk, Value left, Value right)
{
    if (!walk.elements || left.bits == right.bits) {
        return compare_integers(left.integer, right.integer);
    }
    return compare_values(walk, walk.elements->id(walk.elements, left), walk.elements->id(walk.elements, right));
}

static Comparison compare_sequences(Walk walk, const Value *left, size_t left_count, const Value *right,
                                    size_t right_count)
{
    Comparison first = COMPARES_EQUAL;
    for (size_t at = 0; at < left_count && at < right_count; at++) {
        Comparison next = compare_values(walk, left[at], right[at]);
        if (next == INCOMPARABLE || (walk.total && next != COMPARES_EQUAL)) {
            return next;
        }
        if (first == COMPARES_EQUAL) {
            first = next;
        }
    }
    return first != COMPARES_EQUAL ? first : compare_integers((int64_t)left_count, (int64_t)right_count);
}

static Comparison compare_lists(Walk walk, const List *left, const List *right)
{
    return compare_sequences(walk, left->items, left->count, right->items, right->count);
}

static Comparison compare_properties(Walk walk, const Property *left, const Property *right)
{
    Value left_pair[] = {value_string(left->key), left->value};
    Value right_pair[] = {value_string(right->key), right->value};
    return compare_sequences(walk, left_pair, 2, right_pair, 2);
}

// A member is `width` values: one in a set, two in a map.
typedef struct Sorting {
    Walk walk;
    size_t width;
} Sorting;

static int order_members(const void *left, const void *right, void *context)
{
    const Sorting *sorting = context;
    return compare_sequences(sorting->walk, left, sorting->width, right, sorting->width);
}

static void sort_into(Value *sorted, const List *list, Sorting sorting)
{
    memcpy(sorted, list->items, list->count * sizeof(Value));
    qsort_r(sorted, list->count / sorting.width, sorting.width * sizeof(Value), order_members, &sorting);
}

// Kept out of line, so that its array is not part of every frame of the walk.
__attribute__((noinline)) static Comparison compare_unordered(Walk walk, const List *left, const List *right,
                                                              size_t width)
{
    Value few[2 * MEMBERS_ON_STACK];
    size_t count = left->count + right->count;
    Value *sorted = count <= COUNT_OF(few) ? few : memory_allocate(count * sizeof(Value));
    Sorting sorting = {.walk = {.elements = walk.elements, .total = true}, .width = width};
    sort_into(sorted, left, sorting);
    sort_into(sorted + left->count, right, sorting);
    Comparison result = compare_sequences(walk, sorted, left->count, sorted + left->count, right->count);
    if (sorted != few) {
        memory_free(sorted);
    }
    return result;
}

static bool is_nan(Value value)
{
    return type_is_real(value.type) && isnan(value.real);
}

static Comparison compare_values(Walk walk, Value left, Value right)
{
    if (ranks[left.type] != ranks[right.type]) {
        return walk.total ? compare_integers(ranks[left.type], ranks[right.type]) : INCOMPARABLE;
    }
    if (type_is_number(left.type)) {
        return !walk.total && (is_nan(left) || is_nan(right)) ? INCOMPARABLE : number_compare(left, right);
    }
    switch (left.type) {
    case VALUE_ABSENT:
        return walk.total ? COMPARES_EQUAL : INCOMPARABLE;
    case VALUE_NULL:
        return COMPARES_EQUAL;
    case VALUE_STRING:
        return text_compare(left.text, right.text);
    case VALUE_DATE:
        return compare_dates(left.date, right.date);
    case VALUE_UUID:
        return compare_uuids(left.uuid, right.uuid);
    case VALUE_TOKEN:
        return compare_tokens(walk, (Token)left.integer, (Token)right.integer);
    case VALUE_VERTEX:
    case VALUE_EDGE:
        return compare_elements(walk, left, right);
    case VALUE_VERTEX_PROPERTY:
        return compare_values(walk, left.property->id, right.property->id);
    case VALUE_PROPERTY:
        return compare_properties(walk, left.property, right.property);
    case VALUE_PATH:
        return compare_lists(walk, left.path->objects, right.path->objects);
    case VALUE_LIST:
    case VALUE_ENTRY:
        return compare_lists(walk, left.list, right.list);
    case VALUE_SET:
        return compare_unordered(walk, left.list, right.list, 1);
    case VALUE_MAP:
        return compare_unordered(walk, left.list, right.list, 2);
    default:
        return compare_integers(left.integer, right.integer);
    }
}

static inline Comparison compare_quickly(Walk walk, Value left, Value right)
{
    if (type_is_integer(left.type) && type_is_integer(right.type)) {
        return compare_integers(left.integer, right.integer);
    }
    // Ties are left to the walk, which knows about NaN and the two zeros.
    if (type_is_real(left.type) && type_is_real(right.type) && islessgreater(left.real, right.real)) {
        return left.real < right.real ? COMPARES_LESS : COMPARES_GREATER;
    }
    if (left.type == VALUE_STRING && right.type == VALUE_STRING) {
        return text_compare(left.text, right.text);
    }
    return compare_values(walk, left, right);
}

Comparison value_compare(const Elements *elements, Value left, Value right)
{
    return compare_quickly((Walk){.elements = elements}, left, right);
}

// order() takes a token for the string of its name, though not inside a collection.
static Comparison order_token(Walk walk, Token token, Value other)
{
    _Alignas(Text) char room[64];
    Arena scratch = {.next = room, .end = room + sizeof room};
    if (other.type == VALUE_TOKEN) {
        other = value_string(text_from(&scratch, token_name((Token)other.integer)));
    }
    Comparison order = compare_values(walk, value_string(text_from(&scratch, token_name(token))), other);
    arena_release(&scratch);
    return order;
}

int value_order(const Elements *elements, Value left, Value right)
{
    Walk walk = {.elements = elements, .total = true};
    if (left.type == VALUE_TOKEN) {
        return order_token(walk, (Token)left.integer, right);
    }
    if (right.type == VALUE_TOKEN) {
        return -order_token(walk, (Token)right.integer, left);
    }
    return compare_quickly(walk, left, right);
}

bool value_equal(Value left, Value right)
{
    if (left.type == right.type) {
        if (left.type == VALUE_STRING) {
            return text_equal(left.text, right.text);
        }
        if (left.type > VALUE_NULL && !type_is_pointer(left.type)) {
            return left.bits == right.bits && !is_nan(left);
        }
        if (left.type >= VALUE_SET && left.type <= VALUE_MAP && left.list->count != right.list->count) {
            return false;
        }
    }
    return compare_quickly((Walk){0}, left, right) == COMPARES_EQUAL;
}
