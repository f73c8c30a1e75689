// Heaps, the rows of barriers, and the list that keeps messages in order, each without a plan around it.
#include "runtime/rows.h"
#include "runtime/sequence.h"
#include "tests/runtime/support.h"

static Heap *filled_heap(Budget *budget)
{
    Heap *heap = NULL;
    arena_allocate(heap_arena(&heap, budget), 8);
    return heap;
}

static void only_the_sole_holder_adds_to_a_heap(void **state)
{
    (void)state;
    Budget budget = {0};
    Heap *first = filled_heap(&budget);
    Heap *second = first;
    heap_arena(&second, &budget);
    assert_ptr_equal(second, first);
    heap_retain(first);
    heap_arena(&second, &budget);
    assert_ptr_not_equal(second, first);
    heap_release(first);
    assert_true(budget.used > 0);
    heap_release(second);
    assert_int_equal(budget.used, 0);
}

static void a_kept_heap_lives_as_long_as_its_keeper(void **state)
{
    (void)state;
    Budget of_keeper = {0};
    Budget of_kept = {0};
    Heap *keeper = filled_heap(&of_keeper);
    Heap *kept = filled_heap(&of_kept);
    heap_keep(&keeper, kept, &of_keeper);
    heap_keep(&keeper, keeper, &of_keeper);
    heap_keep(&keeper, NULL, &of_keeper);
    heap_release(kept);
    assert_true(of_kept.used > 0);
    heap_release(keeper);
    assert_int_equal(of_kept.used, 0);
    assert_int_equal(of_keeper.used, 0);
}

static void heaps_that_keep_each_other_are_freed(void **state)
{
    (void)state;
    Budget budget = {0};
    Heap *left = filled_heap(&budget);
    Heap *right = filled_heap(&budget);
    heap_keep(&left, right, &budget);
    heap_keep(&right, left, &budget);
    heap_release(left);
    heap_release(right);
    assert_int_equal(budget.used, 0);
}

static void a_chain_deeper_than_the_stack_is_freed(void **state)
{
    (void)state;
    Budget budget = {0};
    Heap *heap = filled_heap(&budget);
    for (int round = 0; round < 300000; round++) {
        Heap *shared = heap_retain(heap);
        heap_arena(&heap, &budget);
        heap_release(shared);
    }
    assert_true(budget.used > 0);
    heap_release(heap);
    assert_int_equal(budget.used, 0);
}

// As much of a running query as messages need.
typedef struct Bench {
    Query query;
    Frame frame;
    Pool *pool;
    Worker *worker;
} Bench;

static int open_bench(void **state)
{
    Bench *bench = *state = memory_aligned(sizeof *bench);
    Settings settings = settings_default();
    settings.threads = 1;
    bench->pool = pool_new(&settings);
    bench->worker = bench->pool->mailboxes[0].worker;
    bench->worker->query = &bench->query;
    bench->worker->slot_count = FIRST_FREE_SLOT;
    bench->frame.query = &bench->query;
    return pthread_mutex_init(&bench->frame.lock, NULL);
}

static int close_bench(void **state)
{
    Bench *bench = *state;
    bool balanced = bench->query.budget.used + bench->worker->charge == 0 && bench->frame.credit == 0;
    pthread_mutex_destroy(&bench->frame.lock);
    pool_free(bench->pool);
    memory_free(bench);
    return !balanced;
}

static void append_row(Bench *bench, Rows *rows, Value value, int64_t bulk)
{
    Message *message = message_new(bench->worker, &bench->frame);
    message->count = 1;
    message_put(bench->worker, message, SLOT_CURRENT, vector_filled(bench->worker, value, 1));
    if (bulk != 1) {
        message_bulks(bench->worker, message)[0] = (uint64_t)bulk;
    }
    rows_append(rows, message, NULL, NULL, 1);
    message_end(bench->worker, message);
}

static void rows_fill_in_missing_columns_and_mix_types(void **state)
{
    Bench *bench = *state;
    Rows *rows = rows_new(bench->worker);
    for (int row = 0; row < 20; row++) {
        assert_int_equal(rows->columns[SLOT_CURRENT].types != NULL, row > 10);
        append_row(bench, rows, row == 10 ? value_double(0.5) : value_long(row), row == 5 ? 7 : 1);
    }
    assert_int_equal(rows->count, 20);
    for (int row = 0; row < 20; row++) {
        Value value = vector_get(&rows->columns[SLOT_CURRENT], row);
        assert_int_equal(value.type, row == 10 ? VALUE_DOUBLE : VALUE_LONG);
        assert_int_equal(value.bits, row == 10 ? value_double(0.5).bits : (uint64_t)row);
        assert_int_equal(columns_bulk(rows->columns, row), row == 5 ? 7 : 1);
    }
    assert_true(bench->query.budget.used >= 2 * 20 * 8);
    rows_release(rows);
}

