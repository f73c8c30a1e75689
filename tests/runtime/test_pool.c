// Stealing, waking and taking turns, with workers that are driven by hand so that every interleaving is spelled out.
#include "tests/runtime/support.h"

static tendril_database *open_machine(const char *machine, const char *settings)
{
    pretend_machine(machine);
    return open_by_hand(settings);
}

static void a_worker_takes_from_its_own_ring_its_region_its_node_and_then_the_rest(void **state)
{
    (void)state;
    tendril_database *database = open_machine(TWO_SOCKETS, "caller_microseconds=0");
    Pool *pool = database->pool;
    tendril_result *results[24];
    Message *stacks[24];
    for (uint32_t worker = 0; worker < 24; worker++) {
        results[worker] = launch(database, "g.inject(7)");
        stacks[worker] = intercept(pool);
    }
    for (uint32_t worker = 0; worker < 24; worker++) {
        place(pool, worker, stacks[worker]);
    }
    const uint32_t order[] = {17, 16, 18, 19, 20, 21, 22, 23, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
    for (size_t index = 0; index < COUNT_OF(order); index++) {
        assert_true(pool_turn(pool, 17, LONG_TURN));
        assert_int_equal(pool->queued, 23 - index);
        assert_true(results[order[index]]->query.finished);
        assert_int_equal(land(results[order[index]]), 7);
    }
    assert_false(pool_turn(pool, 17, LONG_TURN));
    tendril_close(database);
}

static void without_stealing_only_the_owner_takes_from_a_ring(void **state)
{
    (void)state;
    tendril_database *database = open_machine(TWO_SOCKETS, "caller_microseconds=0 work_stealing=false");
    tendril_result *result = launch(database, "g.inject(7)");
    place(database->pool, 4, intercept(database->pool));
    for (uint32_t worker = 0; worker < 24; worker++) {
        assert_true(worker == 4 || !pool_turn(database->pool, worker, LONG_TURN));
    }
    assert_true(pool_turn(database->pool, 4, LONG_TURN));
    assert_int_equal(land(result), 7);
    tendril_close(database);
}

static void a_point_query_never_leaves_its_callers_thread(void **state)
{
    (void)state;
    tendril_database *database = open_machine(TWO_SOCKETS, "caller_microseconds=1000000000 message_rows=2");
    tendril_result *result = launch(database, "g.V('10').out('link').where(out('link')).values('number').sum()");
    assert_true(result->query.finished);
    assert_int_equal(database->pool->queued, 0);
    assert_int_equal(land(result), 11 + 12 + 13 + 14);
    tendril_close(database);
}

static void stop_by_hand(Pool *pool, tendril_result **results, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        tendril_cancel(results[index]->connection);
    }
    drive(pool);
    for (size_t index = 0; index < count; index++) {
        abandon(results[index]);
    }
}

static void a_long_query_passes_from_its_caller_to_the_pool(void **state)
{
    (void)state;
    tendril_database *database = open_machine(TWO_SOCKETS, "caller_microseconds=1");
    tendril_result *result = launch(database, ENDLESS_LOOP);
    assert_int_equal(database->pool->queued, 1);
    assert_null(result->connection->worker->top);
    stop_by_hand(database->pool, &result, 1);
    tendril_close(database);
}

static uint32_t count_asleep(const Pool *pool)
{
    uint32_t count = 0;
    for (uint32_t worker = 0; worker < pool->layout.worker_count; worker++) {
        count += pool->mailboxes[worker].activity == ACTIVITY_ASLEEP;
    }
    return count;
}

