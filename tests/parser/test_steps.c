// The nodes that each step and modulator gives.
#include "tests/parser/expect.h"

static void sources(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"g.V()", "VERTICES"},
        {"g.V(1, [2, {3}], null)", "VERTICES([1, 2, 3, null])"},
        {"g.V([])", "VERTICES"},
        {"g.E('a').V(1)", "EDGES(['a']) VERTICES([1])"},
        {"g.inject()", "INJECT([])"},
        {"g.inject([1, 2], 'a')", "INJECT([[1, 2], 'a'])"},
        {"g.union(V(), __.E())", "UNION(<VERTICES> <EDGES>)"},
        {"g.withSideEffect('a', 1).withSideEffect('b', [2]).withSideEffect('a', 3).V()",
         "seed a 3 seed b [2] VERTICES"},
        {"g.with('hint').with('evaluationTimeout', 500L).V()", "timeout=500 VERTICES"},
    };
    expect_plans(examples, COUNT_OF(examples));
}

static void blanks_comments_and_empty_statements(void **state)
{
    (void)state;
    static const Example examples[] = {
        {" g // the source\n . V ( /* all */ )\r\n\t.out() ; // done", "VERTICES ADJACENT(OUT)"},
        {"''", "INJECT([])"},
        {"", "INJECT([])"},
        {"// nothing", "INJECT([])"},
    };
    expect_plans(examples, COUNT_OF(examples));
}

static void indexes(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"CREATE INDEX ON name", "tree index on name"},
        {"create index on 'first name' using hash;", "hash index on first name"},
        {"Create Index On using Using Tree", "tree index on using"},
    };
    expect_plans(examples, COUNT_OF(examples));
}

static void adjacency(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"out().in('a', null).both('b')", "ADJACENT(OUT) ADJACENT(IN a NULL) ADJACENT(BOTH b)"},
        {"outE('a').inV().inE().outV()", "INCIDENT(OUT a) EDGE_END(IN) INCIDENT(IN) EDGE_END(OUT)"},
        {"bothE().otherV().bothE().bothV()", "INCIDENT(BOTH) OTHER_VERTEX INCIDENT(BOTH) EDGE_END(BOTH)"},
        {"to(IN, 'a').toE(Direction.from).toV(BOTH)", "ADJACENT(IN a) INCIDENT(OUT) EDGE_END(BOTH)"},
        {"out().with('hint', 1)", "ADJACENT(OUT)"},
    };
    expect_steps(examples, COUNT_OF(examples));
}

static void the_has_family(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"has('a').hasNot('b').has(null)", "HAS(HAS_KEY a) HAS(LACKS_KEY b) HAS(HAS_KEY)"},
        {"has('a', 1).has('b', gt(2))", "HAS(PROPERTY a eq(1)) HAS(PROPERTY b gt(2))"},
        {"has('person', 'a', null)", "HAS(LABEL_IN person PROPERTY a eq(null))"},
        {"hasLabel('a', null).has(label, 'b')", "HAS(LABEL_IN a NULL) HAS(LABEL_IN b)"},
        {"hasLabel(neq('a')).has(T.label, 1)", "HAS(LABEL neq('a')) HAS(LABEL eq(1))"},
        {"hasId(1).hasId([1], 2).hasId([])", "HAS(ID eq(1)) HAS(ID within([1, 2])) HAS(ID within([]))"},
        {"has(id, [1, 2]).hasId(eq([3])).hasId(gt(4))", "HAS(ID within([1, 2])) HAS(ID eq(3)) HAS(ID gt(4))"},
        {"hasKey('a', 'b').has(key, 'c')", "HAS(PROPERTY_KEY within(['a', 'b'])) HAS(PROPERTY_KEY eq('c'))"},
        {"hasValue([1]).hasValue(1, 2).has(value, lt(3))",
         "HAS(VALUE eq([1])) HAS(VALUE within([1, 2])) HAS(VALUE lt(3))"},
    };
    expect_steps(examples, COUNT_OF(examples));
}

