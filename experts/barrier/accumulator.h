// The running value of sum(), min(), max() or mean(), in their global and local forms alike.
#pragma once

#include "experts/batch.h"

#include <math.h>

// A zeroed one has seen nothing.
typedef struct Accumulator {
    Value value; // null while only nulls have come
    int64_t count;
} Accumulator;

// A value that the step cannot take fails the query.
void accumulator_add(Worker *worker, const Step *step, Accumulator *accumulator, Arena *arena, Value value,
                     int64_t bulk);

// The usual cases, in which the running value keeps its type. Returns false, having changed nothing, for any other.
static inline bool accumulator_add_plainly(NodeKind kind, Accumulator *accumulator, Value value)
{
    Value *held = &accumulator->value;
    bool integers = (held->type == VALUE_INT || held->type == VALUE_LONG) && type_is_integer(value.type) &&
                    value.type <= held->type;
    int64_t sum = 0;
    if (kind == NODE_MIN || kind == NODE_MAX) {
        if (integers && (value.integer > held->integer) == (kind == NODE_MAX)) {
            held->integer = value.integer;
        }
        return integers;
    }
    if (held->type == VALUE_DOUBLE && value.type == VALUE_DOUBLE && isfinite(held->real + value.real)) {
        held->real += value.real;
    } else if (integers && !__builtin_add_overflow(held->integer, value.integer, &sum) &&
               (held->type == VALUE_LONG || sum == (int32_t)sum)) {
        held->integer = sum;
    } else {
        return false;
    }
    accumulator->count = bulk_add(accumulator->count, 1);
    return true;
}

// Absent if it has seen nothing.
Value accumulator_result(const Step *step, const Accumulator *accumulator, Arena *arena);
