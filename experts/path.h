// A traverser's path, as a chain of links from its tip. Paths share their common beginning.
#pragma once

#include "runtime/message.h"

typedef struct PathLink PathLink;
struct PathLink {
    const PathLink *previous;
    Value object;
    const List *labels; // NULL for none
    size_t length;
};

static inline const PathLink *path_tip(const Vector *columns, size_t row)
{
    Value tip = vector_get(&columns[SLOT_PATH], row);
    return tip.type == VALUE_INTERNAL ? tip.pointer : NULL;
}

static inline Value path_extend(Arena *arena, const PathLink *previous, Value object)
{
    PathLink *link = arena_allocate(arena, sizeof *link);
    *link = (PathLink){previous, object, NULL, previous ? previous->length + 1 : 1};
    return (Value){.type = VALUE_INTERNAL, .pointer = link};
}

bool path_link_has(const PathLink *link, const Text *label);

// What select() gives for a label, or absent.
Value path_select(Arena *arena, const PathLink *tip, const Text *label, Pop pop);
