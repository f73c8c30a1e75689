// Regular expressions in Java's dialect, for predicate.c.
#pragma once

#include "base/error.h"
#include "base/value.h"

// Immutable, safe to use from many threads, and wholly in its arena.
typedef struct Pattern Pattern;

typedef enum PatternResult { PATTERN_MISSING, PATTERN_FOUND, PATTERN_UNDECIDED } PatternResult;

// Returns NULL, with an error, for a malformed expression.
const Pattern *pattern_compile(Arena *arena, const Text *expression, Error *error);

// Whether it matches anywhere in `subject`. Undecided if that would take unreasonable time or memory.
PatternResult pattern_find(const Pattern *pattern, const Text *subject);

// Rewrites what Java and PCRE2 spell differently. What is malformed is passed on, for PCRE2 to report.
void pattern_translate(const Text *expression, Buffer *out);
