// The running value of sum(), min(), max() or mean(), in their global and local forms alike.
#pragma once

#include "experts/batch.h"

// A zeroed one has seen nothing.
typedef struct Accumulator {
    Value value; // null while only nulls have come
    int64_t count;
} Accumulator;

// A value that the step cannot take fails the query.
void accumulator_add(Worker *worker, const Step *step, Accumulator *accumulator, Arena *arena, Value value,
                     int64_t bulk);
// Absent if it has seen nothing.
Value accumulator_result(const Step *step, const Accumulator *accumulator, Arena *arena);
