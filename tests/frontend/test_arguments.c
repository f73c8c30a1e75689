// Tests of reading the command line.
#include "frontend/program/arguments.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

static Arguments parsed(const char *const *words)
{
    Arguments arguments;
    Error error = {0};
    assert_true(arguments_parse(words, &arguments, &error));
    return arguments;
}

static void expect(const char *const *words, Command command, const char *items)
{
    static const char *const kinds[] = {"config", "set", "load", "text", "file"};
    Arguments arguments = parsed(words);
    Buffer found = {0};
    for (size_t index = 0; index < arguments.count; index++) {
        const Argument *item = &arguments.items[index];
        buffer_printf(&found, "%s(%s%s%s)", kinds[item->kind], item->name, item->name[0] ? ":" : "", item->value);
    }
    assert_int_equal(arguments.command, command);
    assert_string_equal(buffer_string(&found), items);
    buffer_release(&found);
    arguments_release(&arguments);
}

static void expect_refusal(const char *const *words, const char *message, const char *hint)
{
    Arguments arguments;
    Error error = {0};
    assert_false(arguments_parse(words, &arguments, &error));
    assert_string_equal(error.message, message);
    assert_non_null(strstr(error.hint, hint));
    arguments_release(&arguments);
}

static void the_default_is_the_shell_unless_there_is_text(void **state)
{
    (void)state;
    expect(WORDS(NULL), COMMAND_SHELL, "");
    expect(WORDS("--load", "query"), COMMAND_SHELL, "load(query)");
    expect(WORDS("-e", "g.V()"), COMMAND_QUERY, "text(g.V())");
}

static void query_reads_standard_input_when_given_nothing_else(void **state)
{
    (void)state;
    expect(WORDS("query"), COMMAND_QUERY, "file(-)");
    expect(WORDS("query", "-e", ""), COMMAND_QUERY, "text()");
}

static void texts_and_files_keep_their_order(void **state)
{
    (void)state;
    expect(WORDS("-e", "a", "query", "b", "-", "--execute=c=d", "query", "--", "-e"), COMMAND_QUERY,
           "text(a)file(b)file(-)text(c=d)file(query)file(-e)");
}

static void options_stand_before_or_after_the_command(void **state)
{
    (void)state;
    Arguments arguments = parsed(WORDS("--format=CSV", "--sample", "query", "--keep-going", "--echo"));
    assert_int_equal(arguments.format, FORMAT_CSV);
    assert_true(arguments.loads_sample && arguments.keeps_going && arguments.echoes);
    arguments_release(&arguments);
    expect(WORDS("--threads", "2", "settings", "--set=a=b=c", "--config", "f"), COMMAND_SETTINGS,
           "set(threads:2)set(a:b=c)config(f)");
}

static void help_and_version_end_the_reading(void **state)
{
    (void)state;
    expect(WORDS("query", "--help", "--nonsense"), COMMAND_HELP, "");
    expect(WORDS("-h"), COMMAND_HELP, "");
    expect(WORDS("help", "query"), COMMAND_HELP, "");
    expect(WORDS("--version", "shell"), COMMAND_VERSION, "");
}

static void a_mistyped_name_gets_the_near_one(void **state)
{
    (void)state;
    expect_refusal(WORDS("--fromat=csv"), "unknown option '--fromat'", "did you mean '--format'?");
    expect_refusal(WORDS("--keep_going"), "unknown option '--keep_going'", "did you mean '--keep-going'?");
    expect_refusal(WORDS("-load", "x"), "unknown option '-load'", "did you mean '--load'?");
    expect_refusal(WORDS("--thread", "2"), "unknown option '--thread'", "did you mean '--threads'?");
    expect_refusal(WORDS("-z"), "unknown option '-z'", "--help");
    expect_refusal(WORDS("qeury"), "unknown command 'qeury'", "did you mean 'query'?");
    expect_refusal(WORDS("--format", "xml"), "unknown format 'xml'", "table, json, csv and graphson");
}

static void a_misplaced_statement_or_file_gets_the_right_spelling(void **state)
{
    (void)state;
    expect_refusal(WORDS("g.V()"), "unknown command 'g.V()'", "put -e before it");
    expect_refusal(WORDS("/"), "unknown command '/'", "--load PATH");
    expect_refusal(WORDS("shell", "-e", "g.V()"), "shell takes no files and no -e", "'tendril query'");
    expect_refusal(WORDS("settings", "file"), "settings takes no files and no -e", "'tendril query'");
}

static void operands_are_checked(void **state)
{
    (void)state;
    expect_refusal(WORDS("query", "--load"), "--load must be followed by PATH", "");
    expect_refusal(WORDS("--sample=yes"), "--sample takes no value", "");
    expect_refusal(WORDS("--set", "threads"), "--set takes NAME=VALUE, not 'threads'", "tendril settings");
}

static void what_is_not_built_says_so(void **state)
{
    (void)state;
    expect_refusal(WORDS("serve", "--port", "1"), "the command serve is not supported yet", "");
    expect_refusal(WORDS("bench", "--anything"), "the command bench is not supported yet", "");
    expect_refusal(WORDS("query", "--db", "folder"), "the option --db is not supported yet", "");
    expect_refusal(WORDS("--connect=url"), "the option --connect is not supported yet", "");
}

static void help_lists_only_what_works(void **state)
{
    (void)state;
    Buffer help = {0};
    arguments_append_help(&help);
    assert_non_null(strstr(buffer_string(&help), "  -e, --execute TEXT "));
    assert_non_null(strstr(buffer_string(&help), "      --version "));
    assert_null(strstr(buffer_string(&help), "--db"));
    buffer_release(&help);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_is_the_shell_unless_there_is_text),
        cmocka_unit_test(query_reads_standard_input_when_given_nothing_else),
        cmocka_unit_test(texts_and_files_keep_their_order),
        cmocka_unit_test(options_stand_before_or_after_the_command),
        cmocka_unit_test(help_and_version_end_the_reading),
        cmocka_unit_test(a_mistyped_name_gets_the_near_one),
        cmocka_unit_test(a_misplaced_statement_or_file_gets_the_right_spelling),
        cmocka_unit_test(operands_are_checked),
        cmocka_unit_test(what_is_not_built_says_so),
        cmocka_unit_test(help_lists_only_what_works),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
