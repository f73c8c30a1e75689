// Tells repeated values from new ones in linear time, for sets, the keys of maps, and lists of names.
#pragma once

#include "base/value.h"

typedef struct Distinct {
    struct DistinctSlot *slots;
    size_t mask;
    size_t count;
} Distinct;

// With room for `most` values.
Distinct distinct_new(Arena *arena, size_t most);

// Returns true for a new value. `position`, which may be NULL, receives its number among the distinct values.
bool distinct_add(Distinct *distinct, Value value, size_t *position);
