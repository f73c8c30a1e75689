// Builds the starts of runs, in the dense or the sparse form.
#include "storage/builder/runs.h"

enum { SPARSE_RATIO = 64, SMALL_SEGMENT = 1024 };

bool runs_are_sparse(uint64_t used, uint64_t segment_count)
{
    return segment_count > SMALL_SEGMENT && used * SPARSE_RATIO < segment_count;
}

static Runs build_sparse(const uint32_t *owners, uint32_t count, uint32_t first, uint32_t used, GraphMemory *memory)
{
    uint32_t *slots = graph_memory_take(memory, used, sizeof *slots);
    uint32_t *starts = graph_memory_take(memory, (size_t)used + 1, sizeof *starts);
    uint32_t next = 0;
    for (uint32_t at = 0; at < count; at++) {
        if (at == 0 || owners[at] != owners[at - 1]) {
            slots[next] = owners[at] - first;
            starts[next++] = at;
        }
    }
    starts[used] = count;
    return (Runs){slots, used, starts};
}

Runs runs_build(const uint32_t *owners, uint32_t count, uint32_t first, uint32_t segment_count, GraphMemory *memory)
{
    uint32_t used = count > 0;
    for (uint32_t at = 1; at < count; at++) {
        used += owners[at] != owners[at - 1];
    }
    // Many items at a few elements still take the dense form, which then is small beside the items.
    if (runs_are_sparse(used, segment_count) && count < segment_count) {
        return build_sparse(owners, count, first, used, memory);
    }
    uint32_t *starts = graph_memory_take(memory, (size_t)segment_count + 1, sizeof *starts);
    for (uint32_t at = 0; at < count; at++) {
        starts[owners[at] - first + 1] = at + 1;
    }
    for (uint32_t slot = 0; slot < segment_count; slot++) {
        starts[slot + 1] = starts[slot + 1] > starts[slot] ? starts[slot + 1] : starts[slot];
    }
    return (Runs){NULL, segment_count, starts};
}
