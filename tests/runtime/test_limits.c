// What ends a statement early: cancellation, its deadline, its memory budget, and its reader.
#include "tests/runtime/support.h"

// The workers are soon done with it, and the reader never.
#define VAST_BULK "g.V('0').repeat(out('link').barrier()).times(25).has('number', 60)"
#define ENDLESS_STREAM "g.V().repeat(out('link')).times(12).path()"

typedef struct Session {
    tendril_database *database;
    tendril_connection *connection;
} Session;

static Session open_session(const char *settings)
{
    tendril_database *database = open_with_threads(settings);
    return (Session){database, tendril_connect(database)};
}

// Whatever befell its last statement, a connection must still work.
static void close_session(Session session)
{
    assert_int_equal(ask_number(session.connection, "g.V('10').out('link').count()"), LINKS);
    tendril_disconnect(session.connection);
    tendril_close(session.database);
}

static void expect_end(tendril_result *result, tendril_status status)
{
    read_all(result);
    assert_int_equal(tendril_result_status(result), status);
    assert_int_equal(result->query.budget.used, 0);
    tendril_result_close(result);
}

typedef struct Canceller {
    pthread_t thread;
    tendril_connection *connection;
    atomic_bool done;
} Canceller;

// It goes on, since a cancellation that comes before the statement has begun does not count.
static void *keep_cancelling(void *argument)
{
    Canceller *canceller = argument;
    while (!canceller->done) {
        rest(5);
        tendril_cancel(canceller->connection);
    }
    return NULL;
}

static void expect_cancelled(const char *settings, const char *text)
{
    Session session = open_session(settings);
    Canceller canceller = {.connection = session.connection};
    assert_int_equal(pthread_create(&canceller.thread, NULL, keep_cancelling, &canceller), 0);
    tendril_result *result = run(session.connection, text);
    read_all(result);
    canceller.done = true;
    pthread_join(canceller.thread, NULL);
    expect_end(result, TENDRIL_CANCELLED);
    close_session(session);
}

static void another_thread_cancels_a_loop(void **state)
{
    (void)state;
    expect_cancelled("threads=2", ENDLESS_LOOP);
    expect_cancelled("threads=4 message_rows=16", ENDLESS_SEARCH);
    expect_cancelled("threads=2", ENDLESS_SEARCH ".profile()");
    expect_cancelled("threads=2", "g.V().where(repeat(out('link').simplePath()).times(40).has('missing'))");
    expect_cancelled("threads=1 caller_microseconds=1000000000", ENDLESS_LOOP);
}

static bool has_finished(void *subject)
{
    return ((const tendril_result *)subject)->query.holders == 0;
}

static void *cancel_once(void *connection)
{
    tendril_cancel(connection);
    return NULL;
}

static void another_thread_cancels_the_reading_of_a_vast_bulk(void **state)
{
    (void)state;
    Session session = open_session("threads=2");
    tendril_result *result = run(session.connection, VAST_BULK);
    await(has_finished, result);
    assert_true(tendril_next(result, &(tendril_value){0}));
    assert_true(result->repeats > INT64_C(1000000000000));
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, cancel_once, session.connection), 0);
    expect_end(result, TENDRIL_CANCELLED);
    pthread_join(thread, NULL);
    close_session(session);
}

static const Operator *real_order;
static bool sort_saw_cancellation;

static void cancel_and_sort(Worker *worker, Frame *frame, const Step *step)
{
    // The query is the first member of its result.
    tendril_cancel(((tendril_result *)(void *)worker->query)->connection);
    real_order->finish(worker, frame, step);
    sort_saw_cancellation = query_has_failed(worker->query);
}

// A sort is one long call, so it must look for itself. Wrapping its operator puts the cancellation just before it.
static void a_big_sort_notices_cancellation(void **state)
{
    (void)state;
    tendril_database *database = open_by_hand("threads=1 caller_microseconds=0 rules_off=all");
    tendril_result *result = launch(database, "g.V().out('link').out('link').out('link').order().by('number')");
    const Operator *operators[STEP_KIND_COUNT];
    memcpy(operators, result->query.operators, sizeof operators);
    real_order = operators[STEP_ORDER];
    Operator wrapped = *real_order;
    wrapped.finish = cancel_and_sort;
    operators[STEP_ORDER] = &wrapped;
    result->query.operators = operators;
    drive(database->pool);
    assert_true(sort_saw_cancellation);
    assert_int_equal(read_all(result), 0);
    assert_int_equal(tendril_result_status(result), TENDRIL_CANCELLED);
    assert_int_equal(result->query.budget.used, 0);
    abandon(result);
    tendril_close(database);
    expect_cancelled("threads=2 rules_off=all", "g.V().repeat(out('link')).times(8).order().by(id)");
}

