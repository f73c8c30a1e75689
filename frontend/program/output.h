// Standard output, written in large pieces and only when told, and messages to standard error.
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

typedef enum ExitStatus { STATUS_SUCCESS, STATUS_FAILURE, STATUS_USAGE } ExitStatus;

// Append to `pending`, then flush.
typedef struct Output {
    int descriptor;
    Buffer pending;
    bool broken; // a write has failed, and all later text is dropped
} Output;

// Returns false once the output is broken. The cause is reported here, unless it is that the reader has left.
bool output_flush(Output *output);

// The columns of a terminal, or a usual number if the descriptor is not one.
size_t output_width(int descriptor);

// Writes one line to standard error.
void report(const char *format, ...) __attribute__((format(printf, 1, 2)));
