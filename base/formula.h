// The expressions of math(), compiled once and evaluated for a batch of rows.
#pragma once

#include "base/error.h"
#include "base/value.h"

typedef struct Formula Formula;

// Returns NULL, with an error that has no place, for a malformed expression.
const Formula *formula_compile(Arena *arena, const Text *expression, Error *error);

// The variables, `_` among them, in order of first use.
size_t formula_variable_count(const Formula *formula);
const Text *formula_variable(const Formula *formula, size_t index);

// `variables[v][row]` is the value of variable v. Returns false, with an error, where the reference fails: on division
// by zero. `results` may be one of the variables' arrays.
bool formula_evaluate(const Formula *formula, const double *const *variables, size_t rows, double *results,
                      Error *error);
