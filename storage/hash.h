// What storage's hash tables share.
#pragma once

#include "base/compare.h"

#include <xxhash.h>

static inline uint64_t hash_bytes(const char *bytes, size_t length)
{
    return XXH3_64bits(bytes, length);
}

// Two rounds, since ids often differ in only a few bits, high or low.
static inline uint64_t hash_word(uint64_t word)
{
    return hash_mix(hash_mix(word));
}

// Spreads hashes over a table of any size, by their high bits.
static inline size_t hash_bucket(uint64_t hash, size_t bucket_count)
{
    return (size_t)((unsigned __int128)hash * bucket_count >> 64);
}

static inline size_t hash_next_bucket(size_t bucket, size_t bucket_count)
{
    return bucket + 1 == bucket_count ? 0 : bucket + 1;
}

static inline bool text_has_bytes(const Text *text, const char *bytes, size_t length)
{
    return text->length == length && memcmp(text->bytes, bytes, length) == 0;
}
