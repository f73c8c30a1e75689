// Which statements share a plan, and when a plan is dropped.
#include "tests/runtime/support.h"

#define BY_NUMBER(number) "g.V().has('number', " #number ").values('number')"

// The caller releases it. While it is held no other plan can have its address.
static Plan *plan_of(tendril_database *database, const char *text, int64_t answer)
{
    tendril_result *result = launch(database, text);
    Plan *plan = plan_retain(result->plan);
    assert_int_equal(land(result), answer);
    return plan;
}

static bool runs_with(const Plan *plan, tendril_database *database, const char *text, int64_t answer)
{
    Plan *used = plan_of(database, text, answer);
    bool same = used == plan;
    plan_release(used);
    return same;
}

static void statements_of_one_shape_share_a_plan(void **state)
{
    (void)state;
    tendril_database *database = open_with_threads("threads=1");
    Plan *plan = plan_of(database, BY_NUMBER(5), 5);
    assert_true(runs_with(plan, database, BY_NUMBER(6), 6));
    assert_true(runs_with(plan, database, "g.V()\n  .has( \"number\",7 ).values('number');", 7));
    assert_false(runs_with(plan, database, BY_NUMBER(lt(1)), 0));
    assert_false(runs_with(plan, database, BY_NUMBER(5) ".count()", 1));
    plan_release(plan);
    tendril_close(database);
}

static void the_least_recently_used_plan_is_dropped(void **state)
{
    (void)state;
    tendril_database *database = open_with_threads("threads=1 plan_cache_size=2");
    Plan *older = plan_of(database, BY_NUMBER(5), 5);
    Plan *newer = plan_of(database, "g.V().count()", VERTICES);
    assert_true(runs_with(older, database, BY_NUMBER(5), 5));
    plan_release(plan_of(database, "g.inject(1)", 1));
    assert_int_equal(newer->references, 1);
    assert_true(runs_with(older, database, BY_NUMBER(5), 5));
    assert_false(runs_with(newer, database, "g.V().count()", VERTICES));
    plan_release(older);
    plan_release(newer);
    tendril_close(database);
}

static void a_running_statement_outlives_the_dropping_of_its_plan(void **state)
{
    (void)state;
    tendril_database *database = open_by_hand("threads=1 caller_microseconds=0 plan_cache_size=1");
    tendril_result *first = launch(database, BY_NUMBER(5));
    tendril_result *second = launch(database, "g.inject(1)");
    assert_int_equal(first->plan->references, 1);
    drive(database->pool);
    assert_int_equal(land(first), 5);
    assert_int_equal(land(second), 1);
    tendril_close(database);
}

static bool uses_index(const Plan *plan)
{
    return plan->program.first->index;
}

static void a_new_index_drops_plans(void **state)
{
    (void)state;
    tendril_database *database = open_with_threads("threads=1");
    Plan *before = plan_of(database, BY_NUMBER(5), 5);
    tendril_result *creation = launch(database, "CREATE INDEX ON number");
    read_all(creation);
    abandon(creation);
    Plan *after = plan_of(database, BY_NUMBER(5), 5);
    assert_false(uses_index(before));
    assert_true(uses_index(after));
    assert_int_equal(before->references, 1);
    assert_true(runs_with(after, database, BY_NUMBER(6), 6));
    plan_release(before);
    plan_release(after);
    tendril_close(database);
}

static void a_cache_of_no_capacity_keeps_nothing(void **state)
{
    (void)state;
    tendril_database *database = open_with_threads("threads=1 plan_cache_size=0");
    Plan *plan = plan_of(database, BY_NUMBER(5), 5);
    assert_int_equal(plan->references, 1);
    assert_false(runs_with(plan, database, BY_NUMBER(5), 5));
    plan_release(plan);
    tendril_close(database);
}

static void an_error_is_shown_in_the_statement_that_met_it(void **state)
{
    (void)state;
    const char *const texts[] = {"g.inject(1).out()", "g.inject(1000000)   .out()"};
    tendril_database *database = open_with_threads("threads=1");
    tendril_result *results[] = {launch(database, texts[0]), launch(database, texts[1])};
    assert_ptr_equal(results[0]->plan, results[1]->plan);
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        read_all(results[index]);
        assert_int_equal(results[index]->error.span.start, strstr(texts[index], "out") - texts[index]);
        abandon(results[index]);
    }
    tendril_close(database);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(statements_of_one_shape_share_a_plan),
        cmocka_unit_test(the_least_recently_used_plan_is_dropped),
        cmocka_unit_test(a_running_statement_outlives_the_dropping_of_its_plan),
        cmocka_unit_test(a_new_index_drops_plans),
        cmocka_unit_test(a_cache_of_no_capacity_keeps_nothing),
        cmocka_unit_test(an_error_is_shown_in_the_statement_that_met_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
