// Any value as a sequence of members: those of a list, set or path, the entries of a map, or else the value itself.
#pragma once

#include "base/value.h"

static inline size_t member_count(Value value)
{
    if (value.type == VALUE_MAP) {
        return value.list->count / 2;
    }
    const List *members = value_members(value);
    return members ? members->count : value.type != VALUE_ABSENT;
}

// The arena is used only for a map's entries.
static inline Value member_at(Arena *arena, Value value, size_t index)
{
    if (value.type == VALUE_MAP) {
        List *entry = list_new(arena, 2);
        memcpy(entry->items, value.list->items + 2 * index, 2 * sizeof(Value));
        return value_collection(VALUE_ENTRY, entry);
    }
    const List *members = value_members(value);
    return members ? members->items[index] : value;
}

// The items of a list, path or map that the plan has just made, so that a by() can replace them; NULL for absent.
static inline List *changeable_items(Value value)
{
    return (List *)(value.type == VALUE_MAP ? value.list : value_members(value));
}
