// Reads the statements of a file or a pipe, giving each as soon as it is whole.
#pragma once

#include "frontend/program/splitter.h"

enum { LONGEST_STATEMENT = 64 << 20 };

// Set `descriptor` and the splitter's options, and zero the rest. Free it with splitter_reset().
typedef struct Input {
    int descriptor;
    Splitter splitter;
    bool encoding_is_known;
    const char *failure; // why reading stopped before the end, or NULL
} Input;

// Gives false at the end, and after a failure.
bool input_next_statement(Input *input, Excerpt *statement);
