// Predicates, and Java's regular expressions.
#include "tests/base/support.h"

#include "base/compare.h"
#include "base/predicate.h"

#include <math.h>
#include <pthread.h>

static const Predicate *leaf(PredicateKind kind, Value operand)
{
    Error error;
    const Predicate *predicate = predicate_new(&test_arena, kind, operand, &error);
    if (!predicate) {
        fail_msg("%s", error.message);
    }
    return predicate;
}

static bool passes(Value value, PredicateKind kind, Value operand)
{
    return predicate_test(&harbour, leaf(kind, operand), value);
}

static const Predicate *between(int32_t low, int32_t high)
{
    return predicate_connect(&test_arena, PREDICATE_AND, leaf(PREDICATE_GTE, value_int(low)),
                             leaf(PREDICATE_LT, value_int(high)));
}

static const char *displayed(const Predicate *predicate)
{
    Buffer *out = empty_buffer();
    predicate_display(predicate, out);
    return buffer_string(out);
}

static void assert_within_agrees_with_equality(const List *members, const List *probes)
{
    const Predicate *within = leaf(PREDICATE_WITHIN, value_collection(VALUE_LIST, members));
    const Predicate *without = leaf(PREDICATE_WITHOUT, value_collection(VALUE_LIST, members));
    for (size_t probe = 0; probe < probes->count; probe++) {
        bool expected = false;
        for (size_t at = 0; at < members->count; at++) {
            expected = expected || value_equal(probes->items[probe], members->items[at]);
        }
        assert_int_equal(predicate_test(&harbour, within, probes->items[probe]), expected);
        assert_int_equal(predicate_test(&harbour, without, probes->items[probe]), !expected);
    }
}

static const List *random_list(uint64_t seed, size_t count)
{
    List *list = list_new(&test_arena, count);
    for (size_t at = 0; at < count; at++) {
        list->items[at] = random_value(&seed, (int)(at % 2));
    }
    return list;
}

static void comparisons_fail_on_what_is_not_comparable(void **state)
{
    (void)state;
    const struct {
        Value value;
        const char *expected; // for eq, neq, lt, lte, gt and gte
    } cases[] = {
        {value_long(1), "-yyy--"},     {value_double(2), "y--y-y"}, {big_integer("3"), "-y--yy"},
        {value_double(NAN), "-y----"}, {string("2"), "-y----"},     {value_null(), "-y----"},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        for (PredicateKind kind = PREDICATE_EQ; kind <= PREDICATE_GTE; kind++) {
            assert_int_equal(passes(cases[at].value, kind, value_int(2)), cases[at].expected[kind] == 'y');
        }
    }
}

static void within_is_equality_with_some_member(void **state)
{
    (void)state;
    const List *probes = random_list(7, 300);
    for (size_t count = 0; count < 100; count += 3) {
        assert_within_agrees_with_equality(random_list(count, count), probes);
    }
    Value integers = LIST(value_int(0), value_int(1), value_long(-3), value_int(16777217), value_long(INT64_MAX),
                          value_int(1), value_long(2), value_long(9007199254740993));
    assert_within_agrees_with_equality(integers.list, probes);
    assert_within_agrees_with_equality(
        integers.list, LIST(single(16777216), value_double(16777216), value_double(0x1p53), value_double(0x1p63),
                            value_double(-0.0), value_double(-3), value_double(-3.5), value_long(INT64_MAX - 1))
                           .list);
}

static void text_predicates_find_parts(void **state)
{
    (void)state;
    Value word = string("harbour");
    assert_true(passes(word, PREDICATE_CONTAINING, string("rbo")));
    assert_true(passes(word, PREDICATE_CONTAINING, string("")));
    assert_true(passes(word, PREDICATE_NOT_CONTAINING, string("harbours")));
    assert_true(passes(word, PREDICATE_STARTING_WITH, string("har")));
    assert_true(passes(word, PREDICATE_NOT_STARTING_WITH, string("our")));
    assert_true(passes(word, PREDICATE_ENDING_WITH, string("our")));
    assert_false(passes(word, PREDICATE_NOT_ENDING_WITH, word));
    assert_false(passes(word, PREDICATE_CONTAINING, value_null()));
    assert_true(passes(value_null(), PREDICATE_NOT_CONTAINING, word));
    assert_false(passes(value_int(1), PREDICATE_NOT_CONTAINING, word));
    assert_false(passes(value_int(1), PREDICATE_NOT_REGEX, word));
}

static void patterns_follow_java(void **state)
{
    (void)state;
    static const struct {
        const char *pattern, *matching, *other;
    } cases[] = {
        {"rb", "harbour", "port"},
        {"^.$", "港", "\r"},
        {"(?iu)^É", "été", "ete"},
        {"(?U)^\\w+$", "été", "a b"},
        {"^\\w+$", "ete", "été"},
        {"\\u00e9\\uD83D\\uDEA2", "é\U0001F6A2", "é"},
        {"\\\\u0041", "\\u0041", "A"},
        {"\\p{Upper}[\\p{Digit}x]\\P{Alpha}", "A1!", "A1b"},
        {"\\p{IsGreek}\\p{Lu}", "πÉ", "pÉ"},
        {"^[a-z&&[^b]]+$", "ace", "abe"},
        {"^[a[0-9]z]{3}$", "a5z", "a5y"},
        {"[^a[b]]", "abc", "ab"},
        {"[[:digit:]]", "g", "1"},
        {"[]a]", "]", "b"},
        {"\\Q[a&&\\E.", "[a&&b", "[a&&"},
        {"(?<twice>.)\\k<twice>", "ferry", "port"},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        Value pattern = string(cases[at].pattern);
        if (!passes(string(cases[at].matching), PREDICATE_REGEX, pattern) ||
            !passes(string(cases[at].other), PREDICATE_NOT_REGEX, pattern)) {
            fail_msg("%s", cases[at].pattern);
        }
    }
    assert_true(passes(string(""), PREDICATE_REGEX, string("")));
    assert_false(passes(string("a\xFF"), PREDICATE_REGEX, string("a.")));
}

