// What the library needs of the experts.
#pragma once

#include "runtime/query.h"

// By StepKind.
const Operator *const *experts_operators(void);

// A statement's side effects. Opening them can fail the query, if a first value does not suit the step that adds to it.
void effects_open(Query *query);
void effects_close(Query *query);
