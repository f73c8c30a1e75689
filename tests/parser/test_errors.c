// What is refused, with which words, and at which place.
#include "tests/parser/expect.h"

static void near_names_are_suggested(void **state)
{
    (void)state;
    static const Mistake mistakes[] = {
        {"g.V().hasLable('a')", "hasLable", "not a Gremlin step", "hasLabel()"},
        {"g.v()", "v", "not a Gremlin step", "V()"},
        {"g.V().where(__.otu())", "otu", "not a Gremlin step", "out()"},
        {"g.V().has('a', withn(1))", "withn", "step or predicate", "within()"},
        {"g.V().has('a', P.betwen(1, 2))", "betwen", "not a predicate", "between()"},
        {"g.V().order().by(dsec)", "dsec", "not a name", "desc"},
        {"g.V().order().by(Order.dsec)", "dsec", "Order has no member dsec", "Order.desc"},
        {"g.V().order().by(Ordr.desc)", "Ordr", "not a name", "Order"},
        {"g.V().has('name', Wilhelmina)", "Wilhelmina", "not a name", "quotes"},
        {"g.V().map(count)", "count", "not a name", "count()"},
        {"g.V().gt(1)", "gt", "not a Gremlin step", "is(gt(...))"},
        {"CRAETE INDEX ON a", "CRAETE", "expected g or a command", "CREATE"},
    };
    expect_errors(ERROR_SYNTAX, mistakes, COUNT_OF(mistakes));
}

static void malformed_statements(void **state)
{
    (void)state;
    static const Mistake mistakes[] = {
        {"g", "g", "the statement ends"},
        {"g.V(", "(", "the statement ends"},
        {"g.V().", ".", "expected a step"},
        {"g.V().out", "out", "expected '('"},
        {"g.V(1,)", ")", "expected an argument"},
        {"g.V(1 2)", "2", "expected ')', but found 2"},
        {"g.V())", ")", "the end of the statement"},
        {"g.V(); g.E()", "g", "the end of the statement"},
        {"g.V() /* open", "/", "never closed"},
        {"V().out()", "V", "expected g or a command", "starts with g"},
        {"g.V().filter{it.get()}", "{", "lambda"},
        {"CREATE INDEX name", "name", "expected ON"},
        {"CREATE INDEX ON 5", "5", "a property key"},
        {"CREATE INDEX ON a USING BITMAP", "BITMAP", "HASH or TREE"},
    };
    expect_errors(ERROR_SYNTAX, mistakes, COUNT_OF(mistakes));
}

static void calls_out_of_place(void **state)
{
    (void)state;
    static const Mistake mistakes[] = {
        {"g.out()", "out", "cannot start with out()"},
        {"g.withSideEffect('a', 1)", "withSideEffect", "cannot start with"},
        {"g.V().withSideEffect('a', 1)", "withSideEffect", "between g and the first step"},
        {"g.V().toList().count()", "count", "cannot follow toList()"},
        {"g.V().map(out().next())", "next", "can only end a statement"},
        {"g.V().map(by('a'))", "by", "must follow a step"},
    };
    expect_errors(ERROR_SYNTAX, mistakes, COUNT_OF(mistakes));
}

static void wrong_arguments(void **state)
{
    (void)state;
    static const Mistake mistakes[] = {
        {"g.V().limit()", "limit", "needs an argument", "limit([Scope], integer)"},
        {"g.V().range(1)", "range", "needs another argument"},
        {"g.V().limit(1.5)", "1.5", "cannot take this argument"},
        {"g.V().out('a', 1)", "1", "cannot take this argument", "out(string...)"},
        {"g.V().hasKey('a', 1)", "1", "cannot take this argument"},
        {"g.V().has('a', 'b', 1, 2)", "2", "cannot take this argument"},
        {"g.V().is(desc)", "desc", "cannot take this argument"},
        {"g.V().range(2, 1)", "range", "Not a legal range: [2, 1]"},
        {"g.V().limit(local, -2)", "limit", "Not a legal range: [0, -2]"},
        {"g.V().project('a', 'b', \"a\")", "\"a\"", "keys must be unique"},
        {"g.V().math('1 +')", "'1 +'", ""},
        {"g.V().where(gt(30))", "gt(30)", "must be labels", "is()"},
        {"g.V().where(out().as('a', 'b'))", "as", "can only have one label"},
        {"g.with('evaluationTimeout', 'soon').V()", "'soon'", "milliseconds"},
    };
    expect_errors(ERROR_SYNTAX, mistakes, COUNT_OF(mistakes));
}

