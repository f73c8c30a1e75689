// Counted arenas that keep each other alive.
#include "runtime/heap.h"

typedef struct Kept {
    Heap *heap;
    struct Kept *next;
} Kept;

struct Heap {
    _Atomic uint32_t references;
    Arena arena;
    Heap *parent;
    Kept *kept;
    Heap *next_dead;
};

static Heap *own(Heap **holder, Budget *budget)
{
    Heap *heap = *holder;
    if (!heap || atomic_load_explicit(&heap->references, memory_order_acquire) != 1) {
        Heap *front = memory_allocate(sizeof *front);
        *front = (Heap){.references = 1, .arena = {.budget = budget}, .parent = heap};
        *holder = front;
    }
    return *holder;
}

Arena *heap_arena(Heap **holder, Budget *budget)
{
    return &own(holder, budget)->arena;
}

void heap_keep(Heap **holder, Heap *other, Budget *budget)
{
    if (!other || other == *holder) {
        return;
    }
    if (!*holder) {
        *holder = heap_retain(other);
        return;
    }
    if (other == (*holder)->parent) {
        return;
    }
    Heap *heap = own(holder, budget);
    if (!heap->kept || heap->kept->heap != other) {
        Kept *kept = arena_allocate(&heap->arena, sizeof *kept);
        *kept = (Kept){heap_retain(other), heap->kept};
        heap->kept = kept;
    }
}

Heap *heap_retain(Heap *heap)
{
    if (heap) {
        atomic_fetch_add_explicit(&heap->references, 1, memory_order_relaxed);
    }
    return heap;
}

static void drop(Heap *heap, Heap **dead)
{
    if (heap && atomic_fetch_sub_explicit(&heap->references, 1, memory_order_acq_rel) == 1) {
        heap->next_dead = *dead;
        *dead = heap;
    }
}

// A loop makes a chain as long as it has rounds, so this does not recurse.
void heap_release(Heap *heap)
{
    Heap *dead = NULL;
    drop(heap, &dead);
    while (dead) {
        Heap *last = dead;
        dead = last->next_dead;
        drop(last->parent, &dead);
        for (const Kept *kept = last->kept; kept; kept = kept->next) {
            drop(kept->heap, &dead);
        }
        arena_release(&last->arena);
        memory_free(last);
    }
}
