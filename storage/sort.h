// Sorts and searches by 32-bit keys.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct Keyed {
    uint32_t key, item;
} Keyed;

// Stable, and linear in time. `spare` has room for `count` items. Returns whichever of the two arrays holds the result.
Keyed *sort_keyed(Keyed *items, Keyed *spare, uint32_t count);

// Searches an ascending array.
bool sorted_find(const uint32_t *items, uint32_t count, uint32_t wanted, uint32_t *position);
