// Tests of completion, on the sample graph.
#include "frontend/program/completion.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static int open_sample(void **database)
{
    tendril_options *options = tendril_options_new();
    tendril_options_load_sample(options);
    tendril_status status = tendril_open(options, (tendril_database **)database);
    tendril_options_free(options);
    return status != TENDRIL_OK;
}

static int close_sample(void **database)
{
    tendril_close(*database);
    return 0;
}

static void expect_insertion(void **state, const char *text, const char *insertion)
{
    Completion completion = completion_find(*state, text, strlen(text));
    assert_string_equal(buffer_string(&completion.insertion), insertion);
    completion_release(&completion);
}

static void expect_list(void **state, const char *text, size_t width, const char *expected)
{
    Completion completion = completion_find(*state, text, strlen(text));
    Buffer list = {0};
    completion_list(&completion, width, &list);
    assert_string_equal(buffer_string(&list), expected);
    buffer_release(&list);
    completion_release(&completion);
}

static void steps_follow_a_dot_a_bracket_or_a_comma(void **state)
{
    expect_insertion(state, "g.V().hasL", "abel(");
    expect_insertion(state, "g.V().where(groupC", "ount(");
    expect_insertion(state, "g.V().union(out(), valueM", "ap(");
    expect_insertion(state, "g.V(). // it's\n  hasL", "abel(");
}

static void several_names_give_what_they_share(void **state)
{
    expect_insertion(state, "g.V().gro", "up");
    expect_insertion(state, "g.V().group", "");
    expect_list(state, "g.V().group", 80, "group       groupCount\n");
    expect_list(state, "g.V().group", 5, "group\ngroupCount\n");
}

static void the_step_decides_between_labels_and_keys(void **state)
{
    expect_list(state, "g.V().hasLabel('p", 80, "person  port\n");
    expect_list(state, "g.V().values('name', 'p", 80, "population  price\n");
    expect_list(state, "g.V().where(out('x')).has('p", 30, "person      port\npopulation  price\n");
}

static void a_whole_name_gets_its_own_quote(void **state)
{
    expect_insertion(state, "g.V().out('liv", "esIn'");
    expect_insertion(state, "g.V().has(\"it's \\\"(\", 1).by(\"isl", "and\"");
}

static void commands_and_their_operands_are_completed(void **state)
{
    expect_insertion(state, " :la", "bels ");
    expect_insertion(state, ":format g", "raphson ");
    expect_list(state, ":timing ", 80, "off  on\n");
}

static void elsewhere_nothing_is_offered(void **state)
{
    expect_list(state, "", 80, "");
    expect_list(state, "has", 80, "");
    expect_list(state, "g.V() // g.has", 80, "");
    expect_list(state, "g.V().nothing", 80, "");
    expect_list(state, "g.V('\\", 80, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_follow_a_dot_a_bracket_or_a_comma),
        cmocka_unit_test(several_names_give_what_they_share),
        cmocka_unit_test(the_step_decides_between_labels_and_keys),
        cmocka_unit_test(a_whole_name_gets_its_own_quote),
        cmocka_unit_test(commands_and_their_operands_are_completed),
        cmocka_unit_test(elsewhere_nothing_is_offered),
    };
    return cmocka_run_group_tests(tests, open_sample, close_sample);
}
