// Reads the machine with hwloc, and seats the workers in regions.
#include "runtime/layout.h"

#include "runtime/query.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

// A smaller region would have no one in it to steal from.
enum { SMALLEST_REGION = 2 };

static bool read_line(const char *folder, const char *name, char *line, int size)
{
    Buffer path = {0};
    buffer_printf(&path, "%s/%s", folder, name);
    FILE *file = fopen(buffer_string(&path), "re");
    buffer_release(&path);
    if (!file) {
        return false;
    }
    bool read = fgets(line, size, file);
    return fclose(file) == 0 && read;
}

static uint32_t folder_quota(const char *folder)
{
    char line[64];
    char *rest = NULL;
    long long quota = 0;
    long long period = 0;
    if (read_line(folder, "cpu.max", line, sizeof line)) {
        quota = strtoll(line, &rest, 10);
        period = strtoll(rest, NULL, 10);
    } else if (read_line(folder, "cpu/cpu.cfs_quota_us", line, sizeof line)) {
        quota = strtoll(line, NULL, 10);
        period = read_line(folder, "cpu/cpu.cfs_period_us", line, sizeof line) ? strtoll(line, NULL, 10) : 0;
    }
    if (quota <= 0 || period <= 0 || quota / period >= MOST_WORKERS) {
        return 0;
    }
    return (uint32_t)((quota - 1) / period + 1);
}

// A group is also bound by the quotas of those above it.
uint32_t layout_quota(const char *root, const char *group)
{
    Buffer folder = {0};
    buffer_printf(&folder, "%s%s", root, group);
    uint32_t least = 0;
    for (size_t length = folder.length + 1; length-- > strlen(root);) {
        if (length == folder.length || folder.bytes[length] == '/') {
            folder.length = length;
            uint32_t quota = folder_quota(buffer_string(&folder));
            least = quota && (!least || quota < least) ? quota : least;
        }
    }
    buffer_release(&folder);
    return least;
}

static uint32_t own_quota(void)
{
    char line[PATH_MAX];
    const char *group = "";
    if (read_line("/proc/self", "cgroup", line, sizeof line) && strncmp(line, "0::", 3) == 0) {
        line[strcspn(line, "\n")] = '\0';
        group = line + 3;
    }
    return layout_quota("/sys/fs/cgroup", group);
}

static hwloc_topology_t read_topology(void)
{
    hwloc_topology_t topology = NULL;
    if (hwloc_topology_init(&topology) != 0) {
        return NULL;
    }
    // Caches and devices play no part in the layout, and finding them would slow every start.
    hwloc_topology_set_all_types_filter(topology, HWLOC_TYPE_FILTER_KEEP_NONE);
    hwloc_topology_set_type_filter(topology, HWLOC_OBJ_CORE, HWLOC_TYPE_FILTER_KEEP_ALL);
    hwloc_topology_set_type_filter(topology, HWLOC_OBJ_PACKAGE, HWLOC_TYPE_FILTER_KEEP_ALL);
    // A NUMA node that is only part of a package hangs from a group. Without it every core would seem near every node.
    hwloc_topology_set_type_filter(topology, HWLOC_OBJ_GROUP, HWLOC_TYPE_FILTER_KEEP_STRUCTURE);
    hwloc_topology_set_components(topology, HWLOC_TOPOLOGY_COMPONENTS_FLAG_BLACKLIST, "x86");
    if (hwloc_topology_load(topology) != 0) {
        hwloc_topology_destroy(topology);
        return NULL;
    }
    hwloc_bitmap_t allowed = hwloc_bitmap_alloc();
    if (hwloc_topology_is_thissystem(topology) && hwloc_get_cpubind(topology, allowed, HWLOC_CPUBIND_THREAD) == 0) {
        hwloc_topology_restrict(topology, allowed, 0);
    }
    hwloc_bitmap_free(allowed);
    return topology;
}

static int core_depth(hwloc_topology_t topology)
{
    return hwloc_get_type_or_below_depth(topology, HWLOC_OBJ_CORE);
}

static uint32_t usual_worker_count(hwloc_topology_t topology)
{
    long cores =
        topology ? (long)hwloc_get_nbobjs_by_depth(topology, core_depth(topology)) : sysconf(_SC_NPROCESSORS_ONLN);
    uint32_t quota = !topology || hwloc_topology_is_thissystem(topology) ? own_quota() : 0;
    cores = quota && quota < cores ? quota : cores;
    cores = cores < MOST_WORKERS ? cores : MOST_WORKERS;
    return cores > 0 ? (uint32_t)cores : 1;
}