static void rows_come_out_by_scope_and_otherwise_as_they_went_in(void **state)
{
    Bench *bench = *state;
    const uint32_t scopes[] = {0, 2, 1, 0, 2, 1};
    const uint64_t expected[] = {3, 2, 5, 1};
    Rows *rows = rows_new(bench->worker);
    for (int row = 0; row < 6; row++) {
        rows_add_value(rows, scopes[row], value_long(row));
    }
    rows_order_by_scope(rows);
    Message *output = message_new(bench->worker, &bench->frame);
    rows_copy_out(bench->worker, rows, 1, COUNT_OF(expected), &(SlotSet){{1 << SLOT_CURRENT}}, output);
    rows_release(rows);
    assert_int_equal(output->count, COUNT_OF(expected));
    assert_memory_equal(output->columns[SLOT_CURRENT].bits, expected, sizeof expected);
    assert_null(output->columns[SLOT_SCOPE].bits);
    message_end(bench->worker, output);
}

static const Step open_step = {.number = 3, .ordered = true};
static const Step in_order_step = {.number = 2, .ordered = true, .gate = GATE_IN_ORDER};
static const Step alone_step = {.number = 1, .ordered = true, .gate = GATE_ALONE};

static Message *listed_at(Bench *bench, const Step *step)
{
    Message *message = message_new(bench->worker, &bench->frame);
    message->count = 1;
    return message_forward(bench->worker, message, step);
}

static void a_gate_admits_a_message_when_all_before_it_have_passed(void **state)
{
    Bench *bench = *state;
    Worker *worker = bench->worker;
    Message *parent = listed_at(bench, &open_step);
    Message *last = listed_at(bench, &in_order_step);
    Message *child = message_derive(worker, parent);
    child->count = 1;
    assert_false(sequence_admit(last, false));
    message_end(worker, parent);
    assert_null(worker->top);

    assert_true(sequence_admit(message_forward(worker, child, &in_order_step), false));
    assert_null(worker->top);
    message_forward(worker, child, &alone_step);
    assert_ptr_equal(worker_take_stack(worker), last);
    assert_true(sequence_admit(last, false));
    message_end(worker, last);
    message_end(worker, child);
    assert_null(bench->frame.latest);
}

static void a_gate_for_one_admits_a_message_when_all_before_it_have_ended(void **state)
{
    Bench *bench = *state;
    Worker *worker = bench->worker;
    Message *first = listed_at(bench, &alone_step);
    Message *second = listed_at(bench, &alone_step);
    assert_false(sequence_admit(second, false));
    assert_true(sequence_admit(first, false));
    message_forward(worker, first, &open_step);
    assert_null(worker->top);
    message_end(worker, first);
    assert_ptr_equal(worker_take_stack(worker), second);
    assert_int_equal(bench->query.waiting, 0);
    message_end(worker, second);
}

static void a_step_that_multiplies_rows_waits_behind_a_long_backlog(void **state)
{
    enum { MOST_AHEAD = 100 };
    Bench *bench = *state;
    Worker *worker = bench->worker;
    Message *straggler = listed_at(bench, &open_step);
    Message *source = listed_at(bench, &open_step);
    int ahead = 0;
    for (; ahead < MOST_AHEAD && sequence_admit(source, true); ahead++) {
        Message *output = message_derive(worker, source);
        output->count = 1;
        assert_false(sequence_admit(message_forward(worker, output, &in_order_step), false));
    }
    assert_in_range(ahead, 2, MOST_AHEAD - 1);
    message_end(worker, straggler);
    int woken = 0;
    for (; worker->top; woken++) {
        Message *message = worker->top;
        assert_null(message->below);
        message_end(worker, worker_take_stack(worker));
    }
    assert_int_equal(woken, ahead + 1);
}

static void credit_runs_out_exactly_when_the_last_message_ends(void **state)
{
    Bench *bench = *state;
    Worker *worker = bench->worker;
    // More generations than one issue of credit can be halved for.
    Message *messages[100] = {message_new(worker, &bench->frame)};
    for (size_t index = 1; index < COUNT_OF(messages); index++) {
        messages[index] = message_derive(worker, messages[index - 1]);
    }
    for (size_t index = 0; index < COUNT_OF(messages); index++) {
        assert_null(worker->quiet);
        message_end(worker, messages[index]);
    }
    assert_ptr_equal(worker->quiet, &bench->frame);
}

#define BENCH_TEST(name) cmocka_unit_test_setup_teardown(name, open_bench, close_bench)

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_sole_holder_adds_to_a_heap),
        cmocka_unit_test(a_kept_heap_lives_as_long_as_its_keeper),
        cmocka_unit_test(heaps_that_keep_each_other_are_freed),
        cmocka_unit_test(a_chain_deeper_than_the_stack_is_freed),
        BENCH_TEST(rows_fill_in_missing_columns_and_mix_types),
        BENCH_TEST(rows_come_out_by_scope_and_otherwise_as_they_went_in),
        BENCH_TEST(a_gate_admits_a_message_when_all_before_it_have_passed),
        BENCH_TEST(a_gate_for_one_admits_a_message_when_all_before_it_have_ended),
        BENCH_TEST(a_step_that_multiplies_rows_waits_behind_a_long_backlog),
        BENCH_TEST(credit_runs_out_exactly_when_the_last_message_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
