// Tests of reading settings files, as people and their editors save them.
#include "base/memory.h"
#include "conf/settings.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

typedef struct Outcome {
    bool accepted;
    Settings settings;
    Error error;
} Outcome;

static Outcome read_bytes(const char *bytes, size_t length)
{
    char path[] = "/tmp/tendril-settings-XXXXXX";
    int descriptor = mkstemp(path);
    assert_int_equal(write(descriptor, bytes, length), length);
    close(descriptor);
    Outcome outcome = {.settings = settings_default()};
    outcome.accepted = settings_read_file(&outcome.settings, path, &outcome.error);
    unlink(path);
    assert_true(outcome.accepted || strncmp(outcome.error.message, path, strlen(path)) == 0);
    return outcome;
}

static Outcome read_text(const char *text)
{
    return read_bytes(text, strlen(text));
}

static void expect_refusal(Outcome outcome, const char *part)
{
    assert_false(outcome.accepted);
    assert_non_null(strstr(outcome.error.message, part));
    assert_int_equal(outcome.settings.threads, 0);
}

static void every_spelling_gives_the_same_settings(void **state)
{
    (void)state;
    const char *const files[] = {
        "threads = 3\nrules_off = a,b\n",
        "threads=3\nrules_off=a,b",
        "threads = 3\r\nrules_off = a,b\r\n",
        "threads = 3\rrules_off = a,b\r",
        "\xEF\xBB\xBFthreads = 3\nrules_off = a,b\n",
        "[Tendril]\n  threads: 3\n\trules_off = a,b  \n",
        "# caf\xE9\n\n; note\nthreads = 3 # three\nrules_off = a,b ; two\n",
        "THREADS = \"3\"\nrules-off = 'a,b'\n",
        "threads\xC2\xA0=\xC2\xA0 3\nrules_off = a,b\xE2\x80\x8B\n",
        "threads = 1\nrules_off = a,b\nthreads = 3\n",
    };
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        Outcome outcome = read_text(files[index]);
        assert_true(outcome.accepted);
        assert_int_equal(outcome.settings.threads, 3);
        assert_string_equal(outcome.settings.rules_off, "a,b");
    }
}

static void utf16_is_converted(void **state)
{
    (void)state;
    static const char file[] = "\xFF\xFEt\0h\0r\0e\0a\0d\0s\0=\0\x35\0\r\0\n\0";
    assert_int_equal(read_bytes(file, sizeof file - 1).settings.threads, 5);
    expect_refusal(read_bytes(file, sizeof file - 2), "not text in a known encoding");
    expect_refusal(read_bytes(file + 2, sizeof file - 3), "not text in a known encoding");
}

static void an_empty_file_changes_nothing(void **state)
{
    (void)state;
    Outcome outcome = read_text("");
    assert_true(outcome.accepted);
    assert_int_equal(outcome.settings.ring_size, settings_default().ring_size);
}

static void the_first_error_names_its_line_and_changes_nothing(void **state)
{
    (void)state;
    expect_refusal(read_text("threads = 2\r\n\r\nring_size = 1\r\nnonsense\r\n"), ":3: ring_size must be");
    expect_refusal(read_text("threads = 2\nnonsense\nring_size = 1\n"), ":2: expected a line of the form");
    expect_refusal(read_text("[server]\nthreads = 2\n"), ":2: 'threads' stands in the unknown section [server]");
    assert_string_equal(read_text("treads = 2").error.hint, "did you mean 'threads'?");
}

static Outcome read_padded(const char *opening, size_t padding, const char *closing)
{
    Buffer text = {0};
    buffer_printf(&text, "%s%0*d%s", opening, (int)padding, 0, closing);
    Outcome outcome = read_bytes(text.bytes, text.length);
    buffer_release(&text);
    return outcome;
}

static void long_comments_are_skipped_and_long_lines_refused(void **state)
{
    (void)state;
    assert_int_equal(read_padded("# ", 5000, "threads = 9\nthreads = 4").settings.threads, 4);
    expect_refusal(read_padded("\nrules_off = ", 100000, ""), ":2: the line is longer than");
    expect_refusal(read_padded("# ", 1 << 20, ""), "at most 1 MiB");
}

static void a_missing_file_and_a_folder_are_named(void **state)
{
    (void)state;
    Settings settings = settings_default();
    Error error = {0};
    assert_false(settings_read_file(&settings, "/no/such.ini", &error));
    assert_string_equal(error.message, "cannot read /no/such.ini: No such file or directory");
    assert_false(settings_read_file(&settings, "/", &error));
    assert_string_equal(error.message, "cannot read /: Is a directory");
}

static void the_listing_reads_back(void **state)
{
    (void)state;
    Settings changed = read_text("threads=6\nwork_stealing=no\nquery_memory=3G\nrules_off=all").settings;
    Buffer listing = {0};
    Buffer again = {0};
    settings_describe(&changed, &listing);
    Settings reread = read_text(buffer_string(&listing)).settings;
    settings_describe(&reread, &again);
    assert_int_equal(reread.query_memory, INT64_C(3) << 30);
    assert_string_equal(buffer_string(&again), buffer_string(&listing));
    buffer_release(&listing);
    buffer_release(&again);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_gives_the_same_settings),
        cmocka_unit_test(utf16_is_converted),
        cmocka_unit_test(an_empty_file_changes_nothing),
        cmocka_unit_test(the_first_error_names_its_line_and_changes_nothing),
        cmocka_unit_test(long_comments_are_skipped_and_long_lines_refused),
        cmocka_unit_test(a_missing_file_and_a_folder_are_named),
        cmocka_unit_test(the_listing_reads_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
