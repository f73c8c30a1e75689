// Dates and UUIDs, to and from text.
#include "tests/base/support.h"

#include "base/compare.h"

#include <time.h>

static void dates_are_read_and_written_as_in_tinkerpop(void **state)
{
    (void)state;
    static const char *const spellings[][2] = {
        {"2021-2", "2021-02-01T00:00Z"},
        {"2020-02-29", "2020-02-29T00:00Z"},
        {"2021-02-30", "2021-02-28T00:00Z"},
        {"2021-02-28T24:00:00Z", "2021-03-01T00:00Z"},
        {"2021-02-03t10:11z", "2021-02-03T10:11Z"},
        {"2021-02-03T10:11:12", "2021-02-03T10:11:12Z"},
        {"2021-02-03T10:11:12.12+0530", "2021-02-03T10:11:12.120+05:30"},
        {"2021-02-03T10:11:00.000001-01:30:15", "2021-02-03T10:11:00.000001-01:30:15"},
        {"1969-12-31T23:59:59.999999999Z", "1969-12-31T23:59:59.999999999Z"},
        {"+12021-02-03", "+12021-02-03T00:00Z"},
        {"-0021-02-03", "-0021-02-03T00:00Z"},
    };
    for (size_t at = 0; at < COUNT_OF(spellings); at++) {
        assert_string_equal(shown(date(spellings[at][0])), spellings[at][1]);
    }
    assert_int_equal(date("1970-01-01T01:00:05+01:00").date->seconds, 5);
}

static void malformed_dates_are_refused(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "",
        "2021",
        "2021-",
        "2021-13",
        "2021-00-01",
        "2021-01-00",
        "2021-01-32",
        "2021-1-01",
        "12021-01-01",
        "2021-02-03Z",
        "2021-02-03T",
        "2021-02-03 10:11:12",
        "2021-02-03T24:01",
        "2021-02-03T10:60",
        "2021-02-03T10:11+01",
        "2021-02-03T10:11+18:01",
        "2021-02-03T10:11+0130:15",
        "2021-02-03T10:11:12.0123456789",
    };
    for (size_t at = 0; at < COUNT_OF(texts); at++) {
        assert_int_equal(date(texts[at]).type, VALUE_ABSENT);
    }
}

static void the_calendar_agrees_with_the_c_library(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int round = 0; round < 5000; round++) {
        Date instant = {.seconds = (int64_t)(random_bits(&seed) % 200000000000) - 20000000000};
        time_t seconds = instant.seconds;
        struct tm parts;
        char expected[32];
        size_t length = strftime(expected, sizeof expected, "%Y-%m-%dT%H:%M", gmtime_r(&seconds, &parts));
        assert_memory_equal(shown((Value){.type = VALUE_DATE, .date = &instant}), expected, length);
    }
}

static void dates_round_trip(void **state)
{
    (void)state;
    uint64_t seed = 6;
    for (int round = 0; round < 5000; round++) {
        Date instant = {.seconds = (int64_t)random_bits(&seed) >> (10 + round % 40)};
        instant.nanoseconds = (int32_t)(random_bits(&seed) % 1000000000);
        instant.offset_seconds = (int32_t)(random_bits(&seed) % (36 * 3600)) - 18 * 3600;
        Value value = {.type = VALUE_DATE, .date = &instant};
        assert_true(value_same(value, date(shown(value))));
    }
}

static void uuids_are_read_and_written(void **state)
{
    (void)state;
    assert_string_equal(shown(uuid("F47AC10B-58cc-4372-a567-0e02b2c3d479")), "f47ac10b-58cc-4372-a567-0e02b2c3d479");
    assert_string_equal(shown(uuid("1-2-3-4-5")), "00000001-0002-0003-0004-000000000005");
    static const char *const texts[] = {"", "1-2-3-4", "1-2-3-4-", "1-2-3-4-5-6", "g-2-3-4-5", "1-22222-3-4-5"};
    for (size_t at = 0; at < COUNT_OF(texts); at++) {
        assert_int_equal(uuid(texts[at]).type, VALUE_ABSENT);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dates_are_read_and_written_as_in_tinkerpop),
        cmocka_unit_test(malformed_dates_are_refused),
        cmocka_unit_test(the_calendar_agrees_with_the_c_library),
        cmocka_unit_test(dates_round_trip),
        cmocka_unit_test(uuids_are_read_and_written),
    };
    return cmocka_run_group_tests(tests, NULL, support_release);
}
