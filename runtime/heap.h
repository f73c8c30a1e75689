// Counted arenas for the values that steps make. They let a streaming query free its values as it goes, while no
// single value is counted or copied.
#pragma once

#include "base/arena.h"

typedef struct Heap Heap;

// Only the sole holder of a heap may add to it. These two make `*holder` such a heap if it is NULL or shared, by
// putting a new one in front that keeps the old.
Arena *heap_arena(Heap **holder, Budget *budget);
// Keeps `other`, which may be NULL, alive as long as `*holder`.
void heap_keep(Heap **holder, Heap *other, Budget *budget);

// Both accept NULL.
Heap *heap_retain(Heap *heap);
void heap_release(Heap *heap);
