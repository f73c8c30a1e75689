// The four relations between values: examples, and the laws that sorting and hashing rely on.
#include "tests/base/support.h"

#include "base/compare.h"

#include <math.h>
#include <stdlib.h>

enum { SAMPLE_SIZE = 400 };

static void assert_ascending(Value values)
{
    const List *list = values.list;
    for (size_t left = 0; left < list->count; left++) {
        for (size_t right = 0; right < list->count; right++) {
            int order = value_order(&harbour, list->items[left], list->items[right]);
            assert_int_equal((order > 0) - (order < 0), (left > right) - (left < right));
        }
    }
}

static void assert_equal_and_hashed_alike(Value one, Value other)
{
    assert_true(value_equal(one, other));
    assert_true(value_equal(other, one));
    assert_int_equal(value_equality_hash(one), value_equality_hash(other));
}

static int order_values(const void *left, const void *right)
{
    return value_order(&harbour, *(const Value *)left, *(const Value *)right);
}

static void fill_sample(Value *sample, uint64_t seed)
{
    for (size_t at = 0; at < SAMPLE_SIZE; at++) {
        sample[at] = random_value(&seed, (int)(at % 3));
    }
}

static void kinds_have_their_order(void **state)
{
    (void)state;
    Value one = value_int(1);
    assert_ascending(LIST(value_null(), value_boolean(false), value_boolean(true), value_double(NAN), date("2020-01"),
                          string(""), uuid("0-0-0-0-0"), vertex(2), vertex(1), edge(1), vertex_property(1, "b", one),
                          vertex_property(2, "a", one), property("a", one), path(LIST(one)), SET(one), LIST(one),
                          LIST(one, one), MAP(one, one), ENTRY(one, one)));
}

static void numbers_are_ordered_across_types(void **state)
{
    (void)state;
    assert_ascending(LIST(single(-INFINITY), big_integer("-99999999999999999999"), value_long(INT64_MIN), value_int(-1),
                          big_decimal("0.05"), value_double(0.1), single(0.5F), value_of(VALUE_BYTE, 1),
                          value_long(INT64_MAX), big_decimal("1e400"), value_double(INFINITY), single(NAN)));
    assert_ascending(LIST(value_double(-0.0), value_int(0)));
}

static void strings_are_ordered_by_utf16(void **state)
{
    (void)state;
    assert_ascending(LIST(string(""), string("Z"), string("a"), string("a long prefix"), string("a long prefix 1"),
                          string("a long prefiy"), string("é"), string("\uD7FF"), string("\U0001F6A2"),
                          string("\uE000"), string("\uFFFD")));
}

static void dates_uuids_and_tokens_are_ordered_as_in_java(void **state)
{
    (void)state;
    assert_ascending(LIST(date("2021-02-03T10:30+01:00"), date("2021-02-03T10:00Z"), date("2021-02-03T11:00+01:00")));
    assert_ascending(LIST(uuid("80000000-0-0-0-0"), uuid("0-0-0-8000-0"), uuid("0-0-0-0-0")));
    assert_ascending(LIST(value_int(1), token(TOKEN_IN), token(TOKEN_OUT), string("age"), token(TOKEN_ID),
                          token(TOKEN_LABEL), string("name"), vertex(0)));
    assert_ascending(LIST(LIST(string("name")), LIST(token(TOKEN_OUT)), LIST(token(TOKEN_IN)), LIST(token(TOKEN_LABEL)),
                          LIST(token(TOKEN_ID))));
    assert_int_equal(value_compare(NULL, token(TOKEN_IN), token(TOKEN_OUT)), COMPARES_GREATER);
    assert_int_equal(value_compare(NULL, token(TOKEN_ID), token(TOKEN_LABEL)), INCOMPARABLE);
}

