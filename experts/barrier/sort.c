// A merge sort. Unlike quicksort it stays within bounds when an order is not transitive, as that of mixed numbers is.
#include "experts/barrier/sort.h"

#include <math.h>

enum { SHORT_RUN = 8, CHECKED_RUN = 16384 };

#define SIGN_BIT (UINT64_C(1) << 63)

typedef struct Sorter {
    Query *query;
    CompareRows *compare;
    const void *context;
} Sorter;

static inline bool comes_before(const Sorter *sorter, SortItem left, SortItem right)
{
    if (left.scope != right.scope) {
        return left.scope < right.scope;
    }
    if (left.prefix != right.prefix) {
        return left.prefix < right.prefix;
    }
    return sorter->compare(sorter->context, left.row, right.row) < 0;
}

static void insert_each(const Sorter *sorter, SortItem *items, size_t count)
{
    for (size_t index = 1; index < count; index++) {
        SortItem item = items[index];
        size_t place = index;
        for (; place && comes_before(sorter, item, items[place - 1]); place--) {
            items[place] = items[place - 1];
        }
        items[place] = item;
    }
}

static void sort_range(const Sorter *sorter, SortItem *items, size_t count, SortItem *spare)
{
    if (count <= SHORT_RUN) {
        insert_each(sorter, items, count);
        return;
    }
    if (count >= CHECKED_RUN && !query_check(sorter->query, clock_nanoseconds())) {
        return;
    }
    size_t half = count / 2;
    sort_range(sorter, items, half, spare);
    sort_range(sorter, items + half, count - half, spare);
    if (!comes_before(sorter, items[half], items[half - 1])) {
        return;
    }
    memcpy(spare, items, half * sizeof *items);
    size_t left = 0;
    size_t right = half;
    while (left < half && right < count) {
        bool takes_right = comes_before(sorter, items[right], spare[left]);
        items[left + right - half] = *(takes_right ? &items[right] : &spare[left]);
        right += takes_right;
        left += !takes_right;
    }
    memcpy(items + left + right - half, spare + left, (half - left) * sizeof *items);
}

void sort_items(Query *query, SortItem *items, size_t count, CompareRows *compare, const void *context)
{
    SortItem *spare = count > SHORT_RUN ? memory_allocate(count / 2 * sizeof *spare) : NULL;
    sort_range(&(Sorter){query, compare, context}, items, count, spare);
    memory_free(spare);
}

// Strings are ordered by UTF-16 units, which agrees with their bytes up to the first one of 0xEE or more.
static uint64_t text_prefix(const Text *text)
{
    uint64_t prefix = 0;
    for (uint32_t index = 0; index < sizeof prefix && index < text->length; index++) {
        uint64_t byte = (unsigned char)text->bytes[index];
        prefix |= (byte < 0xEE ? byte : 0xEE) << (56 - 8 * index);
        if (byte >= 0xEE) {
            break;
        }
    }
    return prefix;
}

uint64_t sort_prefix(Value value, Ordering ordering)
{
    uint64_t prefix = 0;
    if (ordering == ORDER_SHUFFLE) {
        return 0;
    }
    if (type_is_integer(value.type)) {
        prefix = value.bits ^ SIGN_BIT;
    } else if (type_is_real(value.type)) {
        prefix = value.bits & SIGN_BIT ? ~value.bits : value.bits ^ SIGN_BIT;
        prefix = isnan(value.real) ? UINT64_MAX : prefix;
    } else if (value.type == VALUE_STRING) {
        prefix = text_prefix(value.text);
    }
    return ordering == ORDER_DESCENDING ? ~prefix : prefix;
}
