// Radix sort from the least significant digit, over only the bits in which the keys differ.
#include "storage/sort.h"

#include <string.h>

enum { LARGEST_DIGIT_BITS = 11, SMALL_DIGIT_BITS = 8, SMALL_COUNT = 2048, INSERTION_COUNT = 32 };

static void sort_by_insertion(Keyed *items, uint32_t count)
{
    for (uint32_t next = 1; next < count; next++) {
        Keyed moved = items[next];
        uint32_t at = next;
        for (; at > 0 && items[at - 1].key > moved.key; at--) {
            items[at] = items[at - 1];
        }
        items[at] = moved;
    }
}

static void sort_by_digit(const Keyed *from, Keyed *to, uint32_t count, uint32_t lowest, unsigned shift, unsigned bits)
{
    uint32_t starts[1 << LARGEST_DIGIT_BITS];
    uint32_t mask = (1U << bits) - 1;
    memset(starts, 0, sizeof *starts << bits);
    for (uint32_t at = 0; at < count; at++) {
        starts[(from[at].key - lowest) >> shift & mask]++;
    }
    uint32_t total = 0;
    for (uint32_t digit = 0; digit <= mask; digit++) {
        uint32_t size = starts[digit];
        starts[digit] = total;
        total += size;
    }
    for (uint32_t at = 0; at < count; at++) {
        to[starts[(from[at].key - lowest) >> shift & mask]++] = from[at];
    }
}

Keyed *sort_keyed(Keyed *items, Keyed *spare, uint32_t count)
{
    if (count <= INSERTION_COUNT) {
        sort_by_insertion(items, count);
        return items;
    }
    uint32_t lowest = items[0].key;
    uint32_t highest = items[0].key;
    bool sorted = true;
    for (uint32_t at = 1; at < count; at++) {
        sorted &= items[at - 1].key <= items[at].key;
        lowest = items[at].key < lowest ? items[at].key : lowest;
        highest = items[at].key > highest ? items[at].key : highest;
    }
    if (sorted) {
        return items;
    }
    unsigned key_bits = 32 - (unsigned)__builtin_clz(highest - lowest);
    unsigned most_bits = count < SMALL_COUNT ? SMALL_DIGIT_BITS : LARGEST_DIGIT_BITS;
    unsigned passes = (key_bits + most_bits - 1) / most_bits;
    unsigned digit_bits = (key_bits + passes - 1) / passes;
    for (unsigned pass = 0; pass < passes; pass++) {
        sort_by_digit(items, spare, count, lowest, pass * digit_bits, digit_bits);
        Keyed *result = spare;
        spare = items;
        items = result;
    }
    return items;
}

bool sorted_find(const uint32_t *items, uint32_t count, uint32_t wanted, uint32_t *position)
{
    uint32_t low = 0;
    for (uint32_t size = count; size > 1; size -= size / 2) {
        low += items[low + size / 2] <= wanted ? size / 2 : 0;
    }
    *position = low;
    return count && items[low] == wanted;
}
