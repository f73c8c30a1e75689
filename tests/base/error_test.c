// Errors, their carets, and the names that they suggest.
#include "tests/base/support.h"

#include "base/error.h"
#include "base/suggest.h"

static const char *rendered(const Error *error, const char *statement)
{
    Buffer *out = empty_buffer();
    error_render(error, statement, statement ? strlen(statement) : 0, out);
    return buffer_string(out);
}

static const char *nearest(const char *word)
{
    static const char *const names[] = {"has", "hasLabel", "label", "out", "outE"};
    Suggestion suggestion = {.word = word, .length = strlen(word)};
    for (size_t at = 0; at < COUNT_OF(names); at++) {
        suggestion_offer(&suggestion, names[at]);
    }
    return suggestion.best;
}

static void the_caret_stands_under_the_place(void **state)
{
    (void)state;
    Error error;
    assert_false(error_at(&error, ERROR_SYNTAX, (Span){7, 3}, "no step '%s'", "otu"));
    assert_false(error_hint(&error, "try out"));
    assert_string_equal(rendered(&error, "g.V()\n.otu()\n.id()"), "no step 'otu'\n  .otu()\n   ^~~\nhint: try out");
    assert_string_equal(rendered(&error, NULL), "no step 'otu'\nhint: try out");
    error_set(&error, ERROR_FILE, "gone");
    assert_string_equal(rendered(&error, "g.V()"), "gone");
    assert_int_equal(error.code, ERROR_FILE);
}

static void the_caret_counts_columns_and_not_bytes(void **state)
{
    (void)state;
    Error error;
    error_at(&error, ERROR_SYNTAX, (Span){5, 1}, "bad");
    assert_string_equal(rendered(&error, "é港x"), "bad\n  é港x\n     ^");
    error_at(&error, ERROR_SYNTAX, (Span){90, 5}, "bad");
    assert_string_equal(rendered(&error, "g."), "bad\n  g.\n    ^");
}

static void a_long_line_is_shown_in_part(void **state)
{
    (void)state;
    char statement[1000] = {0};
    memset(statement, 'x', sizeof statement - 1);
    Error error;
    error_at(&error, ERROR_SYNTAX, (Span){500, 1}, "bad");
    const char *text = rendered(&error, statement);
    assert_non_null(strstr(text, "\n  ...xx"));
    assert_non_null(strstr(text, "xx...\n"));
    assert_in_range(strlen(text), 100, 250);
}

static void messages_are_made_harmless(void **state)
{
    (void)state;
    Error error;
    error_set(&error, ERROR_SYNTAX, "%s", "a\xFFz\x1B!");
    assert_string_equal(rendered(&error, NULL), "a?z !");
    error_set(&error, ERROR_SYNTAX, "%*s港", (int)sizeof error.message - 2, "");
    assert_int_equal(error.message[sizeof error.message - 2], '?');
}

static void only_near_names_are_suggested(void **state)
{
    (void)state;
    assert_string_equal(nearest("hasLable"), "hasLabel");
    assert_string_equal(nearest("oute"), "outE");
    assert_string_equal(nearest("hsa"), "has");
    assert_null(nearest("project"));
    assert_null(nearest(""));
    assert_null(nearest("hasLabelhasLabelhasLabelhasLabelhasLabelhasLabelhasLabel"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_caret_stands_under_the_place), cmocka_unit_test(the_caret_counts_columns_and_not_bytes),
        cmocka_unit_test(a_long_line_is_shown_in_part),     cmocka_unit_test(messages_are_made_harmless),
        cmocka_unit_test(only_near_names_are_suggested),
    };
    return cmocka_run_group_tests(tests, NULL, support_release);
}
