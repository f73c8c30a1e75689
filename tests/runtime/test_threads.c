// Many statements at once on real threads: none starves, all get right answers, and workers sleep afterwards.
#include "tests/runtime/support.h"

enum { MOST_ENDLESS = 8, CLIENTS = 4, ROUNDS = 12 };

static void expect_short_beside_endless(const char *settings, const char *text, size_t count)
{
    tendril_database *database = open_with_threads(settings);
    tendril_result *endless[MOST_ENDLESS];
    for (size_t index = 0; index < count; index++) {
        endless[index] = launch(database, text);
    }
    for (int round = 0; round < 3; round++) {
        assert_int_equal(land(launch(database, "g.V('10').out('link').values('number').sum()")), 11 + 12 + 13 + 14);
    }
    for (size_t index = 0; index < count; index++) {
        assert_false(query_has_failed(&endless[index]->query));
        assert_true(endless[index]->query.holders > 0);
        abandon(endless[index]);
    }
    tendril_close(database);
}

static void a_short_query_finishes_beside_an_endless_one(void **state)
{
    (void)state;
    expect_short_beside_endless("threads=2", ENDLESS_SEARCH, 1);
    expect_short_beside_endless("threads=2 caller_microseconds=0", ENDLESS_SEARCH, 1);
    expect_short_beside_endless("threads=1 caller_microseconds=0", ENDLESS_SEARCH, 1);
    expect_short_beside_endless("threads=1 caller_microseconds=0", ENDLESS_LOOP, 1);
}

static void a_short_query_finishes_beside_more_endless_ones_than_workers(void **state)
{
    (void)state;
    expect_short_beside_endless("threads=2 caller_microseconds=0", ENDLESS_SEARCH, 5);
    expect_short_beside_endless("threads=2 caller_microseconds=0 work_stealing=false", ENDLESS_LOOP, 5);
    expect_short_beside_endless("threads=1 caller_microseconds=0 ring_size=2", ENDLESS_LOOP, MOST_ENDLESS);
}

typedef struct Client {
    pthread_t thread;
    tendril_database *database;
    int number;
    int mistakes;
} Client;

static bool answers(tendril_connection *connection, const char *before, int number, const char *after, int64_t answer)
{
    Buffer text = {0};
    buffer_printf(&text, "%s%d%s", before, number, after);
    int64_t given = ask_number(connection, buffer_string(&text));
    if (given != answer) {
        print_error("%s gave %lld, not %lld\n", buffer_string(&text), (long long)given, (long long)answer);
    }
    buffer_release(&text);
    return given == answer;
}

// Every client has the same shapes, and so the same plans, with values of its own.
static void *ask_questions(void *argument)
{
    Client *client = argument;
    tendril_connection *connection = tendril_connect(client->database);
    for (int round = 0; round < ROUNDS; round++) {
        int at = 10 + 100 * client->number + round;
        client->mistakes +=
            !answers(connection, "g.V().has('number', ", at, ").out('link').values('number').sum()", 4 * at + 10) +
            !answers(connection, "g.V().has('number', lt(", at, ")).out('link').dedup().count()", at + LINKS - 1) +
            !answers(connection, "g.V().values('number').is(lt(", at, ")).order().by(desc).skip(3).limit(1)", at - 4) +
            !answers(connection, "g.V().where(out('link').has('number', ", at, ")).count()", LINKS) +
            !answers(connection, "g.V('", at, "').repeat(out('link').dedup()).times(3).emit().count()", 3 * LINKS);
    }
    tendril_disconnect(connection);
    return NULL;
}

static void *build_index(void *argument)
{
    Client *client = argument;
    tendril_connection *connection = tendril_connect(client->database);
    // The other clients should first have plans that the index makes stale.
    rest(2);
    tendril_result *result =
        run(connection, client->number % 2 ? "CREATE INDEX ON number" : "CREATE INDEX ON number USING HASH");
    read_all(result);
    client->mistakes = tendril_result_status(result) != TENDRIL_OK;
    tendril_result_close(result);
    tendril_disconnect(connection);
    return NULL;
}

