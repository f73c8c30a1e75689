// Finds the known name that a misspelled one is nearest to.
#pragma once

#include <stddef.h>

// Set `word` and `length`, offer every candidate, then read `best`: it stays NULL if none was near enough.
typedef struct Suggestion {
    const char *word;
    size_t length;
    const char *best;
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);
