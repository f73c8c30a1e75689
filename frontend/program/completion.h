// Works out what may follow the text before the cursor.
#pragma once

#include "base/buffer.h"
#include "frontend/tendril.h"

typedef struct Completion {
    char **names; // sorted, and spelled as they must be typed
    size_t count, capacity;
    size_t typed;     // bytes at the end of the text that every name begins with
    Buffer insertion; // what all of them go on with; after the only one, its bracket or quote too
} Completion;

// `text` is the statement up to the cursor, with its earlier lines. Release the result.
Completion completion_find(const tendril_database *database, const char *text, size_t length);

// Appends the names in columns that fit the width.
void completion_list(const Completion *completion, size_t width, Buffer *out);

void completion_release(Completion *completion);