static void bad_operands_are_refused(void **state)
{
    (void)state;
    static const char *const patterns[] = {"(", "[a", "[a[b]", "a{2,1}", "\\", "\\u12", "\\p{Nothing}", "(?", "\xFF"};
    Error error;
    for (size_t at = 0; at < COUNT_OF(patterns); at++) {
        assert_null(predicate_new(&test_arena, PREDICATE_REGEX, string(patterns[at]), &error));
        assert_non_null(strstr(error.message, "is malformed"));
    }
    char *deep = memset(arena_zeroed(&test_arena, 100001, 1), '[', 100000);
    assert_null(predicate_new(&test_arena, PREDICATE_REGEX, string(deep), &error));
    assert_null(predicate_new(&test_arena, PREDICATE_WITHIN, value_int(1), &error));
    assert_null(predicate_new(&test_arena, PREDICATE_CONTAINING, value_int(1), &error));
    assert_string_equal(error.message, "containing() takes a string, not Integer");
}

static void costly_patterns_are_decided_or_reported(void **state)
{
    (void)state;
    Value subject = string("aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!");
    Error error;
    assert_true(passes(subject, PREDICATE_NOT_REGEX, string("^(a+)+$")));
    assert_true(passes(subject, PREDICATE_REGEX, string("^(a+)+$|!")));
    assert_true(predicate_check_limits(&error));
    assert_false(passes(subject, PREDICATE_NOT_REGEX, string("^(a+)+\\1$")));
    assert_false(predicate_check_limits(&error));
    assert_int_equal(error.code, ERROR_LIMIT);
    assert_true(predicate_check_limits(&error));
}

typedef struct Job {
    const Predicate *predicate;
    Value subjects[2], long_subject;
    int matches;
} Job;

static void *count_matches(void *argument)
{
    Job *job = argument;
    for (int round = 0; round < 1000; round++) {
        job->matches += predicate_test(NULL, job->predicate, job->subjects[round % 2]);
    }
    job->matches += predicate_test(NULL, job->predicate, job->long_subject);
    return NULL;
}

// Enough tests for each thread to switch to machine code, whose stack is too small for the long subject.
static void a_pattern_serves_many_threads(void **state)
{
    (void)state;
    char *long_text = memset(arena_zeroed(&test_arena, 20001, 1), 'a', 20000);
    Job job = {leaf(PREDICATE_REGEX, string("^(a|b)+$")), {string("abba"), string("abc")}, string(long_text), 0};
    Job jobs[] = {job, job, job};
    pthread_t threads[COUNT_OF(jobs)];
    for (size_t at = 0; at < COUNT_OF(jobs); at++) {
        assert_int_equal(pthread_create(&threads[at], NULL, count_matches, &jobs[at]), 0);
    }
    for (size_t at = 0; at < COUNT_OF(jobs); at++) {
        pthread_join(threads[at], NULL);
        assert_int_equal(jobs[at].matches, 501);
    }
}

static void connectives_take_operands_from_left_to_right(void **state)
{
    (void)state;
    const Predicate *outside = predicate_connect(&test_arena, PREDICATE_NOT, between(1, 3), NULL);
    assert_false(predicate_test(NULL, outside, value_int(1)));
    assert_true(predicate_test(NULL, outside, value_int(3)));
    const Predicate *either =
        predicate_connect(&test_arena, PREDICATE_OR, between(0, 0), leaf(PREDICATE_WITHIN, LIST(value_int(5))));
    Value operands[] = {value_int(10), value_int(20), SET(value_int(7))};
    assert_true(predicate_test_against(NULL, either, value_int(7), operands));
    assert_true(predicate_test_against(NULL, either, value_int(15), operands));
    assert_false(predicate_test_against(NULL, either, value_int(5), operands));
    assert_string_equal(displayed(outside), "not(gte(1).and(lt(3)))");
    assert_string_equal(displayed(either), "gte(0).and(lt(0)).or(within([5]))");
}

static void type_of_follows_its_mask(void **state)
{
    (void)state;
    Value mask = value_long(1 << VALUE_STRING | 1 << VALUE_NULL);
    assert_true(passes(string(""), PREDICATE_TYPE_OF, mask));
    assert_false(passes(value_int(1), PREDICATE_TYPE_OF, mask));
    assert_string_equal(displayed(leaf(PREDICATE_TYPE_OF, mask)), "typeOf(null|String)");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(comparisons_fail_on_what_is_not_comparable),
        cmocka_unit_test(within_is_equality_with_some_member),
        cmocka_unit_test(text_predicates_find_parts),
        cmocka_unit_test(patterns_follow_java),
        cmocka_unit_test(bad_operands_are_refused),
        cmocka_unit_test(costly_patterns_are_decided_or_reported),
        cmocka_unit_test(a_pattern_serves_many_threads),
        cmocka_unit_test(connectives_take_operands_from_left_to_right),
        cmocka_unit_test(type_of_follows_its_mask),
    };
    return cmocka_run_group_tests(tests, NULL, support_release);
}