static void filters(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"is(1).filter(gt(2)).filter(out())", "IS(eq(1)) IS(gt(2)) FILTER(<ADJACENT(OUT)>)"},
        {"all(gt(1)).any(gt(2)).none(gt(3))", "ALL(gt(1)) ANY(gt(2)) NONE(gt(3))"},
        {"and(id(), key()).or(not(not(id())))", "AND(<TOKEN(id)> <TOKEN(key)>) OR(<NOT(<NOT(<TOKEN(id)>)>)>)"},
        {"simplePath().from('a').by('k').to('b').cyclicPath()", "SIMPLE_PATH(from=a to=b by:k) CYCLIC_PATH"},
        {"discard().none().fail().fail('why')", "DISCARD DISCARD FAIL FAIL(name=why)"},
    };
    expect_steps(examples, COUNT_OF(examples));
}

static void infix_connectives(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"id().and().key().and().value()", "AND(<TOKEN(id)> <TOKEN(key)> <TOKEN(value)>)"},
        {"is(1).and().is(2).or().is(3).and().is(4)",
         "OR(<AND(<IS(eq(1))> <IS(eq(2))>)> <AND(<IS(eq(3))> <IS(eq(4))>)>)"},
        {"as('a').id().or().as('b').key().count()", "AS(name=a) OR(<TOKEN(id)> <AS(name=b) TOKEN(key) COUNT>)"},
        {"id().or().key().inject(1).value()", "OR(<TOKEN(id)> <TOKEN(key)>) INJECT([1]) TOKEN(value)"},
        {"id().inject(1).as('a').key().or()", "TOKEN(id) INJECT([1]) AS(name=a) OR(<TOKEN(key)> <DISCARD>)"},
        {"and().is(1)", "AND(<IDENTITY> <IS(eq(1))>)"},
        {"map(V().and().E())", "MAP(<AND(<VERTICES> <EDGES>)>)"},
        {"id().or().key().next(2)", "OR(<TOKEN(id)> <TOKEN(key)>) RANGE(0..2)"},
    };
    expect_steps(examples, COUNT_OF(examples));
}

static void where(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"where(neq('a'))", "WHERE(a neq('a'))"},
        {"where('a', gt('b').or(not(within('c')))).by('k')", "WHERE(name=a b c or(gt('b'), not(within(['c']))) by:k)"},
        {"where(id().as('a').key())", "FILTER(<TOKEN(id) AS(name=a) TOKEN(key)>)"},
        {"where(as('a').id().as('b'))", "WHERE_TRAVERSAL(from=a to=b <TOKEN(id)>)"},
        {"where(as('a'))", "WHERE_TRAVERSAL(from=a <>)"},
        {"where(order().as('b').by('k'))", "WHERE_TRAVERSAL(to=b <ORDER(by:k)>)"},
        {"where(as('a', 'b').id())", "FILTER(<AS(name=a) AS(name=b) TOKEN(id)>)"},
        {"where(not(as('a').id()))", "NOT(<WHERE_TRAVERSAL(from=a <TOKEN(id)>)>)"},
        {"where(and(key(), id().as('b')))", "AND(<TOKEN(key)> <WHERE_TRAVERSAL(to=b <TOKEN(id)>)>)"},
        {"where(as('a').or().id().as('b'))", "OR(<WHERE_TRAVERSAL(from=a <>)> <WHERE_TRAVERSAL(to=b <TOKEN(id)>)>)"},
        {"where(not(as('a')).id())", "FILTER(<NOT(<WHERE_TRAVERSAL(from=a <>)>) TOKEN(id)>)"},
        {"where(id().as('a').or().key())", "FILTER(<OR(<TOKEN(id) AS(name=a)> <TOKEN(key)>)>)"},
    };
    expect_steps(examples, COUNT_OF(examples));
}

