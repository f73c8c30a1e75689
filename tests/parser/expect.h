// Runs both stages on a text, and checks tables of texts against their plans or their errors.
#pragma once

#include "tests/parser/describe.h"

#include <setjmp.h>

#include <cmocka.h>

typedef struct Compiled {
    Arena first_arena, second_arena;
    Parsed parsed;
    Statement statement;
    Error error;
    bool was_parsed, was_built;
} Compiled;

// Stage one reads a copy of the text, of its exact size and freed at once, so that a sanitizer sees any stray read.
// Returns `was_built`.
bool compile(Compiled *compiled, const char *text, size_t length);
void compiled_release(Compiled *compiled);

typedef struct Example {
    const char *text;
    const char *expected; // as describe.h writes it
} Example;

// Each text is set into `frame` at its %s, and so is each expectation into `expected_frame`.
void expect_plans_in(const char *frame, const char *expected_frame, const Example *examples, size_t count);
void expect_plans(const Example *examples, size_t count);
// The texts follow "g.V().", and the plans VERTICES.
void expect_steps(const Example *examples, size_t count);

typedef struct Mistake {
    const char *text;
    const char *place;  // what the error's span covers
    const char *phrase; // in the message
    const char *hint;   // in the hint; may be NULL
} Mistake;

void expect_errors(ErrorCode code, const Mistake *mistakes, size_t count);
