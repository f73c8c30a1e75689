// Where workers run: their cores, their regions, and the order in which they steal.
#pragma once

#include "parser/plan.h"

#include <hwloc.h>

// The workers of one NUMA node that serve the same experts. They have consecutive numbers.
typedef struct Region {
    uint32_t first, count;
} Region;

typedef struct Seat {
    hwloc_bitmap_t processors;
    uint32_t node; // the NUMA node, counted among those that have workers
    uint32_t region;
} Seat;

typedef struct Layout {
    hwloc_topology_t topology; // NULL if it cannot be read
    uint32_t worker_count, node_count, region_count;
    Seat *seats; // by worker
    Region *regions;
    uint32_t (*region_of)[CATEGORY_COUNT]; // by node
    uint32_t *victims;                     // see layout_victims()
} Layout;

// With no `threads`, there is one worker for each core that the process may use, up to its CPU quota.
void layout_open(Layout *layout, uint32_t threads);
void layout_close(Layout *layout);

// All other workers, nearest first: those of its region, then of its NUMA node, then the rest.
const uint32_t *layout_victims(const Layout *layout, uint32_t worker);

// Binds the calling thread to a worker's core. Where that is not allowed the thread stays unbound.
void layout_pin(const Layout *layout, uint32_t worker);

// The number of processors that a control group's CPU quota amounts to, or zero if it has none. `root` is where control
// groups are mounted, and `group` the process's path below it.
uint32_t layout_quota(const char *root, const char *group);
