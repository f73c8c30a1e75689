// The calls of tendril.h, on the sample graph: options, names, results and the accessors of values.
#include "tests/runtime/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static tendril_database *database;
static tendril_connection *connection;

static int open_sample(void **state)
{
    (void)state;
    tendril_options *options = tendril_options_new();
    tendril_options_load_sample(options);
    tendril_status status = tendril_open(options, &database);
    tendril_options_free(options);
    connection = database ? tendril_connect(database) : NULL;
    return (int)status;
}

static int close_sample(void **state)
{
    (void)state;
    tendril_disconnect(connection);
    tendril_close(database);
    return 0;
}

static tendril_value next_row(tendril_result *result)
{
    tendril_value row = {0};
    bool found = tendril_next(result, &row);
    assert_string_equal(tendril_result_diagnostic(result), "");
    assert_true(found);
    return row;
}

static void expect_text(tendril_value value, const char *expected)
{
    size_t length = 0;
    const char *bytes = tendril_string(value, &length);
    assert_int_equal(length, strlen(expected));
    assert_memory_equal(bytes, expected, length);
    assert_ptr_equal(tendril_string(value, NULL), bytes);
}

static void write_temporary(char *path, const char *text)
{
    int file = mkstemp(path);
    assert_int_equal(write(file, text, strlen(text)), strlen(text));
    assert_int_equal(close(file), 0);
}

static void a_refused_option_is_explained_and_changes_nothing(void **state)
{
    (void)state;
    char path[] = P_tmpdir "/tendril-settings-XXXXXX";
    write_temporary(path, "threads = 5\nring_size = 0\n");
    tendril_options *options = tendril_options_new();
    assert_string_equal(tendril_options_error(options), "");
    assert_int_equal(tendril_options_set(options, "threads", "3"), TENDRIL_OK);
    assert_int_equal(tendril_options_set(options, "treads", "1"), TENDRIL_USAGE);
    assert_non_null(strstr(tendril_options_error(options), "'threads'"));
    assert_int_equal(tendril_options_set(options, "threads", NULL), TENDRIL_USAGE);
    assert_int_equal(tendril_options_set(options, "rules_off", "nonsense"), TENDRIL_USAGE);
    assert_int_not_equal(tendril_options_read(options, path), TENDRIL_OK);
    assert_int_not_equal(tendril_options_read(options, NULL), TENDRIL_OK);

    tendril_database *opened = NULL;
    assert_int_equal(tendril_open(options, &opened), TENDRIL_OK);
    assert_string_equal(tendril_options_error(options), "");
    assert_int_equal(opened->pool->thread_count, 3);
    assert_int_equal(land(launch(opened, "g.V().count()")), 0);
    tendril_close(opened);
    tendril_options_free(options);
    unlink(path);
}

static void files_give_settings_and_a_graph(void **state)
{
    (void)state;
    char settings[] = P_tmpdir "/tendril-settings-XXXXXX";
    char vertices[] = P_tmpdir "/tendril-vertices-XXXXXX";
    write_temporary(settings, "threads = 3\n");
    write_temporary(vertices, "~id,~label\na,letter\nb,letter\n");
    tendril_options *options = tendril_options_new();
    assert_int_equal(tendril_options_read(options, settings), TENDRIL_OK);
    tendril_options_load(options, vertices);
    tendril_database *opened = NULL;
    assert_int_equal(tendril_open(options, &opened), TENDRIL_OK);
    assert_int_equal(opened->pool->thread_count, 3);
    assert_int_equal(land(launch(opened, "g.V().hasLabel('letter').count()")), 2);
    tendril_close(opened);

    unlink(settings);
    unlink(vertices);
    assert_int_equal(tendril_open(options, &opened), TENDRIL_FILE);
    assert_null(opened);
    assert_non_null(strstr(tendril_options_error(options), vertices));
    tendril_options_free(options);
}

static void null_handles_may_be_freed(void **state)
{
    (void)state;
    tendril_options_free(NULL);
    tendril_close(NULL);
    tendril_disconnect(NULL);
    tendril_result_close(NULL);
}

static bool lists(tendril_names names, const char *wanted)
{
    size_t length = 0;
    const char *name = NULL;
    for (size_t index = 0; (name = tendril_name(database, names, index, &length)); index++) {
        if (length == strlen(wanted) && memcmp(name, wanted, length) == 0) {
            return true;
        }
    }
    assert_int_equal(length, 0);
    return false;
}

static void names_are_listed_by_kind(void **state)
{
    (void)state;
    const char *const examples[] = {
        [TENDRIL_STEPS] = "hasLabel", [TENDRIL_LABELS] = "ferry", [TENDRIL_KEYS] = "fare", [TENDRIL_RULES] = "top-k"};
    for (tendril_names names = TENDRIL_STEPS; names <= TENDRIL_RULES; names++) {
        for (size_t example = 0; example < COUNT_OF(examples); example++) {
            assert_int_equal(lists(names, examples[example]), example == names);
        }
        assert_null(tendril_name(database, names, SIZE_MAX, NULL));
    }
}

