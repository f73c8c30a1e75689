// Tests of where statements end. Every text is given whole, and again in pieces of every size.
#include "frontend/program/splitter.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static const Splitter in_file = {.looks_ahead = true};
static const Splitter on_pipe = {0};
static const Splitter in_shell = {.commands = true};

// Writes each statement as "line:text|", or as "line!|" if it has a problem.
static void drain(Splitter *splitter, Buffer *found)
{
    Excerpt statement;
    while (splitter_next(splitter, &statement)) {
        if (statement.problem) {
            buffer_printf(found, "%zu!|", statement.line);
        } else {
            buffer_printf(found, "%zu:%.*s|", statement.line, (int)statement.length, statement.text);
        }
    }
}

// In `expected`, a dollar sign marks the end of the input: what follows it came only then.
static void expect(Splitter kind, const char *text, const char *expected)
{
    size_t length = strlen(text);
    for (size_t piece = 1; piece <= length + 1; piece++) {
        Splitter splitter = kind;
        Buffer found = {0};
        for (size_t at = 0; at < length; at += piece) {
            splitter_feed(&splitter, text + at, length - at < piece ? length - at : piece);
            drain(&splitter, &found);
        }
        buffer_append_char(&found, '$');
        splitter_finish(&splitter);
        drain(&splitter, &found);
        assert_string_equal(buffer_string(&found), expected);
        buffer_release(&found);
        splitter_reset(&splitter);
    }
}

static void a_semicolon_ends_a_statement_at_once(void **state)
{
    (void)state;
    expect(in_file, "g.V();", "1:g.V()|$");
    expect(on_pipe, " a ; b;c", "1:a|1:b|$1:c|");
    expect(on_pipe, "g.V(;\ng.V().;\nb\n", "1:g.V(|2:g.V().|3:b|$");
}

static void nothing_is_not_a_statement(void **state)
{
    (void)state;
    expect(in_file, "", "$");
    expect(in_file, " ;;\n\t\n// note\n/* note */ ;", "$");
}

static void a_line_end_ends_a_statement(void **state)
{
    (void)state;
    expect(on_pipe, "a\n\nb\n", "1:a|3:b|$");
    expect(in_file, "a\n\nb\n", "1:a|$3:b|");
}

static void an_open_bracket_goes_on(void **state)
{
    (void)state;
    expect(on_pipe, "a(\n[1,\n{2\n}]\n)\nb\n", "1:a(\n[1,\n{2\n}]\n)|6:b|$");
    expect(on_pipe, "a))\nb(\nc)\n", "1:a))|2:b(\nc)|$");
    expect(on_pipe, "a(\nb\n", "$1:a(\nb|");
}

static void a_dot_at_the_end_goes_on(void **state)
{
    (void)state;
    expect(on_pipe, "a. \n\n b\n", "1:a. \n\n b|$");
    expect(on_pipe, "a. // c\nb\n", "1:a.     \nb|$");
    expect(on_pipe, "a // c.\nb\n", "1:a|2:b|$");
}

static void a_dot_at_the_start_goes_on_only_in_a_file(void **state)
{
    (void)state;
    expect(in_file, "a\n  .b\n\n//c\n.d\ne", "1:a\n  .b\n\n   \n.d|$6:e|");
    expect(in_file, "a;\n.b;", "1:a|2:.b|$");
    expect(on_pipe, "a\n.b\n", "1:a|2:.b|$");
}

static void nothing_counts_within_a_string(void **state)
{
    (void)state;
    expect(on_pipe, "'a;(//\"/*'\n\"b;'\"\n", "1:'a;(//\"/*'|2:\"b;'\"|$");
    expect(on_pipe, "'a\\';b'; '\\\\'; c\n", "1:'a\\';b'|1:'\\\\'|1:c|$");
    expect(on_pipe, "'a\nb\\\nc'\nd\n", "1:'a\nb\\\nc'|4:d|$");
    expect(on_pipe, "'a;\\", "$1:'a;\\|");
}

static void nothing_counts_within_a_comment(void **state)
{
    (void)state;
    expect(on_pipe, "a // it's (;\nb\n", "1:a|2:b|$");
    expect(on_pipe, "/* ';\n( **/ a/*/\n*/b\n", "2:a   \n  b|$");
    expect(on_pipe, "a/b;/", "1:a/b|$1:/|");
}

