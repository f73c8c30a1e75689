// Making, copying and displaying values.
#include "tests/base/support.h"

#include "base/compare.h"
#include "base/display.h"
#include "base/token.h"

static const char *quoted(Value value)
{
    Buffer *out = empty_buffer();
    value_quote(NULL, value, out);
    return buffer_string(out);
}

static void a_map_is_searched_by_equivalence(void **state)
{
    (void)state;
    const List *map = MAP(value_int(1), string("one"), token(TOKEN_ID), value_null()).list;
    assert_string_equal(shown(map_get(map, value_int(1))), "one");
    assert_int_equal(map_get(map, token(TOKEN_ID)).type, VALUE_NULL);
    assert_int_equal(map_get(map, value_long(1)).type, VALUE_ABSENT);
    assert_int_equal(map_get(map, string("one")).type, VALUE_ABSENT);
}

static void lists_sets_and_paths_have_members(void **state)
{
    (void)state;
    Value list = LIST(value_int(1));
    assert_ptr_equal(value_members(list), list.list);
    assert_ptr_equal(value_members(path(list)), list.list);
    assert_int_equal(value_members(SET(list))->count, 1);
    assert_null(value_members(MAP(list, list)));
}

static void a_copy_outlives_its_source(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < 500; round++) {
        Arena other = {0};
        uint64_t seed = round;
        Value copy = value_copy(&other, random_value(&seed, 3));
        arena_release(&test_arena);
        seed = round;
        Value again = random_value(&seed, 3);
        assert_true(value_same(copy, again));
        const Text *expected = string(shown(again)).text;
        assert_true(text_is(expected, shown(copy)));
        arena_release(&other);
    }
}

static void types_and_tokens_have_names(void **state)
{
    (void)state;
    for (ValueType type = VALUE_ABSENT; type <= VALUE_INTERNAL; type++) {
        assert_non_null(value_type_name(type));
    }
    assert_string_equal(value_type_name(VALUE_INT), "Integer");
    assert_string_equal(token_family(TOKEN_BOTH), "Direction");
    assert_string_equal(token_name(TOKEN_ON_MATCH), "onMatch");
}

static void values_look_as_in_the_console(void **state)
{
    (void)state;
    assert_string_equal(shown(vertex(1)), "v[99]");
    assert_string_equal(shown(edge(1)), "e[99][99-ferry->98]");
    assert_string_equal(shown(MAP(string("name"), LIST(string("Ys")), token(TOKEN_ID), value_null())),
                        "[name:[Ys],id:null]");
    assert_string_equal(shown(collection(VALUE_MAP, NULL, 0)), "[:]");
    assert_string_equal(shown(path(LIST(vertex(0), value_boolean(true)))), "[v[100],true]");
    assert_string_equal(shown(ENTRY(string("a"), single(0.1F))), "a=0.1");
    assert_string_equal(shown(vertex_property(1, "name", string("Ys"))), "vp[name->Ys]");
    assert_string_equal(shown(property("hours", value_long(INT64_MIN))), "p[hours->-9223372036854775808]");
}

static void quotations_are_escaped_and_cut_between_characters(void **state)
{
    (void)state;
    assert_string_equal(quoted(LIST(string("it's\n\x01"), value_int(2))), "['it\\'s\\n\\u0001',2]");
    assert_string_equal(quoted(string("港港港港港港港港港港港港港港港港港港港港港港港港")),
                        "'港港港港港港港港港港港港港港港港港港港...");
    List *many = list_new(&test_arena, 1000);
    for (size_t at = 0; at < many->count; at++) {
        many->items[at] = value_int(7);
    }
    assert_int_equal(strlen(quoted(value_collection(VALUE_LIST, many))), 63);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_map_is_searched_by_equivalence),
        cmocka_unit_test(lists_sets_and_paths_have_members),
        cmocka_unit_test(a_copy_outlives_its_source),
        cmocka_unit_test(types_and_tokens_have_names),
        cmocka_unit_test(values_look_as_in_the_console),
        cmocka_unit_test(quotations_are_escaped_and_cut_between_characters),
    };
    return cmocka_run_group_tests(tests, NULL, support_release);
}