static void maps(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"as('a', 'b', 'a').as('b').label()", "AS(name=a) AS(name=b) TOKEN(label)"},
        {"values('a', null).properties().element()", "VALUES(a NULL) PROPERTIES ELEMENT"},
        {"valueMap(true, 'a').by(unfold())", "VALUE_MAP(tokens=15 a by<UNFOLD>)"},
        {"valueMap().with(WithOptions.tokens)", "VALUE_MAP(tokens=15)"},
        {"valueMap().with(WithOptions.tokens, WithOptions.labels)", "VALUE_MAP(tokens=2)"},
        {"valueMap(true).with('~tinkerpop.valueMap.tokens', false)", "VALUE_MAP"},
        {"propertyMap('a').by().elementMap('b')", "PROPERTY_MAP(a by) ELEMENT_MAP(b)"},
        {"select(all, 'a', 'b').by('x').by(id)", "SELECT(all a b by:x by:T.id)"},
        {"select('a').by('x').by('y')", "SELECT(a by:y)"},
        {"select(id()).select(Pop.first, id()).by('x')",
         "SELECT_BY(mixed <TOKEN(id)>) SELECT_BY(first <TOKEN(id)> by:x)"},
        {"select(keys).select(Column.values)", "SELECT_KEYS SELECT_VALUES"},
        {"project('a', 'b').by(values).by(Column.keys)", "PROJECT(a b by:values by:keys)"},
        {"path().as('p').from('a').by()", "PATH(from=a by) AS(name=p)"},
        {"constant('a').constant(id).identity()", "CONSTANT('a') CONSTANT(T.id) IDENTITY"},
        {"math('_ + a').by('k').loops().loops('x')", "MATH(_ a by:k) LOOPS LOOPS(name=x)"},
    };
    expect_steps(examples, COUNT_OF(examples));
}

static void barriers(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"count().sum(local).min(Scope.global).max().mean(Scope.local).fold()",
         "COUNT SUM(local) MIN MAX MEAN(local) FOLD"},
        {"dedup('a', 'b').by(label).dedup(local, 'a')", "DEDUP(a b by:T.label) DEDUP(local)"},
        {"order().order(local).by(desc).by('a', asc).by(shuffle)", "ORDER(by) ORDER(local by:desc by:a by:shuffle)"},
        {"order().by(id, Order.desc).by(count(), decr)", "ORDER(by:T.id:desc by<COUNT>:desc)"},
        {"range(1, 3).limit(local, 2L).skip(4)", "RANGE(1..3) RANGE(local 0..2) RANGE(4..-1)"},
        {"limit(-1).range(-3, 2).range(-1, -5)", "RANGE(0..-1) RANGE(0..2) RANGE(0..0)"},
        {"tail().tail(local).tail(local, 3).tail(-2)", "TAIL(0..1) TAIL(local 0..1) TAIL(local 0..3) TAIL(0..0)"},
        {"group('x').by('a').by(count()).groupCount()", "GROUP(name=x by:a by<COUNT>) GROUP_COUNT"},
        {"aggregate('x').by('a').cap('x', 'y').barrier(10)", "AGGREGATE(name=x by:a) CAP(x y) BARRIER"},
        {"store('x').by('a').aggregate(local, 'y')", "LOCAL(<AGGREGATE(name=x by:a)>) LOCAL(<AGGREGATE(name=y)>)"},
    };
    expect_steps(examples, COUNT_OF(examples));
}

static void branches(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"union().coalesce(id(), key())", "UNION COALESCE(<TOKEN(id)> <TOKEN(key)>)"},
        {"union(id()).option(key())", "UNION(<TOKEN(id)> <TOKEN(key)>)"},
        {"optional(V()).local(V()).map(V())", "OPTIONAL(<VERTICES>) LOCAL(<VERTICES>) MAP(<VERTICES>)"},
        {"flatMap(V()).sideEffect(V())", "FLAT_MAP(<VERTICES>) SIDE_EFFECT(<VERTICES>)"},
        {"choose(id(), V()).choose(gt(1), V(), E())",
         "IF(<TOKEN(id)> <VERTICES> <>) IF(<IS(gt(1))> <VERTICES> <EDGES>)"},
        {"choose(label).option('a', V()).option(none, E())",
         "CHOOSE(<TOKEN(label)> match eq('a') <VERTICES> none <EDGES>)"},
        {"choose(values).option(Pick.unproductive, E())", "CHOOSE(<SELECT_VALUES> unproductive <EDGES>)"},
        {"branch(V()).option(is(1), E()).option(E())", "BRANCH(<VERTICES> test<IS(eq(1))> <EDGES> any <EDGES>)"},
    };
    expect_steps(examples, COUNT_OF(examples));
}

