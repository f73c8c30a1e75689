// A compiled formula: a program for a stack machine, shared by its compiler and its evaluator.
#pragma once

#include "base/formula.h"

// The evaluator's whole stack, in numbers. It is divided among the rows of a block.
enum { FORMULA_STACK_SIZE = 2048 };

typedef enum Operation {
    OPERATION_CONSTANT,
    OPERATION_VARIABLE,
    OPERATION_NEGATE,
    OPERATION_FUNCTION,
    // From here on an operation takes two numbers.
    OPERATION_ADD,
    OPERATION_SUBTRACT,
    OPERATION_MULTIPLY,
    OPERATION_DIVIDE,
    OPERATION_REMAINDER,
    OPERATION_POWER,
} Operation;

typedef double (*MathFunction)(double argument);

typedef struct Instruction {
    Operation operation;
    union {
        double constant;
        size_t variable;
        MathFunction function;
    };
} Instruction;

struct Formula {
    Instruction *instructions;
    size_t instruction_count;
    const Text **variables;
    size_t variable_count;
    size_t stack_depth; // the most numbers that one row has on the stack
};