// Workers are spread evenly over the cores, in order. Where there are more workers than cores they use the cores'
// hardware threads.
static void seat_workers(Layout *layout)
{
    hwloc_topology_t topology = layout->topology;
    layout->node_count = 1;
    if (!topology) {
        return;
    }
    int depth = core_depth(topology);
    if (hwloc_get_nbobjs_by_depth(topology, depth) < layout->worker_count) {
        depth = hwloc_get_type_depth(topology, HWLOC_OBJ_PU);
    }
    uint32_t places = hwloc_get_nbobjs_by_depth(topology, depth);
    int last_node = 0;
    for (uint32_t worker = 0; worker < layout->worker_count; worker++) {
        hwloc_obj_t place = hwloc_get_obj_by_depth(topology, depth, worker * places / layout->worker_count);
        int node = hwloc_bitmap_first(place->nodeset);
        layout->node_count += worker && node != last_node;
        last_node = node;
        layout->seats[worker] = (Seat){.processors = place->cpuset, .node = layout->node_count - 1};
    }
}

// With too few workers for a region each, neighbouring categories share one.
static void divide_node(Layout *layout, uint32_t node, uint32_t first, uint32_t count)
{
    uint32_t regions = count / SMALLEST_REGION < CATEGORY_COUNT ? count / SMALLEST_REGION : CATEGORY_COUNT;
    regions = regions ? regions : 1;
    for (uint32_t category = 0; category < CATEGORY_COUNT; category++) {
        layout->region_of[node][category] = layout->region_count + category * regions / CATEGORY_COUNT;
    }
    for (uint32_t region = 0; region < regions; region++) {
        uint32_t begin = first + region * count / regions;
        uint32_t end = first + (region + 1) * count / regions;
        for (uint32_t worker = begin; worker < end; worker++) {
            layout->seats[worker].region = layout->region_count;
        }
        layout->regions[layout->region_count++] = (Region){begin, end - begin};
    }
}

static int distance(const Seat *from, const Seat *to)
{
    return (from->region != to->region) + (from->node != to->node);
}

// Each worker starts with the one after itself, so that thieves do not all fall on the same victim.
static void order_victims(Layout *layout, uint32_t worker)
{
    uint32_t *victim = layout->victims + (size_t)worker * layout->worker_count;
    for (int wanted = 0; wanted <= 2; wanted++) {
        for (uint32_t offset = 1; offset < layout->worker_count; offset++) {
            uint32_t other = (worker + offset) % layout->worker_count;
            if (distance(&layout->seats[worker], &layout->seats[other]) == wanted) {
                *victim++ = other;
            }
        }
    }
}

void layout_open(Layout *layout, uint32_t threads)
{
    *layout = (Layout){.topology = read_topology()};
    uint32_t count = threads ? threads : usual_worker_count(layout->topology);
    layout->worker_count = count;
    layout->seats = memory_zeroed(count, sizeof *layout->seats);
    layout->regions = memory_zeroed(count, sizeof *layout->regions);
    layout->victims = memory_zeroed((size_t)count * count, sizeof *layout->victims);
    seat_workers(layout);
    layout->region_of = memory_zeroed(layout->node_count, sizeof *layout->region_of);
    for (uint32_t first = 0, end = 1; end <= count; end++) {
        if (end == count || layout->seats[end].node != layout->seats[first].node) {
            divide_node(layout, layout->seats[first].node, first, end - first);
            first = end;
        }
    }
    for (uint32_t worker = 0; worker < count; worker++) {
        order_victims(layout, worker);
    }
}

void layout_close(Layout *layout)
{
    if (layout->topology) {
        hwloc_topology_destroy(layout->topology);
    }
    memory_free(layout->seats);
    memory_free(layout->regions);
    memory_free(layout->region_of);
    memory_free(layout->victims);
}

const uint32_t *layout_victims(const Layout *layout, uint32_t worker)
{
    return layout->victims + (size_t)worker * layout->worker_count;
}

void layout_pin(const Layout *layout, uint32_t worker)
{
    if (layout->topology) {
        hwloc_set_cpubind(layout->topology, layout->seats[worker].processors, HWLOC_CPUBIND_THREAD);
    }
}