static void loops(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"repeat(E())", "REPEAT(<EDGES>)"},
        {"repeat('x', E()).times(2).emit()", "REPEAT(name=x <EDGES> until-after<> times=2 emit-after<>)"},
        {"emit(gt(1)).until(V()).repeat(E())", "REPEAT(<EDGES> until-before<VERTICES> emit-before<IS(gt(1))>)"},
        {"times(-1).repeat(E()).emit(V())", "REPEAT(<EDGES> until-before<> times=0 emit-after<VERTICES>)"},
        {"emit().as('a').repeat(E()).until(eq(1))", "REPEAT(<EDGES> until-after<IS(eq(1))> emit-before<>) AS(name=a)"},
        {"repeat(E()).emit().emit().repeat(V())", "REPEAT(<EDGES> emit-after<>) REPEAT(<VERTICES> emit-before<>)"},
        {"repeat(local(count()).count(local).group('x'))", "REPEAT(<LOCAL(<COUNT>) COUNT(local) GROUP(name=x)>)"},
    };
    expect_steps(examples, COUNT_OF(examples));
}

static void endings(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"g.V().toList()", "VERTICES"},
        {"g.V().toSet()", "VERTICES DEDUP"},
        {"g.V().toBulkSet()", "VERTICES BARRIER"},
        {"g.V().iterate()", "VERTICES DISCARD"},
        {"g.V().next(3)", "VERTICES RANGE(0..3)"},
        {"g.V().tryNext()", "VERTICES RANGE(0..1)"},
        {"g.V().next()", "VERTICES RANGE(0..1) FOLD COALESCE(<UNFOLD> "
                         "<FAIL(name=the traversal has no result for next() (NoSuchElementException))>)"},
        {"g.V().hasNext()", "VERTICES RANGE(0..1) FOLD COALESCE(<UNFOLD CONSTANT(true)> <CONSTANT(false)>)"},
        {"g.V().explain()", "explain VERTICES"},
        {"g.V().profile().next()", "profile VERTICES"},
    };
    expect_plans(examples, COUNT_OF(examples));
}

static void completion_lists_the_steps_that_run(void **state)
{
    (void)state;
    bool has_modulator = false;
    for (size_t at = 0; statement_step_name(at); at++) {
        has_modulator |= strcmp(statement_step_name(at), "by") == 0;
        Buffer text = {0};
        buffer_printf(&text, "g.V().%s()", statement_step_name(at));
        Compiled compiled;
        compile(&compiled, text.bytes, text.length);
        assert_true(compiled.was_parsed);
        assert_int_not_equal(compiled.error.code, ERROR_UNSUPPORTED);
        compiled_release(&compiled);
        buffer_release(&text);
    }
    assert_true(has_modulator);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sources),
        cmocka_unit_test(blanks_comments_and_empty_statements),
        cmocka_unit_test(indexes),
        cmocka_unit_test(adjacency),
        cmocka_unit_test(the_has_family),
        cmocka_unit_test(filters),
        cmocka_unit_test(infix_connectives),
        cmocka_unit_test(where),
        cmocka_unit_test(maps),
        cmocka_unit_test(barriers),
        cmocka_unit_test(branches),
        cmocka_unit_test(loops),
        cmocka_unit_test(endings),
        cmocka_unit_test(completion_lists_the_steps_that_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
