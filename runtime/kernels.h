// The plain loops over columns that most of a heavy query's time goes to.
#pragma once

#include "runtime/message.h"

// Compiles a function for wider vectors too; the loader picks what the processor has. That happens before the
// sanitizers are ready, so their builds go without.
#if defined(__x86_64__) && !defined(__clang__) && __GNUC__ >= 12 && !defined(__SANITIZE_ADDRESS__) &&                  \
    !defined(__SANITIZE_THREAD__)
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORISED
#endif

void words_fill(uint64_t *words, uint64_t value, size_t count);
void words_count_up(uint64_t *words, uint64_t first, size_t count);
// These ask for at least one word.
bool words_are_equal(const uint64_t *words, size_t count);
bool words_are_consecutive(const uint64_t *words, size_t count);
// How many words, from the start, are at least `low` and less than `low + size`.
size_t words_within(const uint64_t *words, size_t count, uint64_t low, uint64_t size);

// Lists the rows whose flag is one, and returns how many they are. It may write four rows past them.
uint32_t select_flagged(const uint8_t *flags, uint32_t count, Row *selection);
