// Bump allocation for values that die together. An arena belongs to one thread at a time.
#pragma once

#include "base/memory.h"

typedef struct ArenaBlock ArenaBlock;

// A zeroed arena is empty and ready for use.
typedef struct Arena {
    char *next, *end;
    ArenaBlock *blocks;
    size_t reserved;
    Budget *budget; // optional; charged by the block
} Arena;

void *arena_grow(Arena *arena, size_t size);

// Aligned to 8 bytes, and never NULL.
static inline void *arena_allocate(Arena *arena, size_t size)
{
    size = (size + 7) & ~(size_t)7;
    if (!arena->next || size > (size_t)(arena->end - arena->next)) {
        return arena_grow(arena, size);
    }
    arena->next += size;
    return arena->next - size;
}

void *arena_zeroed(Arena *arena, size_t count, size_t size);
void *arena_copy(Arena *arena, const void *source, size_t size);

// Makes room for item number `count` of an array that only this function has grown. Returns the array.
void *arena_extend(Arena *arena, void *items, size_t count, size_t item_size);

// Frees everything. The arena can be used again.
void arena_release(Arena *arena);