static void comparability_stops_at_kinds_and_nan(void **state)
{
    (void)state;
    Value one = value_int(1);
    assert_int_equal(value_compare(NULL, one, string("1")), INCOMPARABLE);
    assert_int_equal(value_compare(NULL, one, value_null()), INCOMPARABLE);
    assert_int_equal(value_compare(NULL, value_null(), value_null()), COMPARES_EQUAL);
    assert_int_equal(value_compare(NULL, value_double(NAN), value_double(NAN)), INCOMPARABLE);
    assert_int_equal(value_compare(NULL, LIST(one, string("a")), LIST(value_int(2), one)), INCOMPARABLE);
    assert_int_equal(value_compare(NULL, LIST(one), LIST(one, string("a"))), COMPARES_LESS);
    assert_int_equal(value_compare(NULL, LIST(one), SET(one)), INCOMPARABLE);
}

static void equivalence_and_equality_differ_on_types_and_nan(void **state)
{
    (void)state;
    assert_false(value_same(value_int(1), value_long(1)));
    assert_false(value_same(big_decimal("1.0"), big_decimal("1.00")));
    assert_equal_and_hashed_alike(big_decimal("1.0"), big_decimal("1.00"));
    assert_equal_and_hashed_alike(LIST(value_int(1)), LIST(value_double(1)));
    assert_true(value_same(value_double(NAN), value_double(-NAN)));
    assert_int_equal(value_hash(value_double(NAN)), value_hash(value_double(-NAN)));
    Value holds_nan = LIST(value_double(NAN));
    assert_false(value_equal(holds_nan, holds_nan));
    assert_false(value_equal(value_double(0.0), value_double(-0.0)));
    assert_false(value_equal(vertex(1), edge(1)));
}

static void sets_and_maps_forget_their_order(void **state)
{
    (void)state;
    for (size_t count = 2; count <= 40; count += 2) {
        List *forward = list_new(&test_arena, count);
        List *turned = list_new(&test_arena, count);
        for (size_t at = 0; at < count; at++) {
            forward->items[at] = turned->items[(at + 2) % count] = value_int((int32_t)at);
        }
        Value sets[] = {value_collection(VALUE_SET, forward), value_collection(VALUE_SET, turned)};
        Value maps[] = {value_collection(VALUE_MAP, forward), value_collection(VALUE_MAP, turned)};
        assert_true(value_same(sets[0], sets[1]) && value_same(maps[0], maps[1]));
        assert_int_equal(value_hash(sets[0]), value_hash(sets[1]));
        assert_int_equal(value_hash(maps[0]), value_hash(maps[1]));
        assert_equal_and_hashed_alike(sets[0], sets[1]);
        assert_equal_and_hashed_alike(maps[0], maps[1]);
        turned->items[1] = value_int(-1);
        assert_false(value_same(sets[0], sets[1]) || value_same(maps[0], maps[1]));
        assert_false(value_equal(sets[0], sets[1]) || value_equal(maps[0], maps[1]));
    }
    assert_false(value_same(MAP(value_int(1), value_int(2)), MAP(value_int(2), value_int(1))));
}

static void deeply_nested_sets_compare_quickly(void **state)
{
    (void)state;
    Value left = value_int(1);
    Value right = value_int(2);
    for (int depth = 0; depth < 1000; depth++) {
        left = SET(left, value_null());
        right = SET(right, value_null());
    }
    assert_false(value_same(left, right));
    assert_false(value_equal(left, right));
    assert_true(value_order(NULL, left, right) < 0);
}