static void cancelling_touches_no_other_statement(void **state)
{
    (void)state;
    Session session = open_session("threads=2");
    tendril_result *other = launch(session.database, ENDLESS_LOOP);
    tendril_result *result = run(session.connection, ENDLESS_LOOP);
    tendril_cancel(session.connection);
    expect_end(result, TENDRIL_CANCELLED);
    assert_false(query_has_failed(&other->query));
    abandon(other);
    tendril_cancel(session.connection);
    close_session(session);
}

static void expect_deadline(tendril_connection *connection, const char *text, const char *message)
{
    tendril_result *result = run(connection, text);
    read_all(result);
    assert_non_null(strstr(tendril_result_message(result), message));
    expect_end(result, TENDRIL_DEADLINE);
}

static void the_setting_gives_every_statement_a_deadline(void **state)
{
    (void)state;
    Session session = open_session("threads=2 timeout_ms=30");
    expect_deadline(session.connection, ENDLESS_LOOP, "30 ms");
    expect_deadline(session.connection, ENDLESS_SEARCH, "30 ms");
    expect_deadline(session.connection, ENDLESS_STREAM, "30 ms");
    expect_deadline(session.connection, VAST_BULK, "30 ms");
    expect_deadline(session.connection, "g.with('evaluationTimeout', 9000000).inject(1).repeat(identity())", "30 ms");
    tendril_disconnect(session.connection);
    tendril_close(session.database);
}

static void a_statement_may_ask_for_a_shorter_deadline(void **state)
{
    (void)state;
    const char *const settings[] = {"threads=2", "threads=2 timeout_ms=9000000"};
    for (size_t index = 0; index < COUNT_OF(settings); index++) {
        Session session = open_session(settings[index]);
        expect_deadline(session.connection, "g.with('evaluationTimeout', 11).inject(1).repeat(identity())", "11 ms");
        expect_deadline(session.connection, "g.with('evaluationTimeout', 12).inject(1).repeat(identity())", "12 ms");
        assert_int_equal(ask_number(session.connection, "g.with('evaluationTimeout', 9223372036854775807).inject(1)"),
                         1);
        close_session(session);
    }
}

static void a_statement_that_outgrows_its_budget_fails(void **state)
{
    (void)state;
    const char *const greedy[] = {
        "g.V().repeat(out('link')).times(12).path().fold()",
        "g.V().repeat(out('link').simplePath().barrier()).times(12).path().order().by(count(local))",
        "g.V().repeat(out('link')).times(12).path().dedup().count()",
        "g.inject(1).repeat(constant(1)).until(is(2)).path()",
    };
    Session session = open_session("threads=4 query_memory=2MiB");
    expect_end(run(session.connection, VAST_BULK ".fold()"), TENDRIL_MEMORY);
    for (size_t index = 0; index < COUNT_OF(greedy); index++) {
        expect_end(run(session.connection, greedy[index]), TENDRIL_MEMORY);
        assert_int_equal(ask_number(session.connection, "g.V().fold().count(local)"), VERTICES);
    }
    close_session(session);
}

static bool is_paused(void *subject)
{
    const Query *query = &((const tendril_result *)subject)->query;
    return query->holders == 0 || (query->holders == 1 && query->congested);
}

// The reader is as slow as can be: it takes a row only when the workers have stopped for want of room.
static void expect_bounded_stream(const char *settings, const char *text)
{
    enum { ROWS = 40000, ROWS_PER_WAIT = 256 };
    Session session = open_session(settings);
    tendril_result *result = run(session.connection, text);
    for (int row = 0; row < ROWS && tendril_next(result, &(tendril_value){0}); row++) {
        if (row % ROWS_PER_WAIT == 0) {
            await(is_paused, result);
        }
    }
    assert_string_equal(tendril_result_message(result), "");
    assert_false(query_has_failed(&result->query));
    assert_true(result->running);
    tendril_result_close(result);
    close_session(session);
}