static void expect_right_answers(const char *settings, int builders)
{
    tendril_database *database = open_with_threads(settings);
    uint64_t generation = index_generation(database->graph);
    Client clients[2 * CLIENTS];
    for (int index = 0; index < CLIENTS + builders; index++) {
        Client *client = &clients[index];
        *client = (Client){.database = database, .number = index};
        assert_int_equal(pthread_create(&client->thread, NULL, index < CLIENTS ? ask_questions : build_index, client),
                         0);
    }
    int mistakes = 0;
    for (int index = 0; index < CLIENTS + builders; index++) {
        pthread_join(clients[index].thread, NULL);
        mistakes += clients[index].mistakes;
    }
    assert_int_equal(mistakes, 0);
    assert_int_equal(index_generation(database->graph) != generation, builders > 0);
    tendril_close(database);
}

static void many_connections_get_right_answers(void **state)
{
    (void)state;
    expect_right_answers("threads=2", 0);
    expect_right_answers("threads=8 caller_microseconds=0 message_rows=64 ring_size=2 plan_cache_size=2", 0);
    expect_right_answers("threads=4 caller_microseconds=1 message_rows=64 work_stealing=false", 0);
}

static void they_do_so_while_indexes_are_built(void **state)
{
    (void)state;
    expect_right_answers("threads=4 caller_microseconds=0 message_rows=64", 3);
}

static void ordered_rows_keep_their_order_across_workers(void **state)
{
    (void)state;
    tendril_database *database = open_with_threads("threads=8 caller_microseconds=0 message_rows=7");
    tendril_result *result = launch(database, "g.V().order().by('number', desc).where(out('link')).values('number')");
    int64_t expected = VERTICES;
    for (tendril_value row; tendril_next(result, &row);) {
        assert_int_equal(tendril_integer(row), --expected);
    }
    assert_int_equal(expected, 0);
    abandon(result);
    tendril_close(database);
}

static bool all_sleep(void *subject)
{
    const Pool *pool = subject;
    for (uint32_t worker = 0; worker < pool->layout.worker_count; worker++) {
        if (pool->mailboxes[worker].activity != ACTIVITY_ASLEEP) {
            return false;
        }
    }
    return true;
}

static bool all_work(void *subject)
{
    return ((const Pool *)subject)->idle == 0;
}

static int64_t processor_time(const Pool *pool)
{
    int64_t nanoseconds = 0;
    for (uint32_t worker = 0; worker < pool->thread_count; worker++) {
        clockid_t clock = 0;
        struct timespec time;
        assert_int_equal(pthread_getcpuclockid(pool->mailboxes[worker].thread, &clock), 0);
        assert_int_equal(clock_gettime(clock, &time), 0);
        nanoseconds += time.tv_sec * 1000000000 + time.tv_nsec;
    }
    return nanoseconds;
}

static bool none_runs(void *subject)
{
    int64_t before = processor_time(subject);
    rest(20);
    return processor_time(subject) == before;
}

static void idle_workers_sleep_and_a_heavy_query_wakes_them_all(void **state)
{
    (void)state;
    tendril_database *database = open_with_threads("threads=4 caller_microseconds=0");
    await(all_sleep, database->pool);
    tendril_result *result = launch(database, ENDLESS_SEARCH);
    await(all_work, database->pool);
    abandon(result);
    await(all_sleep, database->pool);
    await(none_runs, database->pool);
    tendril_close(database);
}

static void workers_sleep_while_nobody_reads_the_results(void **state)
{
    (void)state;
    tendril_database *database = open_with_threads("threads=4 caller_microseconds=0");
    tendril_result *result = launch(database, "g.inject(1).repeat(identity()).emit()");
    for (int round = 0; round < 3; round++) {
        await(all_sleep, database->pool);
        for (int count = 0; count < 100; count++) {
            assert_true(tendril_next(result, &(tendril_value){0}));
        }
    }
    abandon(result);
    tendril_close(database);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_short_query_finishes_beside_an_endless_one),
        cmocka_unit_test(a_short_query_finishes_beside_more_endless_ones_than_workers),
        cmocka_unit_test(many_connections_get_right_answers),
        cmocka_unit_test(they_do_so_while_indexes_are_built),
        cmocka_unit_test(ordered_rows_keep_their_order_across_workers),
        cmocka_unit_test(idle_workers_sleep_and_a_heavy_query_wakes_them_all),
        cmocka_unit_test(workers_sleep_while_nobody_reads_the_results),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