static void a_second_open_result_is_refused(void **state)
{
    (void)state;
    tendril_result *first = run(connection, "g.inject(1, 2)");
    assert_int_equal(tendril_integer(next_row(first)), 1);
    expect_failure(run(connection, "g.inject(3)"), TENDRIL_USAGE);
    expect_failure(run(connection, "g.inject(3)"), TENDRIL_USAGE);
    assert_int_equal(take_number(first), 2);
    assert_int_equal(ask_number(connection, "g.inject(3)"), 3);
}

static void the_text_is_taken_by_length_and_not_kept(void **state)
{
    (void)state;
    char text[] = "g.inject('kept').out() and more";
    tendril_result *result = tendril_run(connection, text, strlen("g.inject('kept').out()"));
    memset(text, '?', sizeof text);
    assert_int_equal(read_all(result), 0);
    assert_null(strchr(tendril_result_message(result), '^'));
    assert_non_null(strstr(tendril_result_diagnostic(result), tendril_result_message(result)));
    assert_non_null(strstr(tendril_result_diagnostic(result), "g.inject('kept').out()\n"));
    assert_non_null(strchr(tendril_result_diagnostic(result), '^'));
    expect_failure(result, TENDRIL_EVALUATION);
}

static void failures_have_their_status(void **state)
{
    (void)state;
    expect_failure(run(connection, "g.V().hasLable('port')"), TENDRIL_SYNTAX);
    expect_failure(run(connection, "g.V().pageRank()"), TENDRIL_UNSUPPORTED);
    expect_failure(run(connection, "g.inject(1).out().profile()"), TENDRIL_EVALUATION);
    expect_failure(tendril_run(connection, NULL, 5), TENDRIL_USAGE);
    assert_int_equal(ask_number(connection, "g.inject(1)"), 1);
}

static void scalars_have_their_type_and_value(void **state)
{
    (void)state;
    static const struct {
        tendril_type type;
        int64_t integer;
        double real;
    } expected[] = {{TENDRIL_NULL},
                    {TENDRIL_BOOLEAN, 1},
                    {TENDRIL_BYTE, -1, -1},
                    {TENDRIL_SHORT, 2, 2},
                    {TENDRIL_INT, 3, 3},
                    {TENDRIL_LONG, 5000000000, 5e9},
                    {TENDRIL_BIG_INTEGER, 0, 5},
                    {TENDRIL_FLOAT, 0, 1.5},
                    {TENDRIL_DOUBLE, 0, 2.5},
                    {TENDRIL_BIG_DECIMAL, 0, 3.5},
                    {TENDRIL_STRING},
                    {TENDRIL_DATE},
                    {TENDRIL_UUID},
                    {TENDRIL_TOKEN}};
    tendril_result *result = run(connection, "g.inject(null, true, -1b, 2s, 3, 5000000000L, 5n, 1.5f, 2.5d, 3.5m, '7', "
                                             "datetime('2020-01-02T00:00:00Z'), "
                                             "UUID('f47af10b-58cc-4372-a567-0f02b2f3d479'), T.id)");
    for (size_t index = 0; index < COUNT_OF(expected); index++) {
        tendril_value row = next_row(result);
        assert_int_equal(tendril_type_of(row), expected[index].type);
        assert_int_equal(tendril_integer(row), expected[index].integer);
        assert_true(tendril_real(row) == expected[index].real);
        assert_int_equal(tendril_string(row, NULL) != NULL, expected[index].type == TENDRIL_STRING);
        assert_int_equal(tendril_size(row), 0);
        assert_int_equal(tendril_type_of(tendril_item(row, 0)), TENDRIL_NULL);
        assert_int_equal(tendril_type_of(tendril_key(row, 0)), TENDRIL_NULL);
        assert_int_equal(tendril_type_of(tendril_id(result, row)), TENDRIL_NULL);
        assert_int_equal(tendril_type_of(tendril_label(result, row)), TENDRIL_NULL);
    }
    assert_int_equal(read_all(result), 0);
    assert_int_equal(read_all(result), 0);
    assert_string_equal(tendril_result_message(result), "");
    tendril_result_close(result);
}

static void expect_members(const char *text, tendril_type type, size_t size, const char *last_key)
{
    tendril_result *result = run(connection, text);
    tendril_value row = next_row(result);
    assert_int_equal(tendril_type_of(row), type);
    assert_int_equal(tendril_size(row), size);
    expect_text(tendril_item(row, size - 1), "Nimué");
    if (last_key) {
        expect_text(tendril_key(row, size - 1), last_key);
    } else {
        assert_int_equal(tendril_type_of(tendril_key(row, 0)), TENDRIL_NULL);
    }
    assert_int_equal(tendril_type_of(tendril_item(row, size)), TENDRIL_NULL);
    assert_int_equal(tendril_type_of(tendril_key(row, size)), TENDRIL_NULL);
    tendril_result_close(result);
}