static void numbers_hash_alike_when_promotion_loses_digits(void **state)
{
    (void)state;
    assert_equal_and_hashed_alike(single(7.038531E-26F), big_decimal("7.038531E-26"));
    assert_equal_and_hashed_alike(value_double(-0.0), big_integer("0"));
    assert_equal_and_hashed_alike(value_int(INT32_MAX), single(0x1p31F));
    uint64_t seed = 1;
    for (int round = 0; round < 3000; round++) {
        int64_t wide = (int64_t)random_bits(&seed) >> round % 64;
        assert_equal_and_hashed_alike(value_long(wide), value_double((double)wide));
        assert_equal_and_hashed_alike(value_long(wide), big_integer(shown(value_long(wide))));
        assert_equal_and_hashed_alike(value_int((int32_t)wide), single((float)(int32_t)wide));
        Value narrow = single(ldexpf((float)(int32_t)wide, round % 240 - 150));
        Value decimal = big_decimal(shown(narrow));
        assert_equal_and_hashed_alike(narrow, value_double(narrow.real));
        assert_equal_and_hashed_alike(narrow, decimal);
        assert_equal_and_hashed_alike(decimal, value_double(strtod(shown(decimal), NULL)));
    }
}

static void large_ids_do_not_share_hashes(void **state)
{
    (void)state;
    int64_t first = INT64_C(1) << 40;
    for (int64_t id = first + 1; id < first + 1000; id++) {
        assert_int_not_equal(value_equality_hash(value_long(id)), value_equality_hash(value_long(id + 1)));
    }
}

// Once sorted, each value is given the number of its run of ties. The order is total if it agrees with those numbers.
static void order_is_total(void **state)
{
    (void)state;
    Value sample[SAMPLE_SIZE];
    fill_sample(sample, 2);
    qsort(sample, SAMPLE_SIZE, sizeof *sample, order_values);
    int runs[SAMPLE_SIZE] = {0};
    for (size_t at = 1; at < SAMPLE_SIZE; at++) {
        runs[at] = runs[at - 1] + (order_values(&sample[at - 1], &sample[at]) != 0);
    }
    for (size_t left = 0; left < SAMPLE_SIZE; left++) {
        for (size_t right = 0; right < SAMPLE_SIZE; right++) {
            int order = order_values(&sample[left], &sample[right]);
            assert_int_equal(order < 0, runs[left] < runs[right]);
            assert_int_equal(order > 0, runs[left] > runs[right]);
        }
    }
}

static void the_relations_and_hashes_agree(void **state)
{
    (void)state;
    Value sample[SAMPLE_SIZE];
    fill_sample(sample, 3);
    int promoted = 0;
    for (size_t pair = 0; pair < SAMPLE_SIZE * SAMPLE_SIZE; pair++) {
        Value left = sample[pair / SAMPLE_SIZE];
        Value right = sample[pair % SAMPLE_SIZE];
        Comparison comparison = value_compare(&harbour, left, right);
        assert_int_equal(value_equal(left, right), comparison == COMPARES_EQUAL);
        if (comparison != INCOMPARABLE && left.type != VALUE_TOKEN) {
            assert_int_equal(comparison, value_order(&harbour, left, right));
        }
        if (comparison == COMPARES_EQUAL) {
            assert_equal_and_hashed_alike(left, right);
            promoted += !value_same(left, right);
        }
        if (value_same(left, right)) {
            assert_int_equal(value_hash(left), value_hash(right));
            assert_int_equal(value_order(&harbour, left, right), 0);
        }
    }
    assert_true(promoted > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kinds_have_their_order),
        cmocka_unit_test(numbers_are_ordered_across_types),
        cmocka_unit_test(strings_are_ordered_by_utf16),
        cmocka_unit_test(dates_uuids_and_tokens_are_ordered_as_in_java),
        cmocka_unit_test(comparability_stops_at_kinds_and_nan),
        cmocka_unit_test(equivalence_and_equality_differ_on_types_and_nan),
        cmocka_unit_test(sets_and_maps_forget_their_order),
        cmocka_unit_test(deeply_nested_sets_compare_quickly),
        cmocka_unit_test(numbers_hash_alike_when_promotion_loses_digits),
        cmocka_unit_test(large_ids_do_not_share_hashes),
        cmocka_unit_test(order_is_total),
        cmocka_unit_test(the_relations_and_hashes_agree),
    };
    return cmocka_run_group_tests(tests, NULL, support_release);
}
