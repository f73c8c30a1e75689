// Arenas, buffers and budgets.
#include "tests/base/support.h"

static void arena_items_are_aligned_and_apart(void **state)
{
    (void)state;
    unsigned char *items[300];
    for (size_t size = 0; size < COUNT_OF(items); size++) {
        items[size] = memset(arena_allocate(&test_arena, size), (int)size, size);
        assert_int_equal((uintptr_t)items[size] % 8, 0);
    }
    for (size_t size = 1; size < COUNT_OF(items); size++) {
        assert_int_equal(items[size][0], size % 256);
        assert_int_equal(items[size][size - 1], size % 256);
    }
}

static void an_oversized_item_leaves_the_block_in_use(void **state)
{
    (void)state;
    Arena arena = {0};
    char *first = arena_allocate(&arena, 8);
    const char *large = arena_zeroed(&arena, 1000, 1000);
    assert_int_equal(large[999999], 0);
    assert_ptr_equal(arena_allocate(&arena, 8), first + 8);
    arena_release(&arena);
}

static void an_arena_charges_its_budget_until_released(void **state)
{
    (void)state;
    Budget budget = {.limit = 5000};
    Arena arena = {.budget = &budget};
    arena_allocate(&arena, 100);
    assert_false(budget_exceeded(&budget));
    arena_allocate(&arena, 5000);
    assert_true(budget_exceeded(&budget));
    arena_release(&arena);
    assert_int_equal(budget.used, 0);
    assert_ptr_equal(arena.budget, &budget);
}

static void an_extended_array_keeps_its_items(void **state)
{
    (void)state;
    size_t *items = NULL;
    for (size_t count = 0; count < 1000; count++) {
        items = arena_extend(&test_arena, items, count, sizeof *items);
        items[count] = count * 3;
    }
    for (size_t at = 0; at < 1000; at++) {
        assert_int_equal(items[at], at * 3);
    }
}

static void a_budget_refuses_sizes_that_overflow(void **state)
{
    (void)state;
    Budget budget = {.used = 20, .limit = 100};
    assert_true(budget_admits(&budget, 10, 8));
    assert_false(budget_admits(&budget, 11, 8));
    assert_true(budget_admits(NULL, UINT32_MAX, 8));
    assert_false(budget_admits(NULL, UINT64_MAX / 4, 8));
}

static void a_heap_array_grows_zeroed_and_is_charged(void **state)
{
    (void)state;
    Budget budget = {.limit = 1000};
    size_t capacity = 0;
    int32_t *items = array_reserve(NULL, &capacity, 3, sizeof *items, &budget);
    items[2] = 7;
    items = array_reserve(items, &capacity, 50, sizeof *items, &budget);
    assert_int_equal(items[2], 7);
    assert_int_equal(items[49], 0);
    assert_int_equal(budget.used, capacity * sizeof *items);
    array_release(items, capacity, sizeof *items, &budget);
    assert_int_equal(budget.used, 0);
}

static void a_buffer_collects_text(void **state)
{
    (void)state;
    Buffer buffer = {0};
    assert_string_equal(buffer_string(&buffer), "");
    buffer_append(&buffer, NULL, 0);
    buffer_append_string(&buffer, "tide");
    buffer_append_char(&buffer, ' ');
    buffer_printf(&buffer, "%d m", 4);
    assert_string_equal(buffer_string(&buffer), "tide 4 m");
    buffer_printf(&buffer, "%5000s", "!");
    assert_int_equal(strlen(buffer_string(&buffer)), 5008);
    buffer_release(&buffer);
    assert_int_equal(buffer.length, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arena_items_are_aligned_and_apart),
        cmocka_unit_test(an_oversized_item_leaves_the_block_in_use),
        cmocka_unit_test(an_arena_charges_its_budget_until_released),
        cmocka_unit_test(an_extended_array_keeps_its_items),
        cmocka_unit_test(a_budget_refuses_sizes_that_overflow),
        cmocka_unit_test(a_heap_array_grows_zeroed_and_is_charged),
        cmocka_unit_test(a_buffer_collects_text),
    };
    return cmocka_run_group_tests(tests, NULL, support_release);
}