static void collections_give_their_members(void **state)
{
    (void)state;
    expect_members("g.inject([1, 2, 'Nimué'])", TENDRIL_LIST, 3, NULL);
    expect_members("g.inject({'Nimué'})", TENDRIL_SET, 1, NULL);
    expect_members("g.V('nimue').values('name').path()", TENDRIL_PATH, 2, NULL);
    expect_members("g.V('nimue').project('a', 'b').by('age').by('name')", TENDRIL_MAP, 2, "b");
    expect_members("g.V('nimue').project('a').by('name').unfold()", TENDRIL_MAP, 1, "a");
}

static void elements_and_properties_give_their_parts(void **state)
{
    (void)state;
    tendril_result *result = run(connection, "g.E('e1').project('a', 'b', 'c', 'd').by().by(outV())"
                                             ".by(properties('fare')).by(outV().properties('name'))");
    tendril_value row = next_row(result);
    const tendril_type types[] = {TENDRIL_EDGE, TENDRIL_VERTEX, TENDRIL_PROPERTY, TENDRIL_VERTEX_PROPERTY};
    tendril_value parts[COUNT_OF(types)];
    for (size_t index = 0; index < COUNT_OF(types); index++) {
        parts[index] = tendril_item(row, index);
        assert_int_equal(tendril_type_of(parts[index]), types[index]);
    }
    expect_text(tendril_id(result, parts[0]), "e1");
    expect_text(tendril_label(result, parts[0]), "ferry");
    expect_text(tendril_id(result, parts[1]), "ambermouth");
    expect_text(tendril_label(result, parts[1]), "port");
    expect_text(tendril_key(parts[2], 0), "fare");
    assert_true(tendril_real(tendril_item(parts[2], 0)) == 3.5);
    assert_int_equal(tendril_type_of(tendril_id(result, parts[2])), TENDRIL_NULL);
    expect_text(tendril_label(result, parts[3]), "name");
    expect_text(tendril_item(parts[3], 0), "Ambermouth");
    assert_int_not_equal(tendril_type_of(tendril_id(result, parts[3])), TENDRIL_NULL);
    tendril_result_close(result);
}

static void a_value_is_written_in_three_formats(void **state)
{
    (void)state;
    tendril_result *result = run(connection, "g.inject(['a', 1L])");
    tendril_value row = next_row(result);
    size_t length = 0;
    assert_string_equal(tendril_format_value(result, row, TENDRIL_GRAPHSON, NULL),
                        "{\"@type\":\"g:List\",\"@value\":[\"a\",{\"@type\":\"g:Int64\",\"@value\":1}]}");
    assert_string_equal(tendril_format_value(result, row, TENDRIL_TEXT, NULL), "[a,1]");
    assert_string_equal(tendril_format_value(result, row, TENDRIL_JSON, &length), "[\"a\",1]");
    assert_int_equal(length, 7);
    tendril_result_close(result);
}

static void explain_runs_nothing_and_profile_counts_rows(void **state)
{
    (void)state;
    tendril_result *result = run(connection, ENDLESS_LOOP ".explain()");
    tendril_value row = next_row(result);
    assert_int_equal(tendril_size(row), 5);
    expect_text(tendril_item(row, 2), "inject()");
    assert_int_equal(read_all(result), result->plan->step_count);
    tendril_result_close(result);

    result = run(connection, "g.V('odra', 'bexley', 'tamsk').has('age', gt(30)).profile()");
    row = next_row(result);
    expect_text(tendril_key(row, 5), "rows");
    assert_int_equal(tendril_integer(tendril_item(row, 5)), 3);
    assert_int_equal(tendril_integer(tendril_item(next_row(result), 5)), 2);
    tendril_result_close(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_refused_option_is_explained_and_changes_nothing),
        cmocka_unit_test(files_give_settings_and_a_graph),
        cmocka_unit_test(null_handles_may_be_freed),
        cmocka_unit_test(names_are_listed_by_kind),
        cmocka_unit_test(a_second_open_result_is_refused),
        cmocka_unit_test(the_text_is_taken_by_length_and_not_kept),
        cmocka_unit_test(failures_have_their_status),
        cmocka_unit_test(scalars_have_their_type_and_value),
        cmocka_unit_test(collections_give_their_members),
        cmocka_unit_test(elements_and_properties_give_their_parts),
        cmocka_unit_test(a_value_is_written_in_three_formats),
        cmocka_unit_test(explain_runs_nothing_and_profile_counts_rows),
    };
    return cmocka_run_group_tests(tests, open_sample, close_sample);
}
