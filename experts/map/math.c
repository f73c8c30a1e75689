// math(): evaluates a formula for a whole batch.
#include "base/display.h"
#include "base/number.h"
#include "experts/batch.h"

static bool read_variable(Worker *worker, const Step *step, const Message *message, uint32_t variable, double *reals)
{
    for (uint32_t row = 0; row < message->count; row++) {
        Value value = vector_get(&message->columns[step->slots[variable]], row);
        if (type_is_integer(value.type)) {
            reals[row] = (double)value.integer;
        } else if (type_is_number(value.type)) {
            reals[row] = number_to_double(value);
        } else {
            const Text *name = formula_variable(step->node->formula, variable);
            Buffer text = {0};
            value_quote(&worker->graph->elements, value, &text);
            query_fail(worker->query, step, ERROR_EVALUATION,
                       "the variable %.*s for math() step must resolve to a Number, but is %s (%s)", (int)name->length,
                       name->bytes, buffer_string(&text), value_type_name(value.type));
            buffer_release(&text);
            return false;
        }
    }
    return true;
}

static Message *run_math(Worker *worker, const Step *step, Message *message)
{
    size_t count = message->count;
    double *reals = memory_allocate((step->slot_count + 1) * count * sizeof *reals);
    const double *variables[MOST_SLOTS];
    bool good = true;
    for (uint32_t variable = 0; good && variable < step->slot_count; variable++) {
        variables[variable] = reals + (variable + 1) * count;
        good = read_variable(worker, step, message, variable, reals + (variable + 1) * count);
    }
    Error error;
    if (good && !formula_evaluate(step->node->formula, variables, count, reals, &error)) {
        good = query_fail(worker->query, step, error.code, "%s", error.message);
    }
    Vector results = good ? vector_typed(worker, VALUE_DOUBLE) : (Vector){0};
    if (good) {
        memcpy(results.bits, reals, count * sizeof *reals);
    }
    memory_free(reals);
    return good ? map_finish(worker, step, message, results) : give_up(worker, message);
}

const Operator math_operator = {run_math};
