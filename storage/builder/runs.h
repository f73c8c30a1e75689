// Says where each element's items start in an array that is sorted by element, for adjacency and general columns.
#pragma once

#include "storage/pages.h"

// The fields are those of Adjacency and Column.
typedef struct Runs {
    const uint32_t *slots; // NULL in the dense form
    uint32_t slot_count;
    const uint32_t *starts;
} Runs;

// Whether so few of a segment's elements are used that a list of them should replace an array over all. A list must be
// searched, so it is chosen only where the array would be very wasteful.
bool runs_are_sparse(uint64_t used, uint64_t segment_count);

// `owners` holds each item's element, ascending, in a segment that starts at `first`.
Runs runs_build(const uint32_t *owners, uint32_t count, uint32_t first, uint32_t segment_count, GraphMemory *memory);
