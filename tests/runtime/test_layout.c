// Seats, regions and the stealing order on synthetic machines, and the reading of CPU quotas.
#include "tests/runtime/support.h"

#include <ftw.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static Layout layout_of(const char *machine, uint32_t threads)
{
    Layout layout;
    pretend_machine(machine);
    layout_open(&layout, threads);
    return layout;
}

// Each node's regions, as the number of workers and the initials of the experts' categories: "2tfm 3bbi | 1tfmbbi".
static void expect_regions(const char *machine, uint32_t threads, const char *expected)
{
    Layout layout = layout_of(machine, threads);
    Buffer actual = {0};
    uint32_t worker = 0;
    for (uint32_t region = 0; region < layout.region_count; region++) {
        uint32_t node = layout.seats[worker].node;
        const char *gap = worker && layout.seats[worker - 1].node != node ? " | " : " ";
        buffer_printf(&actual, "%s%u", worker ? gap : "", layout.regions[region].count);
        for (Category category = 0; category < CATEGORY_COUNT; category++) {
            buffer_append(&actual, category_name(category), layout.region_of[node][category] == region);
        }
        assert_int_equal(layout.regions[region].first, worker);
        for (uint32_t end = worker + layout.regions[region].count; worker < end; worker++) {
            assert_int_equal(layout.seats[worker].region, region);
            assert_int_equal(layout.seats[worker].node, node);
        }
    }
    assert_int_equal(worker, layout.worker_count);
    assert_string_equal(buffer_string(&actual), expected);
    buffer_release(&actual);
    layout_close(&layout);
}

static void each_core_gets_one_worker(void **state)
{
    (void)state;
    Layout layout = layout_of(TWO_SOCKETS, 0);
    assert_int_equal(layout.worker_count, 24);
    assert_int_equal(layout.node_count, 2);
    for (uint32_t worker = 0; worker < layout.worker_count; worker++) {
        assert_int_equal(hwloc_bitmap_to_ulong(layout.seats[worker].processors), 3UL << (2 * worker));
        assert_int_equal(layout.seats[worker].node, worker / 12);
    }
    layout_close(&layout);
}

static void each_node_has_a_region_for_each_expert(void **state)
{
    (void)state;
    expect_regions(TWO_SOCKETS, 0, "2t 2f 2m 2b 2b 2i | 2t 2f 2m 2b 2b 2i");
    expect_regions("package:1 numa:1 core:20 pu:1", 0, "3t 3f 4m 3b 3b 4i");
    expect_regions("package:1 numa:2 core:4 pu:1", 0, "2tfm 2bbi | 2tfm 2bbi");
}

static void regions_merge_when_cores_are_few(void **state)
{
    (void)state;
    expect_regions("package:2 numa:1 core:6 pu:2", 0, "2tf 2mb 2bi | 2tf 2mb 2bi");
    expect_regions("package:1 numa:1 core:5 pu:1", 0, "2tfm 3bbi");
    expect_regions("package:2 numa:1 core:3 pu:2", 0, "3tfmbbi | 3tfmbbi");
    expect_regions("package:1 numa:1 core:1 pu:1", 0, "1tfmbbi");
}

static void few_threads_spread_over_the_nodes(void **state)
{
    (void)state;
    expect_regions(TWO_SOCKETS, 8, "2tfm 2bbi | 2tfm 2bbi");
    expect_regions(TWO_SOCKETS, 3, "2tfmbbi | 1tfmbbi");
    expect_regions(TWO_SOCKETS, 1, "1tfmbbi");
}

static void more_threads_than_cores_share_hardware_threads_evenly(void **state)
{
    (void)state;
    for (uint32_t crowd = 1; crowd <= 2; crowd++) {
        Layout layout = layout_of(TWO_SOCKETS, 48 * crowd);
        assert_int_equal(layout.worker_count, 48 * crowd);
        for (uint32_t worker = 0; worker < layout.worker_count; worker++) {
            assert_int_equal(hwloc_bitmap_to_ulong(layout.seats[worker].processors), 1UL << (worker / crowd));
        }
        layout_close(&layout);
    }
    expect_regions(TWO_SOCKETS, 48, "4t 4f 4m 4b 4b 4i | 4t 4f 4m 4b 4b 4i");
}

static void victims_are_the_region_then_the_node_then_the_rest(void **state)
{
    (void)state;
    Layout layout = layout_of(TWO_SOCKETS, 0);
    const uint32_t of_five[] = {4, 6, 7, 8, 9, 10, 11, 0, 1, 2, 3, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23};
    assert_memory_equal(layout_victims(&layout, 5), of_five, sizeof of_five);
    for (uint32_t thief = 0; thief < 24; thief++) {
        const uint32_t *victims = layout_victims(&layout, thief);
        uint32_t seen = 1U << thief;
        for (uint32_t index = 0; index < 23; index++) {
            assert_int_equal(victims[index] / 2 == thief / 2, index == 0);
            assert_int_equal(victims[index] / 12 == thief / 12, index < 11);
            seen |= 1U << victims[index];
        }
        assert_int_equal(seen, (1U << 24) - 1);
    }
    layout_close(&layout);
}

