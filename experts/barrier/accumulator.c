// Adds and compares values for the reducing steps.
#include "experts/barrier/accumulator.h"

#include "base/compare.h"
#include "base/number.h"

static Value extreme(Worker *worker, const Step *step, Arena *arena, Value best, Value value)
{
    bool larger = step->node->kind == NODE_MAX;
    if (type_is_number(best.type) && type_is_number(value.type)) {
        return number_extreme(arena, best, value, larger);
    }
    bool comparable = value.type == best.type && (value.type == VALUE_STRING || value.type == VALUE_BOOLEAN ||
                                                  value.type == VALUE_DATE || value.type == VALUE_UUID);
    if (!comparable) {
        fail_type(worker, step, "values that can be compared with each other", value);
        return best;
    }
    return (value_order(NULL, value, best) > 0) == larger ? value : best;
}

static Value sum(Worker *worker, const Step *step, Arena *arena, Value total, Value value, int64_t bulk)
{
    if (!type_is_number(value.type)) {
        fail_type(worker, step, "numbers", value);
        return total;
    }
    if (total.type <= VALUE_NULL && step->node->kind == NODE_MEAN && !step->node->local) {
        total = value_long(0);
    }
    bool fits = bulk < INT64_MAX && (bulk == 1 || number_times(arena, value, bulk, &value));
    if (fits && total.type <= VALUE_NULL) {
        return value;
    }
    if (!fits || !number_add(arena, total, value, &total)) {
        query_fail(worker->query, step, ERROR_EVALUATION, "long overflow in %s()", step->node->step_name);
    }
    return total;
}

void accumulator_add(Worker *worker, const Step *step, Accumulator *accumulator, Arena *arena, Value value,
                     int64_t bulk)
{
    Value *held = &accumulator->value;
    if (value.type <= VALUE_NULL) {
        held->type = held->type == VALUE_ABSENT ? value.type : held->type;
        return;
    }
    accumulator->count = bulk_add(accumulator->count, bulk);
    if (step->node->kind == NODE_SUM || step->node->kind == NODE_MEAN) {
        *held = sum(worker, step, arena, *held, value, bulk);
    } else {
        // A first value meets itself, which shows whether it can be compared at all.
        *held = extreme(worker, step, arena, held->type <= VALUE_NULL ? value : *held, value);
    }
}

Value accumulator_result(const Step *step, const Accumulator *accumulator, Arena *arena)
{
    if (step->node->kind == NODE_MEAN && type_is_number(accumulator->value.type)) {
        return number_mean(arena, accumulator->value, accumulator->count);
    }
    return accumulator->value;
}
