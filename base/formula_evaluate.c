// Runs a compiled formula a block of rows at a time, so that each instruction is one tight loop.
#include "base/formula_program.h"

#include <math.h>

enum { LARGEST_BLOCK = 256 };

// The analyzer cannot know that a compiled program pushes every number before it uses it.
// NOLINTBEGIN(clang-analyzer-core.*)
static bool has_zero(const double *numbers, size_t rows)
{
    bool found = false;
    for (size_t row = 0; row < rows; row++) {
        found |= numbers[row] == 0;
    }
    return found;
}

// Unlike C, Java has no exception for a base of one: 1^NaN and 1^Infinity are NaN.
static double power(double base, double exponent)
{
    if (exponent == 2) {
        return base * base;
    }
    return fabs(base) == 1 && !isfinite(exponent) ? NAN : pow(base, exponent);
}

static void combine(Operation operation, double *restrict left, const double *restrict right, size_t rows)
{
    switch (operation) {
    case OPERATION_ADD:
        for (size_t row = 0; row < rows; row++) {
            left[row] += right[row];
        }
        break;
    case OPERATION_SUBTRACT:
        for (size_t row = 0; row < rows; row++) {
            left[row] -= right[row];
        }
        break;
    case OPERATION_MULTIPLY:
        for (size_t row = 0; row < rows; row++) {
            left[row] *= right[row];
        }
        break;
    case OPERATION_DIVIDE:
        for (size_t row = 0; row < rows; row++) {
            left[row] /= right[row];
        }
        break;
    case OPERATION_REMAINDER:
        for (size_t row = 0; row < rows; row++) {
            left[row] = fmod(left[row], right[row]);
        }
        break;
    default:
        for (size_t row = 0; row < rows; row++) {
            left[row] = power(left[row], right[row]);
        }
        break;
    }
}

static void fill(double *numbers, size_t rows, double constant)
{
    for (size_t row = 0; row < rows; row++) {
        numbers[row] = constant;
    }
}

static void negate(double *numbers, size_t rows)
{
    for (size_t row = 0; row < rows; row++) {
        numbers[row] = -numbers[row];
    }
}

static void apply(MathFunction function, double *numbers, size_t rows)
{
    for (size_t row = 0; row < rows; row++) {
        numbers[row] = function(numbers[row]);
    }
}
// NOLINTEND(clang-analyzer-core.*)

// An entry of the stack is `rows` numbers, and the results are left in the first. Returns false on division by zero.
static bool run_block(const Formula *formula, const double *const *variables, size_t first, size_t rows, double *stack)
{
    double *vacant = stack;
    for (size_t at = 0; at < formula->instruction_count; at++) {
        Instruction instruction = formula->instructions[at];
        Operation operation = instruction.operation;
        if (operation == OPERATION_CONSTANT) {
            fill(vacant, rows, instruction.constant);
            vacant += rows;
        } else if (operation == OPERATION_VARIABLE) {
            memcpy(vacant, variables[instruction.variable] + first, rows * sizeof(double));
            vacant += rows;
        } else if (operation == OPERATION_NEGATE) {
            negate(vacant - rows, rows);
        } else if (operation == OPERATION_FUNCTION) {
            apply(instruction.function, vacant - rows, rows);
        } else {
            vacant -= rows;
            if ((operation == OPERATION_DIVIDE || operation == OPERATION_REMAINDER) && has_zero(vacant, rows)) {
                return false;
            }
            combine(operation, vacant - rows, vacant, rows);
        }
    }
    return true;
}

bool formula_evaluate(const Formula *formula, const double *const *variables, size_t rows, double *results,
                      Error *error)
{
    double stack[FORMULA_STACK_SIZE];
    size_t block = FORMULA_STACK_SIZE / formula->stack_depth;
    block = block < LARGEST_BLOCK ? block : LARGEST_BLOCK;
    for (size_t first = 0; first < rows; first += block) {
        size_t count = rows - first < block ? rows - first : block;
        if (!run_block(formula, variables, first, count, stack)) {
            return error_set(error, ERROR_EVALUATION, "Division by zero in math()");
        }
        memcpy(results + first, stack, count * sizeof(double));
    }
    return true;
}
