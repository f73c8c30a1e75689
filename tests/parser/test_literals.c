// Literals and predicates, as stage one reads them.
#include "tests/parser/expect.h"

#include <time.h>

static void integers_take_their_suffix_or_the_narrowest_of_int_long_and_big(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"0, -0, +5, 1_000, 1__0", "0, 0, 5, 1000, 10"},
        {"1b, 1B, 2s, 3i, 4L, 5n", "1b, 1b, 2s, 3, 4l, 5n"},
        {"-128b, 127b, -32768s", "-128b, 127b, -32768s"},
        {"2147483647, 2147483648, -2147483648, -2147483649", "2147483647, 2147483648l, -2147483648, -2147483649l"},
        {"9223372036854775807, -9223372036854775808", "9223372036854775807l, -9223372036854775808l"},
        {"9223372036854775808, -99999999999999999999", "9223372036854775808n, -99999999999999999999n"},
        {"0xff, -0XFFl, 0xffd, 0x7fb, 0xb, 0x1bl", "255, -255l, 4093, 127b, 11, 27l"},
        {"0x1_0000_0000_0000_0000, 0xffn", "18446744073709551616n, 255n"},
        {"017, 0_17, -017s, 02000000000000000000000", "15, 15, -15s, 18446744073709551616n"},
    };
    expect_plans_in("g.inject(%s)", "INJECT([%s])", examples, COUNT_OF(examples));
}

static void reals(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"1.5, 1.5d, 1.5F, 2d, 2f, 09.5", "1.5, 1.5, 1.5f, 2.0, 2.0f, 9.5"},
        {"1e3, 1.5E-2, -1e+2f, 1_0.2_5", "1000.0, 0.015, -100.0f, 10.25"},
        {"1.50m, 1M, -0.1m", "1.50m, 1m, -0.1m"},
        {"NaN, Infinity, -Infinity, +Infinity, 1e999", "NaN, Infinity, -Infinity, Infinity, Infinity"},
    };
    expect_plans_in("g.inject(%s)", "INJECT([%s])", examples, COUNT_OF(examples));
}

static void strings(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"'', \"\", 'a\"b', \"a'b\"", "'', '', 'a\"b', 'a'b'"},
        {"'\\b\\t\\n\\f\\r\\\"\\'\\\\'", "'\b\t\n\f\r\"'\\'"},
        {"'\\101\\7\\477\\351'", "'A\a'7é'"},
        {"'\\u00e9\\uuu20AC\\ud83d\\ude00 é'", "'é€😀 é'"},
        {"'a\nb', 'a\\\nb'", "'a\nb', 'a\nb'"},
        {"'// no /* comment'", "'// no /* comment'"},
    };
    expect_plans_in("g.inject(%s)", "INJECT([%s])", examples, COUNT_OF(examples));
}

static void keywords_and_tokens(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"true, false, null", "true, false, null"},
        {"id, T.label, key, T . value", "T.id, T.label, T.key, T.value"},
        {"OUT, Direction.BOTH, from, Direction.to", "Direction.OUT, Direction.BOTH, Direction.OUT, Direction.IN"},
        {"onCreate, Merge.inV", "Merge.onCreate, Merge.inV"},
    };
    expect_plans_in("g.inject(%s)", "INJECT([%s])", examples, COUNT_OF(examples));
}

static void collections(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"[], {}, [:]", "[], {}, [:]"},
        {"[1, [2, 'a'], {null}, id, 5, 6]", "[1, [2, 'a'], {null}, T.id, 5, 6]"},
        {"{2, 1, 2, 1l, 'a', 'a'}", "{2, 1, 1l, 'a'}"},
        {"[a: 1, 'b': 2, a: 3, größe: 4]", "['a':3, 'b':2, 'größe':4]"},
        {"[id: 1, (id): 2, T.label: 3, (OUT): 4]", "['id':1, T.id:2, T.label:3, Direction.OUT:4]"},
        {"[true: 1, null: 2, g: 3, NaN: 4, -1: 5, (2.5): 6]", "['true':1, 'null':2, 'g':3, NaN:4, -1:5, 2.5:6]"},
        {"[[1]: 2, {3}: 4, [a: 5]: [b: 6]]", "[[1]:2, {3}:4, ['a':5]:['b':6]]"},
    };
    expect_plans_in("g.inject(%s)", "INJECT([%s])", examples, COUNT_OF(examples));
}

