// Loops that the compiler turns into vector instructions.
#include "runtime/kernels.h"

enum { BLOCK = 16 };

VECTORISED void words_fill(uint64_t *words, uint64_t value, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        words[index] = value;
    }
}

VECTORISED void words_count_up(uint64_t *words, uint64_t first, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        words[index] = first + index;
    }
}

VECTORISED bool words_are_equal(const uint64_t *words, size_t count)
{
    uint64_t differences = words[count - 1] ^ words[0];
    for (size_t index = differences ? count : 0; index < count; index++) {
        differences |= words[index] ^ words[0];
    }
    return !differences;
}

VECTORISED bool words_are_consecutive(const uint64_t *words, size_t count)
{
    uint64_t differences = words[count - 1] ^ (words[0] + count - 1);
    for (size_t index = differences ? count : 0; index < count; index++) {
        differences |= words[index] ^ (words[0] + index);
    }
    return !differences;
}

VECTORISED size_t words_within(const uint64_t *words, size_t count, uint64_t low, uint64_t size)
{
    size_t index = 0;
    for (; index + BLOCK <= count; index += BLOCK) {
        // Ids have 32 bits, so a difference's sign tells which side of a bound one lies on.
        uint64_t signs = 0;
        for (size_t lane = 0; lane < BLOCK; lane++) {
            signs |= (words[index + lane] - low) | (low + size - 1 - words[index + lane]);
        }
        if (signs >> 63) {
            break;
        }
    }
    while (index < count && words[index] - low < size) {
        index++;
    }
    return index;
}

// For each pattern of four flags: the places of those that are set, and how many they are.
static const Row places[16][4] = {
    {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
    {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3},
};
static const uint8_t place_counts[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};

uint32_t select_flagged(const uint8_t *flags, uint32_t count, Row *selection)
{
    uint32_t selected = 0;
    uint32_t row = 0;
    for (; row + 4 <= count; row += 4) {
        uint32_t four = flags[row] | (uint32_t)flags[row + 1] << 8 | (uint32_t)flags[row + 2] << 16 |
                        (uint32_t)flags[row + 3] << 24;
        uint32_t pattern = four * UINT32_C(0x10204080) >> 28;
        uint64_t rows = 0;
        memcpy(&rows, places[pattern], sizeof rows);
        rows += row * UINT64_C(0x0001000100010001);
        memcpy(selection + selected, &rows, sizeof rows);
        selected += place_counts[pattern];
    }
    for (; row < count; row++) {
        selection[selected] = (Row)row;
        selected += flags[row];
    }
    return selected;
}
