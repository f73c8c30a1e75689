// A predicate on integers, reduced to one comparison.
#pragma once

#include "base/predicate.h"

// The integers from `low` to `high`, both included; or, if `outside`, all others.
typedef struct Interval {
    int64_t low, high;
    bool outside;
} Interval;

// Returns false if the predicate is not of that kind.
bool interval_of(const Predicate *predicate, Interval *interval);

static inline bool interval_has(Interval interval, int64_t integer)
{
    return ((uint64_t)integer - (uint64_t)interval.low <= (uint64_t)interval.high - (uint64_t)interval.low) !=
           interval.outside;
}
