// Numbers distinct strings from zero, in the order in which they are added.
#pragma once

#include "storage/graph.h"

// A zeroed table is empty and ready for use.
typedef struct Names {
    Arena arena;
    const Text **texts;
    uint32_t count;
    NameId *buckets; // a number plus one, or zero
    size_t bucket_count;
} Names;

NameId names_find(const Names *names, const char *bytes, size_t length); // or NO_NAME
NameId names_add(Names *names, const char *bytes, size_t length);        // unless it is there
void names_release(Names *names);