static void a_comment_that_is_never_closed_is_an_error(void **state)
{
    (void)state;
    expect(in_file, "a;\n/* b;\nc;", "1:a|$2!|");
    expect(in_file, "a\n\n/* b", "$1:a|3!|");
    expect(in_file, "a.\nb /* .limit(1) *", "$2!|");
}

static void all_line_ends_are_alike(void **state)
{
    (void)state;
    expect(in_file, "a.\r\nb\r\n\r\n'c\r\nd';", "1:a.\nb|4:'c\nd'|$");
    expect(in_file, "a // c\r.b\r\r'c\rd';", "1:a     \n.b|4:'c\nd'|$");
}

static void invisible_characters_are_spaces_outside_strings(void **state)
{
    (void)state;
    expect(on_pipe, "\xEF\xBB\xBFg\n\xEF\xBB\xBFh\n", "1:g|2:h|$");
    expect(on_pipe, "g.\xC2\xA0\n\xE2\x80\x8BV('\xC2\xA0')\n", "1:g.  \n   V('\xC2\xA0')|$");
    expect(on_pipe, "£;€\n", "1:£|1:€|$");
}

static void other_encodings_are_an_error_outside_comments(void **state)
{
    (void)state;
    expect(in_file, "a( // caf\xE9\n);\n'caf\xE9';", "1:a(        \n)|3!|$");
    expect(in_file, "\xEF\xBB", "$1!|");
}

static void a_command_of_the_shell_runs_to_the_end_of_its_line(void **state)
{
    (void)state;
    expect(in_shell, " :format it's (. \n:a; b\n[c\n:1]\n:d", "1::format it's (.|2::a|2:b|3:[c\n:1]|$5::d|");
    expect(on_pipe, ":a(\n)\n", "1::a(\n)|$");
}

static void a_reset_forgets_an_unfinished_statement(void **state)
{
    (void)state;
    Splitter splitter = in_shell;
    Buffer found = {0};
    splitter_feed(&splitter, "a('\n", 4);
    drain(&splitter, &found);
    assert_true(splitter_is_midway(&splitter));
    splitter_reset(&splitter);
    splitter_feed(&splitter, ":b(\n", 4);
    drain(&splitter, &found);
    assert_false(splitter_is_midway(&splitter));
    assert_string_equal(buffer_string(&found), "1::b(|");
    buffer_release(&found);
    splitter_reset(&splitter);
}

static void memory_does_not_grow_with_the_number_of_statements(void **state)
{
    (void)state;
    Splitter splitter = in_file;
    Excerpt statement = {0};
    for (size_t count = 0; count < 10000; count++) {
        splitter_feed(&splitter, "g.V() // note\n", 14);
        assert_int_equal(splitter_next(&splitter, &statement), count > 0);
        assert_false(splitter_next(&splitter, &statement));
    }
    assert_int_equal(statement.line, 9999);
    assert_true(splitter.text.capacity < 1024);
    splitter_reset(&splitter);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_semicolon_ends_a_statement_at_once),
        cmocka_unit_test(nothing_is_not_a_statement),
        cmocka_unit_test(a_line_end_ends_a_statement),
        cmocka_unit_test(an_open_bracket_goes_on),
        cmocka_unit_test(a_dot_at_the_end_goes_on),
        cmocka_unit_test(a_dot_at_the_start_goes_on_only_in_a_file),
        cmocka_unit_test(nothing_counts_within_a_string),
        cmocka_unit_test(nothing_counts_within_a_comment),
        cmocka_unit_test(a_comment_that_is_never_closed_is_an_error),
        cmocka_unit_test(all_line_ends_are_alike),
        cmocka_unit_test(invisible_characters_are_spaces_outside_strings),
        cmocka_unit_test(other_encodings_are_an_error_outside_comments),
        cmocka_unit_test(a_command_of_the_shell_runs_to_the_end_of_its_line),
        cmocka_unit_test(a_reset_forgets_an_unfinished_statement),
        cmocka_unit_test(memory_does_not_grow_with_the_number_of_statements),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