static void wrong_modulators(void **state)
{
    (void)state;
    static const Mistake mistakes[] = {
        {"g.V().out().by('a')", "by", "cannot follow this out()"},
        {"g.V().dedup(local).by('a')", "by", "cannot follow"},
        {"g.V().select(keys).by('a')", "by", "cannot follow"},
        {"g.V().where(out()).by('a')", "by", "cannot follow"},
        {"g.V().dedup().by('a').by('b')", "by", "Dedup step can only have one by modulator"},
        {"g.V().aggregate('x').by('a').by('b')", "by", "Aggregate step can only have one by modulator"},
        {"g.V().groupCount('x').by('a').by('b')", "by", "GroupCount step can only have one by modulator"},
        {"g.V().valueMap().by().by()", "by", "valueMap()/propertyMap() step can only have one by modulator"},
        {"g.V().group().by().by().by()", "by", "have already been set"},
        {"g.V().path().by('a', desc)", "desc", "order()"},
        {"g.V().out().from('a')", "from", "cannot follow"},
        {"g.V().path().to(out())", "out()", "takes a label"},
        {"g.V().count().with('a')", "with", "cannot follow"},
        {"g.V().valueMap().with(WithOptions.tokens, 'a')", "'a'", "requires Integer"},
        {"g.V().out().option(1, out())", "option", "cannot follow"},
        {"g.V().choose(id()).option(any, out())", "option", "any-option"},
        {"g.V().choose(id()).option(is(1), out())", "is(1)", "Traversal is not allowed as a Pick token"},
    };
    expect_errors(ERROR_SYNTAX, mistakes, COUNT_OF(mistakes));
}

static void wrong_loops(void **state)
{
    (void)state;
    static const Mistake mistakes[] = {
        {"g.V().emit()", "emit", "The repeat()-traversal was not defined"},
        {"g.V().until(out()).out().repeat(out())", "until", "The repeat()-traversal was not defined"},
        {"g.V().repeat(out()).until(out()).times(2)", "times", "The repeat()-traversal was not defined"},
        {"g.V().repeat(union(inject(1)))", "inject", "The parent of inject()-step can not be repeat()-step"},
        {"g.V().repeat(out().count())", "count", "reducing/supplying barrier"},
    };
    expect_errors(ERROR_SYNTAX, mistakes, COUNT_OF(mistakes));
}

static void valid_gremlin_that_is_not_built(void **state)
{
    (void)state;
    static const Mistake mistakes[] = {
        {"g.addV('a')", "addV", "addV() is not supported yet"},
        {"g.V().where(__.sample(1))", "sample", "sample() is not supported yet"},
        {"g.withStrategies(new ReadOnlyStrategy()).V()", "withStrategies", "withStrategies() is not supported yet"},
        {"g.tx().commit()", "tx", "tx() is not supported yet"},
        {"g.V().fold(0, sum)", "fold", "fold() is not supported yet"},
        {"g.V().barrier(normSack)", "barrier", "barrier() is not supported yet"},
        {"g.withSideEffect('a', [], addAll).V()", "withSideEffect", "withSideEffect() is not supported yet"},
        {"g.with('materializeProperties', 'tokens').V()", "with", "with() is not supported yet"},
        {"g.V().has('a', out())", "has", "has() is not supported yet"},
        {"g.V().project('a', null)", "project", "project() is not supported yet"},
        {"g.inject(Pick.any)", "inject", "inject() is not supported yet"},
        {"g.inject([GType.INT])", "GType.INT", "as a value"},
        {"g.inject([a: single(1)])", "single", "single() is not supported yet"},
        {"g.V().is(within(out()))", "out()", "as a value"},
        {"g.V(g.V().next())", "g", "starts with g"},
        {"g.V().profile('a')", "profile", "profile() is not supported yet"},
        {"g.V().profile().count()", "count", "profile() is not supported yet"},
        {"g.V().map(profile())", "profile", "profile() is not supported yet"},
        {"v = g.V(1).next()", "v", "assignment"},
        {"begin read only", "begin", "BEGIN is not supported yet"},
        {"CREATE UNIQUE INDEX ON a", "UNIQUE", "CREATE UNIQUE is not supported yet"},
    };
    expect_errors(ERROR_UNSUPPORTED, mistakes, COUNT_OF(mistakes));
}

static void wide_ranges(void **state)
{
    (void)state;
    static const Mistake mistakes[] = {
        {"g.inject(0..1000001)", "0..1000001", "too wide"},
        {"g.inject(2147483647..-2147483648)", "2147483647..-2147483648", "too wide"},
        {"g.inject(1..999999, 1..999999, 1..999999, 1..999999, 2..999999)", "2..999999", "too wide"},
    };
    expect_errors(ERROR_LIMIT, mistakes, COUNT_OF(mistakes));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(near_names_are_suggested),
        cmocka_unit_test(malformed_statements),
        cmocka_unit_test(calls_out_of_place),
        cmocka_unit_test(wrong_arguments),
        cmocka_unit_test(wrong_modulators),
        cmocka_unit_test(wrong_loops),
        cmocka_unit_test(valid_gremlin_that_is_not_built),
        cmocka_unit_test(wide_ranges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
