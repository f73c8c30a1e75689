// Maps large arrays itself, since malloc() keeps freed memory in ways that would add up to the peak of a load.
#include "storage/pages.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

enum {
    SMALLEST_MAPPING = 64 << 10,
    SMALLEST_HUGE_MAPPING = 4 << 20,
    REGION_BYTES = 128 << 20,
};

// Stands before each allocation.
typedef union Block {
    struct {
        size_t mapped_bytes; // zero if it came from the heap
        union Block *next;   // in a graph's memory
    };
    char padding[CACHE_LINE];
} Block;

typedef struct Adopted {
    Arena arena;
    struct Adopted *next;
} Adopted;

struct GraphMemory {
    pthread_mutex_t lock;
    Block *blocks;
    char *next; // in the newest region
    size_t room;
    Adopted *adopted;
};

static Block *take_block(size_t size, int flags)
{
    size_t total = sizeof(Block) + size;
    if (size >= SMALLEST_MAPPING) {
        Block *block = mmap(NULL, total, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
        if (block != MAP_FAILED) {
            if (size >= SMALLEST_HUGE_MAPPING) {
                (void)madvise(block, total, MADV_HUGEPAGE); // a refusal costs only speed
            }
            block->mapped_bytes = total;
            return block;
        }
    }
    return memory_zeroed(1, total);
}

void *pages_take(size_t count, size_t size)
{
    return take_block(count * size, 0) + 1;
}

void *pages_copy(const void *source, size_t size)
{
    // One call that provides all the small pages is much cheaper than a fault for each.
    void *copy = take_block(size, size < SMALLEST_HUGE_MAPPING ? MAP_POPULATE : 0) + 1;
    return size ? memcpy(copy, source, size) : copy;
}

void pages_free(void *memory)
{
    if (!memory) {
        return;
    }
    Block *block = (Block *)memory - 1;
    if (block->mapped_bytes) {
        (void)munmap(block, block->mapped_bytes);
    } else {
        memory_free(block);
    }
}

GraphMemory *graph_memory_new(void)
{
    GraphMemory *memory = memory_zeroed(1, sizeof *memory);
    pthread_mutex_init(&memory->lock, NULL);
    return memory;
}

static void *add_block(GraphMemory *memory, size_t size)
{
    Block *block = take_block(size, 0);
    block->next = memory->blocks;
    memory->blocks = block;
    return block + 1;
}

static void *carve(GraphMemory *memory, size_t size)
{
    size_t rounded = (size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    if (rounded > memory->room) {
        memory->next = add_block(memory, REGION_BYTES);
        memory->room = REGION_BYTES;
    }
    memory->next += rounded;
    memory->room -= rounded;
    return memory->next - rounded;
}

void *graph_memory_take(GraphMemory *memory, size_t count, size_t size)
{
    size_t bytes = count * size + ARRAY_SLACK;
    bool shares_region = bytes >= SMALLEST_MAPPING && bytes <= REGION_BYTES / 2;
    pthread_mutex_lock(&memory->lock);
    void *taken = shares_region ? carve(memory, bytes) : add_block(memory, bytes);
    pthread_mutex_unlock(&memory->lock);
    return taken;
}

void graph_memory_adopt(GraphMemory *memory, Arena *arena)
{
    Adopted *adopted = graph_memory_take(memory, 1, sizeof *adopted);
    pthread_mutex_lock(&memory->lock);
    *adopted = (Adopted){*arena, memory->adopted};
    memory->adopted = adopted;
    pthread_mutex_unlock(&memory->lock);
    *arena = (Arena){0};
}

void graph_memory_free(GraphMemory *memory)
{
    for (Adopted *adopted = memory->adopted; adopted; adopted = adopted->next) {
        arena_release(&adopted->arena);
    }
    while (memory->blocks) {
        Block *block = memory->blocks;
        memory->blocks = block->next;
        pages_free(block + 1);
    }
    pthread_mutex_destroy(&memory->lock);
    memory_free(memory);
}
