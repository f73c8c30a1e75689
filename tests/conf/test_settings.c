// Tests of the table of settings: names, values, bounds and the listing.
#include "base/memory.h"
#include "conf/settings.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static Settings with(const char *name, const char *value)
{
    Settings settings = settings_default();
    Error error = {0};
    assert_true(settings_set(&settings, name, value, &error));
    return settings;
}

static Error refusal(const char *name, const char *value)
{
    Settings settings = settings_default();
    Error error = {0};
    assert_false(settings_set(&settings, name, value, &error));
    assert_int_equal(error.code, ERROR_USAGE);
    assert_int_equal(settings.threads, 0);
    return error;
}

static void defaults_are_those_of_the_header(void **state)
{
    (void)state;
    Settings settings = settings_default();
    assert_int_equal(settings.threads, 0);
    assert_true(settings.pin_threads && settings.work_stealing && settings.adaptive_parallelism);
    assert_int_equal(settings.ring_size, 256);
    assert_int_equal(settings.message_rows, 1024);
    assert_int_equal(settings.message_bytes, 128 << 10);
    assert_int_equal(settings.timeout_ms, 0);
    assert_int_equal(settings.query_memory, 0);
    assert_int_equal(settings.plan_cache_size, 1024);
    assert_string_equal(settings.rules_off, "");
}

static void names_ignore_case_hyphens_and_outer_spaces(void **state)
{
    (void)state;
    assert_int_equal(with("Message-Rows", "7").message_rows, 7);
    assert_int_equal(with(" message rows\t", " 8 ").message_rows, 8);
}

static void switches_take_the_usual_words(void **state)
{
    (void)state;
    const char *const words[][2] = {{"false", "TRUE"}, {"Off", "on"}, {"no", "Yes"}, {"0", "1"}};
    for (size_t index = 0; index < COUNT_OF(words); index++) {
        assert_false(with("pin_threads", words[index][0]).pin_threads);
        assert_true(with("pin_threads", words[index][1]).pin_threads);
    }
    assert_string_equal(refusal("pin_threads", "maybe").message, "pin_threads must be true or false, not 'maybe'");
}

static void sizes_take_units(void **state)
{
    (void)state;
    assert_int_equal(with("query_memory", "512").query_memory, 512);
    assert_int_equal(with("query_memory", "3k").query_memory, 3 << 10);
    assert_int_equal(with("query_memory", "5 MiB").query_memory, 5 << 20);
    assert_int_equal(with("query_memory", "8G").query_memory, INT64_C(8) << 30);
    assert_non_null(strstr(refusal("query_memory", "1.5G").hint, "whole number"));
    refusal("query_memory", "9223372036854775807G");
    refusal("threads", "1K");
}

static void bounds_are_inclusive_and_named(void **state)
{
    (void)state;
    assert_int_equal(with("message_rows", "1").message_rows, 1);
    assert_int_equal(with("message_rows", "16384").message_rows, 16384);
    refusal("message_rows", "0");
    assert_string_equal(refusal("message_rows", "16385").message,
                        "message_rows must be a whole number from 1 to 16384, not '16385'");
    assert_string_equal(refusal("message_bytes", "63").message,
                        "message_bytes must be a size from 64 to 1GiB, not '63'");
}

static void malformed_numbers_are_refused(void **state)
{
    (void)state;
    const char *const values[] = {"", "two", "-1", "2x", "1,000", "1.0", "0x10", "99999999999999999999"};
    for (size_t index = 0; index < COUNT_OF(values); index++) {
        assert_non_null(strstr(refusal("threads", values[index]).message, "threads must be a whole number"));
    }
}

static void text_must_fit(void **state)
{
    (void)state;
    char text[sizeof((Settings){0}.rules_off) + 1] = {0};
    memset(text, 'x', sizeof text - 1);
    refusal("rules_off", text);
    assert_string_equal(with("rules_off", text + 1).rules_off, text + 1);
}

static void an_unknown_name_gets_a_hint(void **state)
{
    (void)state;
    Error error = refusal("thraeds", "1");
    assert_string_equal(error.message, "unknown setting 'thraeds'");
    assert_string_equal(error.hint, "did you mean 'threads'?");
    assert_string_equal(refusal("colour", "1").hint, "'tendril settings' lists them all");
}

static void the_listing_shows_values_and_defaults(void **state)
{
    (void)state;
    Settings settings = with("message_bytes", "2048K");
    Buffer listing = {0};
    settings_describe(&settings, &listing);
    assert_non_null(strstr(buffer_string(&listing), "The default is 128KiB.\nmessage_bytes = 2MiB\n"));
    assert_non_null(strstr(buffer_string(&listing), "\npin_threads = true\n"));
    buffer_release(&listing);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_are_those_of_the_header),
        cmocka_unit_test(names_ignore_case_hyphens_and_outer_spaces),
        cmocka_unit_test(switches_take_the_usual_words),
        cmocka_unit_test(sizes_take_units),
        cmocka_unit_test(bounds_are_inclusive_and_named),
        cmocka_unit_test(malformed_numbers_are_refused),
        cmocka_unit_test(text_must_fit),
        cmocka_unit_test(an_unknown_name_gets_a_hint),
        cmocka_unit_test(the_listing_shows_values_and_defaults),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
