// The one seam through which heap memory is taken.
#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *memory)
{
    if (!memory) {
        (void)fputs("tendril: the system has no memory left\n", stderr);
        abort();
    }
    return memory;
}

void *memory_allocate(size_t size)
{
    return checked(malloc(size ? size : 1));
}

void *memory_zeroed(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *memory_aligned(size_t size)
{
    size_t rounded = (size / CACHE_LINE + 1) * CACHE_LINE;
    return memset(checked(aligned_alloc(CACHE_LINE, rounded)), 0, rounded);
}

void *memory_resize(void *memory, size_t size)
{
    return checked(realloc(memory, size ? size : 1));
}

void memory_free(void *memory)
{
    free(memory);
}

bool budget_admits(const Budget *budget, uint64_t count, size_t size)
{
    int64_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes)) {
        return false;
    }
    return !budget || bytes <= budget->limit - atomic_load_explicit(&budget->used, memory_order_relaxed);
}

void *array_reserve(void *items, size_t *capacity, size_t needed, size_t item_size, Budget *budget)
{
    if (needed <= *capacity) {
        return items;
    }
    size_t grown = *capacity * 2 > needed ? *capacity * 2 : needed;
    size_t added = (grown - *capacity) * item_size;
    char *larger = memory_resize(items, grown * item_size);
    memset(larger + *capacity * item_size, 0, added);
    budget_charge(budget, (int64_t)added);
    *capacity = grown;
    return larger;
}

void array_release(void *items, size_t capacity, size_t item_size, Budget *budget)
{
    if (items) {
        budget_charge(budget, -(int64_t)(capacity * item_size));
        memory_free(items);
    }
}
