// Bump allocation from blocks that double in size.
#include "base/arena.h"

#include <string.h>

enum { SMALLEST_BLOCK = 992, LARGEST_BLOCK = 64 * 1024 };

struct ArenaBlock {
    ArenaBlock *previous;
    char bytes[];
};

void *arena_grow(Arena *arena, size_t size)
{
    size_t usual = arena->reserved + SMALLEST_BLOCK < LARGEST_BLOCK ? arena->reserved + SMALLEST_BLOCK : LARGEST_BLOCK;
    size_t block_size = size > usual ? size : usual;
    ArenaBlock *block = memory_allocate(sizeof *block + block_size);
    block->previous = arena->blocks;
    arena->blocks = block;
    arena->reserved += block_size;
    budget_charge(arena->budget, (int64_t)block_size);
    // An oversized item gets a block of its own, so that the rest of the current block is not wasted.
    if (size < usual) {
        arena->next = block->bytes + size;
        arena->end = block->bytes + block_size;
    }
    return block->bytes;
}

void *arena_zeroed(Arena *arena, size_t count, size_t size)
{
    return memset(arena_allocate(arena, count * size), 0, count * size);
}

void *arena_copy(Arena *arena, const void *source, size_t size)
{
    void *copy = arena_allocate(arena, size);
    return size ? memcpy(copy, source, size) : copy;
}

void *arena_extend(Arena *arena, void *items, size_t count, size_t item_size)
{
    // The capacity is implied: the next power of two.
    if (count & (count - 1)) {
        return items;
    }
    void *larger = arena_allocate(arena, (count ? 2 * count : 1) * item_size);
    return count ? memcpy(larger, items, count * item_size) : larger;
}

void arena_release(Arena *arena)
{
    while (arena->blocks) {
        ArenaBlock *block = arena->blocks;
        arena->blocks = block->previous;
        memory_free(block);
    }
    if (arena->reserved) {
        budget_charge(arena->budget, -(int64_t)arena->reserved);
    }
    *arena = (Arena){.budget = arena->budget};
}