static void a_new_query_wakes_one_worker_unless_one_is_looking(void **state)
{
    (void)state;
    tendril_database *database = open_machine(TWO_SOCKETS, "caller_microseconds=0");
    Pool *pool = database->pool;
    for (uint32_t worker = 0; worker < 24; worker++) {
        pool->mailboxes[worker].activity = worker == 9 ? ACTIVITY_LOOKING : ACTIVITY_ASLEEP;
    }
    tendril_result *first = launch(database, "g.inject(1)");
    assert_int_equal(ring_length(pool->mailboxes[9].ring), 1);
    assert_int_equal(count_asleep(pool), 23);
    tendril_result *second = launch(database, "g.inject(2)");
    assert_int_equal(count_asleep(pool), 22);
    drive(pool);
    assert_int_equal(land(first), 1);
    assert_int_equal(land(second), 2);
    tendril_close(database);
}

// Two senders may count on the same idle worker, which can take only one of their stacks.
static void a_worker_that_leaves_work_waiting_wakes_another(void **state)
{
    (void)state;
    tendril_database *database = open_machine("package:1 numa:1 core:2 pu:1", "caller_microseconds=0");
    Pool *pool = database->pool;
    tendril_result *endless = launch(database, ENDLESS_LOOP);
    Message *first = intercept(pool);
    tendril_result *brief = launch(database, "g.inject(7)");
    Message *second = intercept(pool);
    place(pool, 0, first);
    place(pool, 0, second);
    pool->mailboxes[1].activity = ACTIVITY_ASLEEP;

    assert_true(pool_turn(pool, 0, SHORT_TURN));
    assert_int_equal(pool->mailboxes[1].activity, ACTIVITY_LOOKING);
    assert_true(pool_turn(pool, 1, LONG_TURN));
    assert_true(brief->query.finished);
    assert_int_equal(land(brief), 7);
    stop_by_hand(pool, &endless, 1);
    tendril_close(database);
}

// With so small a ring, the short query waits in it from some positions, and in the overflow from others.
static void every_query_gets_its_turn_wherever_it_waits(void **state)
{
    (void)state;
    enum { ENDLESS = 8 };
    tendril_database *database = open_machine(TWO_SOCKETS, "threads=1 caller_microseconds=0 ring_size=2");
    for (size_t position = 0; position < ENDLESS; position++) {
        tendril_result *endless[ENDLESS];
        tendril_result *brief = NULL;
        for (size_t index = 0; index < ENDLESS; index++) {
            brief = index == position ? launch(database, "g.inject(7)") : brief;
            endless[index] = launch(database, ENDLESS_LOOP);
        }
        for (int turn = 0; turn < 20 * ENDLESS; turn++) {
            assert_true(pool_turn(database->pool, 0, SHORT_TURN));
        }
        assert_true(brief->query.finished);
        assert_int_equal(land(brief), 7);
        stop_by_hand(database->pool, endless, ENDLESS);
    }
    tendril_close(database);
}

static void a_ring_keeps_its_order_and_refuses_when_full(void **state)
{
    (void)state;
    int entries[16];
    Ring *ring = ring_new(4);
    for (int lap = 0; lap < 3; lap++) {
        uint32_t count = 0;
        while (count < COUNT_OF(entries) && ring_send(ring, &entries[count])) {
            count++;
        }
        assert_in_range(count, 4, 8);
        assert_int_equal(ring_length(ring), count);
        for (uint32_t index = 0; index < count; index++) {
            assert_ptr_equal(ring_take(ring), &entries[index]);
        }
        assert_null(ring_take(ring));
    }
    ring_free(ring);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_worker_takes_from_its_own_ring_its_region_its_node_and_then_the_rest),
        cmocka_unit_test(without_stealing_only_the_owner_takes_from_a_ring),
        cmocka_unit_test(a_point_query_never_leaves_its_callers_thread),
        cmocka_unit_test(a_long_query_passes_from_its_caller_to_the_pool),
        cmocka_unit_test(a_new_query_wakes_one_worker_unless_one_is_looking),
        cmocka_unit_test(a_worker_that_leaves_work_waiting_wakes_another),
        cmocka_unit_test(every_query_gets_its_turn_wherever_it_waits),
        cmocka_unit_test(a_ring_keeps_its_order_and_refuses_when_full),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
