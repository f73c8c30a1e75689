// The one seam through which heap memory is taken, and the budgets that it is charged to.
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { CACHE_LINE = 64 };

// These never return NULL. A size that users' input decides must pass budget_admits() first.
void *memory_allocate(size_t size);
void *memory_zeroed(size_t count, size_t size);
void *memory_aligned(size_t size); // zeroed, on a cache line
void *memory_resize(void *memory, size_t size);
void memory_free(void *memory);

// Charging never fails: the owner polls budget_exceeded() between bounded pieces of work, which keeps an error path
// out of every loop. Every function accepts a NULL budget, which has no limit.
typedef struct Budget {
    _Atomic int64_t used;
    int64_t limit;
} Budget;

static inline void budget_charge(Budget *budget, int64_t bytes)
{
    if (budget) {
        atomic_fetch_add_explicit(&budget->used, bytes, memory_order_relaxed);
    }
}

static inline bool budget_exceeded(const Budget *budget)
{
    return budget && atomic_load_explicit(&budget->used, memory_order_relaxed) > budget->limit;
}

// Whether `count` more items of `size` bytes would fit.
bool budget_admits(const Budget *budget, uint64_t count, size_t size);

// Grows a heap array, by doubling, until it holds `needed` items, and zeroes the new ones. Returns the array.
void *array_reserve(void *items, size_t *capacity, size_t needed, size_t item_size, Budget *budget);
void array_release(void *items, size_t capacity, size_t item_size, Budget *budget);
