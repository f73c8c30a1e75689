// A stable sort that decides most comparisons by a number made from the first key.
#pragma once

#include "base/compare.h"
#include "runtime/worker.h"

typedef struct SortItem {
    uint64_t prefix;
    uint32_t scope, row;
} SortItem;

typedef int CompareRows(const void *context, size_t left, size_t right);

// By scope, then prefix, then the function. It gives up, leaving some order, if the query fails meanwhile.
void sort_items(Query *query, SortItem *items, size_t count, CompareRows *compare, const void *context);

// Of two values of one type, the one with the lower prefix comes first.
uint64_t sort_prefix(Value value, Ordering ordering);

// Whether order() shuffles. A by(shuffle) that is not the last is ignored.
static inline bool sort_shuffles(const Node *order)
{
    return order->bys[order->by_count - 1].ordering == ORDER_SHUFFLE;
}

static inline uint64_t sort_random(Worker *worker)
{
    worker->random += UINT64_C(0x9E3779B97F4A7C15);
    return hash_mix(hash_mix(worker->random));
}

static inline int sort_compare(const Elements *elements, Ordering ordering, Value left, Value right)
{
    if (ordering == ORDER_SHUFFLE) {
        return 0;
    }
    int order = type_is_integer(left.type) && type_is_integer(right.type)
                    ? (left.integer > right.integer) - (left.integer < right.integer)
                    : value_order(elements, left, right);
    return ordering == ORDER_DESCENDING ? (order < 0) - (order > 0) : order;
}
