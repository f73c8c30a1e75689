// Concurrency Kit's ring. ThreadSanitizer cannot see the fences in its assembly, so this file is built without it.
#include "runtime/ring.h"

#include "base/memory.h"

#include <ck_ring.h>

struct Ring {
    ck_ring_t ring;
    ck_ring_buffer_t entries[];
};

Ring *ring_new(uint32_t least_capacity)
{
    // The size must be a power of two, and one entry always stays free.
    uint32_t size = 2;
    while (size <= least_capacity) {
        size *= 2;
    }
    Ring *ring = memory_aligned(sizeof *ring + size * sizeof *ring->entries);
    ck_ring_init(&ring->ring, size);
    return ring;
}

void ring_free(Ring *ring)
{
    memory_free(ring);
}

bool ring_send(Ring *ring, void *entry)
{
    return ck_ring_enqueue_mpmc(&ring->ring, ring->entries, entry);
}

void *ring_take(Ring *ring)
{
    void *entry = NULL;
    return ck_ring_dequeue_mpmc(&ring->ring, ring->entries, &entry) ? entry : NULL;
}

uint32_t ring_length(const Ring *ring)
{
    return ck_ring_size(&ring->ring);
}