static void workers_stay_within_the_processors_of_the_process(void **state)
{
    (void)state;
    cpu_set_t before;
    cpu_set_t only;
    int processor = sched_getcpu();
    CPU_ZERO(&only);
    CPU_SET(processor, &only);
    assert_int_equal(sched_getaffinity(0, sizeof before, &before), 0);
    assert_int_equal(sched_setaffinity(0, sizeof only, &only), 0);
    Layout layout = layout_of(NULL, 0);
    assert_int_equal(sched_setaffinity(0, sizeof before, &before), 0);
    assert_int_equal(layout.worker_count, 1);

    cpu_set_t pinned;
    layout_pin(&layout, 0);
    assert_int_equal(sched_getaffinity(0, sizeof pinned, &pinned), 0);
    assert_int_equal(sched_setaffinity(0, sizeof before, &before), 0);
    assert_true(CPU_EQUAL(&pinned, &only));
    layout_close(&layout);
}

static int make_root(void **state)
{
    char *root = strdup(P_tmpdir "/tendril-quota-XXXXXX");
    *state = root;
    return !root || !mkdtemp(root);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static int remove_root(void **state)
{
    int failure = nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return failure;
}

static void write_file(const char *root, const char *group, const char *name, const char *text)
{
    Buffer path = {0};
    buffer_printf(&path, "%s%s", root, group);
    mkdir(buffer_string(&path), 0700);
    buffer_printf(&path, "/%s", name);
    FILE *file = fopen(buffer_string(&path), "we");
    assert_non_null(file);
    assert_true(fputs(text, file) >= 0);
    assert_int_equal(fclose(file), 0);
    buffer_release(&path);
}

static void a_quota_is_rounded_up_to_whole_processors(void **state)
{
    static const struct {
        const char *text;
        uint32_t processors;
    } cases[] = {{"200000 100000\n", 2},
                 {"250000 100000\n", 3},
                 {"1000 100000\n", 1},
                 {"max 100000\n", 0},
                 {"200000 0\n", 0},
                 {"200000\n", 0},
                 {"nonsense\n", 0},
                 {"", 0},
                 {"9223372036854775807 2\n", 0},
                 {"9223372036854775807 9223372036854775806\n", 2}};
    assert_int_equal(layout_quota(*state, ""), 0);
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        write_file(*state, "", "cpu.max", cases[index].text);
        assert_int_equal(layout_quota(*state, "/"), cases[index].processors);
    }
}

static void the_least_quota_above_a_group_binds_it(void **state)
{
    write_file(*state, "", "cpu.max", "800000 100000\n");
    write_file(*state, "/outer", "cpu.max", "300000 100000\n");
    write_file(*state, "/outer/free", "cpu.max", "max 100000\n");
    write_file(*state, "/outer/loose", "cpu.max", "500000 100000\n");
    write_file(*state, "/outer/tight", "cpu.max", "100000 100000\n");
    assert_int_equal(layout_quota(*state, "/outer/free"), 3);
    assert_int_equal(layout_quota(*state, "/outer/loose"), 3);
    assert_int_equal(layout_quota(*state, "/outer/tight"), 1);
    assert_int_equal(layout_quota(*state, "/outermost/missing"), 8);

    Buffer inner_root = {0};
    buffer_printf(&inner_root, "%s/outer/loose", (const char *)*state);
    assert_int_equal(layout_quota(buffer_string(&inner_root), ""), 5);
    buffer_release(&inner_root);
}

static void the_first_version_of_control_groups_is_read(void **state)
{
    write_file(*state, "/cpu", "cpu.cfs_quota_us", "150000\n");
    assert_int_equal(layout_quota(*state, ""), 0);
    write_file(*state, "/cpu", "cpu.cfs_period_us", "50000\n");
    assert_int_equal(layout_quota(*state, ""), 3);
    write_file(*state, "/cpu", "cpu.cfs_quota_us", "-1\n");
    assert_int_equal(layout_quota(*state, ""), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_core_gets_one_worker),
        cmocka_unit_test(each_node_has_a_region_for_each_expert),
        cmocka_unit_test(regions_merge_when_cores_are_few),
        cmocka_unit_test(few_threads_spread_over_the_nodes),
        cmocka_unit_test(more_threads_than_cores_share_hardware_threads_evenly),
        cmocka_unit_test(victims_are_the_region_then_the_node_then_the_rest),
        cmocka_unit_test(workers_stay_within_the_processors_of_the_process),
        cmocka_unit_test_setup_teardown(a_quota_is_rounded_up_to_whole_processors, make_root, remove_root),
        cmocka_unit_test_setup_teardown(the_least_quota_above_a_group_binds_it, make_root, remove_root),
        cmocka_unit_test_setup_teardown(the_first_version_of_control_groups_is_read, make_root, remove_root),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