static void ranges(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"1..3, 1..-1, 2..2", "[1, 2, 3], [1, 0, -1], [2]"},
        {"'xa'..'xc', 'é'..'ç', ''..''", "['xa', 'xb', 'xc'], ['é', 'è', 'ç'], []"},
        {"2147483646..2147483647", "[2147483646, 2147483647]"},
    };
    expect_plans_in("g.inject(%s)", "INJECT([%s])", examples, COUNT_OF(examples));
}

static void dates_and_uuids(void **state)
{
    (void)state;
    const char *text = "g.inject(datetime('1970-01-02T01:00:00+01:00'), DateTime(),"
                       "UUID('00000000-0000-0001-0000-000000000002'), UUID(), UUID())";
    Compiled compiled;
    assert_true(compile(&compiled, text, strlen(text)));
    const Value *items = compiled.parsed.parameters[0].value.list->items;
    assert_int_equal(items[0].date->seconds, 86400);
    assert_int_equal(items[0].date->offset_seconds, 3600);
    assert_in_range(items[1].date->seconds, time(NULL) - 600, time(NULL) + 600);
    assert_true(items[2].uuid->high == 1 && items[2].uuid->low == 2);
    assert_int_equal(items[3].uuid->high >> 12 & 0xF, 4);
    assert_memory_not_equal(items[3].uuid, items[4].uuid, sizeof(Uuid));
    compiled_release(&compiled);
}

static void a_zero_byte_is_data_only_in_a_string(void **state)
{
    (void)state;
    static const char inside[] = "g.inject('a\0b')";
    static const char outside[] = "g.V()\0.out()";
    Compiled compiled;
    assert_true(compile(&compiled, inside, sizeof inside - 1));
    assert_int_equal(compiled.parsed.parameters[0].value.list->items[0].text->length, 3);
    compiled_release(&compiled);
    assert_false(compile(&compiled, outside, sizeof outside - 1));
    assert_int_equal(compiled.error.span.start, 5);
    compiled_release(&compiled);
}

static void predicates(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"P.neq(null)", "neq(null)"},
        {"[1, 2]", "eq([1, 2])"},
        {"between(1, 5)", "and(gte(1), lt(5))"},
        {"inside(1, 5)", "and(gt(1), lt(5))"},
        {"P.outside(1, 5)", "or(lt(1), gt(5))"},
        {"within()", "within([])"},
        {"within(1, [2])", "within([1, [2]])"},
        {"without({1, 2})", "without([1, 2])"},
        {"within(1..3)", "within([1, 2, 3])"},
        {"TextP.notStartingWith('a').or(regex('b+'))", "or(notStartingWith('a'), regex('b+'))"},
        {"gt(1).or(lt(0)).and(neq(5)).negate()", "not(and(or(gt(1), lt(0)), neq(5)))"},
        {"eq(1).or(eq(2)).or(eq(3)).or(eq(4))", "or(or(eq(1), eq(2)), or(eq(3), eq(4)))"},
        {"not(not(P.lte(1))).and(P.not(gte(2)))", "and(not(not(lte(1))), not(gte(2)))"},
    };
    expect_plans_in("g.V().is(%s)", "VERTICES IS(%s)", examples, COUNT_OF(examples));
}

static uint64_t type_mask(const char *type)
{
    Buffer text = {0};
    buffer_printf(&text, "g.V().is(typeOf(%s))", type);
    Compiled compiled;
    assert_true(compile(&compiled, text.bytes, text.length));
    uint64_t mask = compiled.parsed.parameters[0].predicate->operand.bits;
    compiled_release(&compiled);
    buffer_release(&text);
    return mask;
}

