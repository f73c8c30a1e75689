// Memory for large arrays: straight from the system, on huge pages, and given back the moment it is freed.
#pragma once

#include "base/arena.h"

// Zeroed, and never NULL. Pages that are never touched cost nothing.
void *pages_take(size_t count, size_t size);
void *pages_copy(const void *source, size_t size);
void pages_free(void *memory);

// Memory that lives as long as a graph. Its arrays lie side by side in a few large regions. Any thread may use it.
typedef struct GraphMemory GraphMemory;

// This much can be read past the end of each of its arrays, so that a short run can be copied as a whole vector.
enum { ARRAY_SLACK = 32 };

GraphMemory *graph_memory_new(void);
void *graph_memory_take(GraphMemory *memory, size_t count, size_t size); // zeroed
// Takes over what the arena holds, and leaves it empty.
void graph_memory_adopt(GraphMemory *memory, Arena *arena);
void graph_memory_free(GraphMemory *memory);