static void a_big_result_streams_to_a_slow_reader_within_a_small_budget(void **state)
{
    (void)state;
    expect_bounded_stream("threads=1 message_rows=16 query_memory=1MiB", ENDLESS_STREAM);
    expect_bounded_stream("threads=4 message_rows=16 query_memory=1MiB adaptive_parallelism=false", ENDLESS_STREAM);
    expect_bounded_stream("threads=4 message_rows=16 query_memory=16MiB", ENDLESS_STREAM);
    expect_bounded_stream("threads=4 message_rows=16 query_memory=16MiB",
                          "g.V().local(repeat(out('link')).times(12).path())");
    expect_bounded_stream("threads=1 message_rows=16 query_memory=1MiB",
                          "g.V().order().by('number').repeat(out('link')).times(12).path()");
}

// Its messages would fill the budget many times over. The workers do all they can before each row is read.
static void so_does_one_that_several_workers_make(void **state)
{
    (void)state;
    tendril_database *database =
        open_by_hand("threads=4 caller_microseconds=0 message_rows=16 query_memory=512KiB rules_off=all");
    tendril_result *result = launch(database, "g.V('0').out('spoke').out('link').out('link').out('link')");
    int64_t rows = 0;
    for (drive(database->pool); tendril_next(result, &(tendril_value){0}); drive(database->pool)) {
        rows++;
    }
    assert_string_equal(tendril_result_message(result), "");
    assert_int_equal(rows, SPOKES * LINKS * LINKS * LINKS);
    abandon(result);
    tendril_close(database);
}

static void closing_a_result_early_stops_its_statement(void **state)
{
    (void)state;
    const char *const texts[] = {ENDLESS_STREAM, VAST_BULK, "g.V().local(repeat(out('link')).times(12).path())",
                                 "g.V().order().by('number').out('link').out('link').valueMap()"};
    Session session = open_session("threads=4 message_rows=16");
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        for (int rows = 0; rows < 1000; rows = 4 * rows + 1) {
            tendril_result *result = run(session.connection, texts[index]);
            for (int row = 0; row < rows; row++) {
                assert_true(tendril_next(result, &(tendril_value){0}));
            }
            tendril_result_close(result);
            assert_int_equal(session.database->pool->queued, 0);
        }
    }
    close_session(session);
}

static void the_budget_is_back_at_zero_when_a_statement_has_ended(void **state)
{
    (void)state;
    const char *const texts[] = {
        "g.V().out('link').valueMap()",
        "g.V().out('link').path().by('number').limit(100)",
        "g.V().out().dedup().order().by('number').tail(5)",
        "g.V().out().order().by('number', desc).limit(5)",
        "g.V().group().by(in('link').count()).by(values('number').fold())",
        "g.V().out().groupCount().unfold()",
        "g.V().project('a', 'b').by(out().count()).by(coalesce(out('spoke').id(), constant('none')))",
        "g.V('5').repeat(out('link').dedup()).emit().times(6).fold()",
        "g.V().union(out('link'), in('link').limit(3)).barrier().values('number').mean()",
    };
    Session session = open_session("threads=4 caller_microseconds=20 message_rows=64");
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        expect_end(run(session.connection, texts[index]), TENDRIL_OK);
    }
    expect_end(run(session.connection, "g.V().where(out().values('number').out())"), TENDRIL_EVALUATION);
    close_session(session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(another_thread_cancels_a_loop),
        cmocka_unit_test(another_thread_cancels_the_reading_of_a_vast_bulk),
        cmocka_unit_test(a_big_sort_notices_cancellation),
        cmocka_unit_test(cancelling_touches_no_other_statement),
        cmocka_unit_test(the_setting_gives_every_statement_a_deadline),
        cmocka_unit_test(a_statement_may_ask_for_a_shorter_deadline),
        cmocka_unit_test(a_statement_that_outgrows_its_budget_fails),
        cmocka_unit_test(a_big_result_streams_to_a_slow_reader_within_a_small_budget),
        cmocka_unit_test(so_does_one_that_several_workers_make),
        cmocka_unit_test(closing_a_result_early_stops_its_statement),
        cmocka_unit_test(the_budget_is_back_at_zero_when_a_statement_has_ended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