static void types_in_every_spelling(void **state)
{
    (void)state;
    assert_int_equal(type_mask("GType.BIGINT"), 1U << VALUE_BIG_INTEGER);
    assert_int_equal(type_mask("GType.bigInt"), 1U << VALUE_BIG_INTEGER);
    assert_int_equal(type_mask("'Integer'"), 1U << VALUE_INT);
    assert_int_equal(type_mask("STRING"), 1U << VALUE_STRING);
    assert_int_equal(type_mask("list"), 1U << VALUE_LIST);
    assert_int_equal(type_mask("datetime"), 1U << VALUE_DATE);
    assert_int_equal(type_mask("UUID"), 1U << VALUE_UUID);
    assert_int_equal(type_mask("null"), 1U << VALUE_NULL);
    assert_int_equal(type_mask("GType.PROPERTY"), 1U << VALUE_PROPERTY | 1U << VALUE_VERTEX_PROPERTY);
    assert_int_equal(type_mask("GType.TREE"), 0);
    for (ValueType type = VALUE_ABSENT; type <= VALUE_INTERNAL; type++) {
        assert_int_equal(type_mask("GType.NUMBER") >> type & 1, type_is_number(type));
    }
}

static void malformed_literals(void **state)
{
    (void)state;
    static const Mistake mistakes[] = {
        {"g.inject(128b)", "128b", "out of range"},
        {"g.inject(9223372036854775808L)", "9223372036854775808L", "out of range"},
        {"g.inject(08)", "08", "octal"},
        {"g.inject(1x)", "1x", "not a number", "may end in"},
        {"g.inject(1.5l)", "1.5l", "not a number"},
        {"g.inject(1_)", "1_", "not a number"},
        {"g.inject(0x)", "0x", "not a number"},
        {"g.inject(- 1)", "-", "unexpected character"},
        {"g.inject('a)", "'a)", "never closed"},
        {"g.inject('a\\", "'a\\", "never closed"},
        {"g.inject('\\d')", "\\d", "escape", "twice"},
        {"g.inject('\\u12')", "\\u12", "not a Unicode character"},
        {"g.inject('\\ud83d')", "\\ud83d", "not a Unicode character", "pairs"},
        {"g.inject('\xff')", "\xff", "UTF-8"},
        {"g.\xc3", "\xc3", "UTF-8"},
        {"g.inject(“a”)", "“", "U+201C", "straight quotes"},
        {"g.inject([1, 2)", ")", "expected ']'"},
        {"g.inject([a: 1, 2])", "]", "expected ':'"},
        {"g.inject([(1)])", "]", "expected ':'"},
        {"g.inject([gt(1)])", "gt(1)", "expected a value"},
        {"g.inject([desc])", "desc", "found Order.desc"},
        {"g.inject(1..'a')", "1..'a'", "a range runs between"},
        {"g.inject('ab'..'cb')", "'ab'..'cb'", "last character"},
        {"g.inject(datetime('soon'))", "'soon'", "not a date"},
        {"g.inject(UUID('x'))", "'x'", "not a UUID"},
        {"g.inject(UUID(1))", "1", "expected a string"},
    };
    expect_errors(ERROR_SYNTAX, mistakes, COUNT_OF(mistakes));
}

static void malformed_predicates(void **state)
{
    (void)state;
    static const Mistake mistakes[] = {
        {"g.V().is(gt())", "gt", "takes one value"},
        {"g.V().is(between(1))", "between", "takes two values"},
        {"g.V().is(containing(1))", "containing", "takes one string"},
        {"g.V().is(regex('('))", "regex", ""},
        {"g.V().is(gt(1).xor(lt(2)))", "xor", "and(), or() or negate()"},
        {"g.V().is(gt(1).and(out()))", "out", "not a predicate"},
        {"g.V().is(typeOf('Intger'))", "'Intger'", "not a registered type", "'Integer'"},
        {"g.V().is(typeOf(1))", "1", "takes a type"},
    };
    expect_errors(ERROR_SYNTAX, mistakes, COUNT_OF(mistakes));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integers_take_their_suffix_or_the_narrowest_of_int_long_and_big),
        cmocka_unit_test(reals),
        cmocka_unit_test(strings),
        cmocka_unit_test(keywords_and_tokens),
        cmocka_unit_test(collections),
        cmocka_unit_test(ranges),
        cmocka_unit_test(dates_and_uuids),
        cmocka_unit_test(a_zero_byte_is_data_only_in_a_string),
        cmocka_unit_test(predicates),
        cmocka_unit_test(types_in_every_spelling),
        cmocka_unit_test(malformed_literals),
        cmocka_unit_test(malformed_predicates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
