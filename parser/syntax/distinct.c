// A hash table of fixed size over Gremlin's equivalence.
#include "parser/syntax/distinct.h"

#include "base/compare.h"

struct DistinctSlot {
    Value value; // absent in a free slot
    size_t position;
};

Distinct distinct_new(Arena *arena, size_t most)
{
    size_t size = 2;
    while (size < 2 * most) {
        size *= 2;
    }
    return (Distinct){.slots = arena_zeroed(arena, size, sizeof(struct DistinctSlot)), .mask = size - 1};
}

bool distinct_add(Distinct *distinct, Value value, size_t *position)
{
    size_t at = value_hash(value) & distinct->mask;
    while (distinct->slots[at].value.type != VALUE_ABSENT && !value_same(distinct->slots[at].value, value)) {
        at = (at + 1) & distinct->mask;
    }
    struct DistinctSlot *slot = &distinct->slots[at];
    bool fresh = slot->value.type == VALUE_ABSENT;
    if (fresh) {
        *slot = (struct DistinctSlot){value, distinct->count++};
    }
    if (position) {
        *position = slot->position;
    }
    return fresh;
}
