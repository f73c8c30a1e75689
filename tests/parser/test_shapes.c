// Shapes, sizes and mangled text: what the plan cache and a server rely on.
#include "tests/parser/expect.h"

static bool shapes_are_equal(const Parsed *left, const Parsed *right)
{
    return left->shape_length == right->shape_length && memcmp(left->shape, right->shape, left->shape_length) == 0;
}

static void expect_shapes(const char *const (*pairs)[2], size_t count, bool equal)
{
    for (size_t at = 0; at < count; at++) {
        Compiled sides[2];
        for (size_t side = 0; side < 2; side++) {
            compile(&sides[side], pairs[at][side], strlen(pairs[at][side]));
            assert_true(sides[side].was_parsed);
        }
        if (shapes_are_equal(&sides[0].parsed, &sides[1].parsed) != equal) {
            fail_msg("%s and %s", pairs[at][0], pairs[at][1]);
        }
        compiled_release(&sides[0]);
        compiled_release(&sides[1]);
    }
}

static void lifted_literals_and_spelling_leave_the_shape_alone(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"g.V(1).has('a', 1)", "g.V('x', 'y').has(\"a\", P.eq('b'));"},
        {"g.V().is(within(1))", "g.V().is(within(1..100))"},
        {"g.V().hasId(1, 2)", "g.V().hasId(within(3))"},
        {"g.inject(1).constant(2)", "g.inject([3], 4).constant([a: 5])"},
        {"g.V().order().by(__.id(), Order.desc)", "g.V() // all\n.order().by(id(), desc)"},
        {"g.withSideEffect('a', 1).V().until(gt(1)).repeat(V())",
         "g.withSideEffect('a', []).V().until(gt(2)).repeat(V())"},
        {"g.V().choose(id).option(1, V())", "g.V().choose(T.id).option('a', V())"},
    };
    expect_shapes(pairs, COUNT_OF(pairs), true);
}

static void all_else_changes_the_shape(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"g.V()", "g.V(1)"},
        {"g.V([])", "g.V([1])"},
        {"g.V().has('a', 1)", "g.V().has('b', 1)"},
        {"g.V().has('a', gt(1))", "g.V().has('a', lt(1))"},
        {"g.V().hasId(1)", "g.V().hasId(1, 2)"},
        {"g.V().hasLabel('a')", "g.V().hasLabel('b')"},
        {"g.V().has(label, 'a')", "g.V().has(label, 'b')"},
        {"g.V().hasKey('a')", "g.V().hasKey(1)"},
        {"g.V().is(1)", "g.V().is(1, 2)"},
        {"g.V().constant(1)", "g.V().constant(1, 2)"},
        {"g.V().all(eq(1))", "g.V().all(1)"},
        {"g.V().limit(1)", "g.V().limit(2)"},
        {"g.V().where(eq('a'))", "g.V().where(eq('b'))"},
        {"g.V().out('ab', 'c')", "g.V().out('a', 'bc')"},
        {"g.V().map(out().in())", "g.V().map(out()).in()"},
        {"CREATE INDEX ON a", "CREATE INDEX ON a USING HASH"},
    };
    expect_shapes(pairs, COUNT_OF(pairs), false);
}

static void a_call_number_finds_its_place_in_another_statement_of_the_shape(void **state)
{
    (void)state;
    const char *cached = "g.V(1).map(out().fail())";
    const char *later = "g.V(1, 2, 3).map( __.out().fail())";
    Compiled first;
    Compiled second;
    assert_true(compile(&first, cached, strlen(cached)));
    assert_true(compile(&second, later, strlen(later)));
    const Node *node = first.statement.traversal.first->next->children->first->next;
    assert_string_equal(node->step_name, "fail");
    assert_int_equal(node->span.start, strstr(cached, "fail") - cached);
    assert_int_equal(second.parsed.call_spans[node->call_number].start, strstr(later, "fail") - later);
    compiled_release(&first);
    compiled_release(&second);
}

// The text is `head`, `count` times `open`, `middle`, `count` times `close`, and `tail`. In `open`, # is the count so
// far.
typedef struct Repeated {
    const char *head, *open, *middle, *close, *tail;
} Repeated;

static ErrorCode compile_repeated(const Repeated *repeated, size_t count)
{
    Buffer text = {0};
    buffer_append_string(&text, repeated->head);
    const char *mark = strchr(repeated->open, '#');
    for (size_t at = 0; at < count; at++) {
        if (mark) {
            buffer_printf(&text, "%.*s%zu", (int)(mark - repeated->open), repeated->open, at);
        }
        buffer_append_string(&text, mark ? mark + 1 : repeated->open);
    }
    buffer_append_string(&text, repeated->middle);
    for (size_t at = 0; repeated->close && at < count; at++) {
        buffer_append_string(&text, repeated->close);
    }
    buffer_append_string(&text, repeated->tail ? repeated->tail : "");
    Compiled compiled;
    compile(&compiled, text.bytes, text.length);
    compiled_release(&compiled);
    buffer_release(&text);
    return compiled.error.code;
}

// Anything quadratic would run into the test's time limit, and deep recursion into the end of the stack.
static void long_statements_are_built(void **state)
{
    (void)state;
    static const Repeated chains[] = {
        {"g.V()", ".out().has('a', #)", ""},
        {"g.V()", ".as('a#')", ""},
        {"g.V()", ".out().and().in().or()", ".out()"},
        {"g.V()", ".inject(#).out().or().in()", ""},
        {"g.V().order()", ".by('a#')", ""},
        {"g.V().project(", "'a#', ", "'b')"},
        {"g.V().where(eq('a')", ".or(eq('a#'))", ")"},
        {"g", ".withSideEffect('a#', 1)", ".V()"},
        {"g.inject({", "#, ", "0})"},
        {"g.inject([", "a#: 1, ", "b: 1])"},
    };
    for (size_t at = 0; at < COUNT_OF(chains); at++) {
        assert_int_equal(compile_repeated(&chains[at], 50000), ERROR_NONE);
    }
    assert_int_equal(compile_repeated(&(Repeated){"g.V([", "1,", "1])"}, 1000000), ERROR_NONE);
}

static void nesting_and_numbers_are_bounded(void **state)
{
    (void)state;
    static const Repeated nests[] = {
        {"g.V().map(", "not(", "out()", ")", ")"},
        {"g.V().where(", "where(", "as('a')", ")", ")"},
        {"g.V().is(", "not(", "eq(1)", ")", ")"},
        {"g.V().is(eq(1)", ".negate()", ")"},
        {"g.inject(", "[", "[]", "]", ")"},
        {"g.inject(", "{", "{}", "}", ")"},
        {"g.inject(1", "0", ")"},
    };
    for (size_t at = 0; at < COUNT_OF(nests); at++) {
        assert_int_equal(compile_repeated(&nests[at], MAXIMUM_NESTING - 2), ERROR_NONE);
        assert_int_equal(compile_repeated(&nests[at], 100000), ERROR_LIMIT);
    }
    assert_int_equal(compile_repeated(&nests[0], MAXIMUM_NESTING - 1), ERROR_LIMIT);
}

static const char *const originals[] = {
    "g.V(1, [2]).has('a', 'b', gt(1).and(lt(5))).hasId(1).hasKey('k').has(T.label, 'x').out('e').limit(2)",
    "g.withSideEffect('s', {1, 'a'}).inject([a: 1, (T.id): 0x1F], 1..3, 1.5e3f, 'q\\u00e9\\n').unfold().next()",
    "g.V().as('a').where(as('a').out().or().not(in().as('b'))).where('a', neq('b')).by('k').is(1).toList()",
    "g.V().emit(eq(1)).repeat('r', out().dedup().by(id)).until(loops().is(3)).path().from('a').by('k')",
    "g.V().choose(label).option('a', constant(1)).option(none, id()).choose(gt(1), V(1), E()).hasNext()",
    "g.E().group('g').by(label).by(count()).cap('g').order(local).by(values, desc).select(last, 'a', 'b')",
    "g.V().valueMap(true, 'a').with(WithOptions.tokens).math('_ + 1').is(typeOf(GType.INT)).all(regex('a'))",
    "g.union(V().and().inject(1), store('x').by('a')).branch(id()).option(is(1), tail(local, 1)) /* end */;",
    "CREATE INDEX ON name USING HASH",
};

static const char *const arguments[] = {"1",     "2",       "'a'",     "'b'",       "null",  "[]",    "[1]",  "[1, 2]",
                                        "1, 2",  "eq(1)",   "gt(2)",   "id",        "label", "local", "none", "true",
                                        "out()", "as('a')", "eq('a')", "within(1)", "desc",  "OUT"};
static const char *const debris[] = {"(",  ")",   "[",  "]",  "{", "}",  ",", ".", "..",   ":",    ";", "'",   "\"",
                                     "\\", "\\u", "/*", "//", "-", "0x", "e", "_", "\xff", "\xc3", "é", "__.", "P."};

static size_t random_below(uint64_t *seed, size_t bound)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (size_t)((*seed >> 32) * bound >> 32);
}

static void splice(Buffer *text, size_t at, size_t removed, const char *bytes, size_t length)
{
    buffer_reserve(text, length);
    memmove(text->bytes + at + length, text->bytes + at + removed, text->length - at - removed);
    memcpy(text->bytes + at, bytes, length);
    text->length += length - removed;
}

static void mangle(Buffer *text, uint64_t *seed)
{
    size_t at = random_below(seed, text->length + 1);
    size_t removed = random_below(seed, 4);
    removed = removed < text->length - at ? removed : text->length - at;
    const char *piece = debris[random_below(seed, COUNT_OF(debris))];
    const char *other = originals[random_below(seed, COUNT_OF(originals))];
    size_t start = random_below(seed, strlen(other));
    switch (random_below(seed, 5)) {
    case 0:
        splice(text, at, removed, piece, strlen(piece));
        break;
    case 1:
        splice(text, at, removed, &(char){(char)random_below(seed, 256)}, 1);
        break;
    case 2:
        splice(text, at, removed, other + start, random_below(seed, strlen(other) - start));
        break;
    case 3:
        splice(text, at, removed, "", 0);
        break;
    default:
        text->length = at;
    }
}

// Compiles the text and writes its outcome, after stage one's arena is gone: the plan may not point into it.
static void compile_and_check(const Buffer *text, Buffer *shape, Buffer *outcome)
{
    Compiled compiled;
    compile(&compiled, text->bytes, text->length);
    shape->length = outcome->length = 0;
    if (compiled.was_parsed) {
        buffer_append(shape, compiled.parsed.shape, compiled.parsed.shape_length);
    }
    arena_release(&compiled.first_arena);
    const Error *error = &compiled.error;
    if (compiled.was_built) {
        describe_statement(&compiled.statement, NULL, outcome);
    } else {
        assert_true(error->code == ERROR_SYNTAX || error->code == ERROR_UNSUPPORTED || error->code == ERROR_LIMIT);
        assert_true(error->span.length > 0 && error->span.start + error->span.length <= text->length);
        assert_int_equal(error->code == ERROR_UNSUPPORTED, strstr(error->message, "not supported") != NULL);
        buffer_append_string(outcome, "an error");
    }
    compiled_release(&compiled);
}

// Remembers the outcome of each shape, unless another shape takes its slot.
typedef struct Memory {
    struct {
        Buffer shape, outcome;
    } slots[4096];
    size_t repeats, plans;
} Memory;

static void check_against_memory(Memory *memory, Buffer *text)
{
    Buffer shape = {0};
    Buffer outcome = {0};
    compile_and_check(text, &shape, &outcome);
    memory->plans += strcmp(buffer_string(&outcome), "an error") != 0;
    size_t hash = 0;
    for (size_t at = 0; at < shape.length; at++) {
        hash = hash * 31 + (unsigned char)shape.bytes[at];
    }
    Buffer *old_shape = &memory->slots[hash % COUNT_OF(memory->slots)].shape;
    Buffer *old_outcome = &memory->slots[hash % COUNT_OF(memory->slots)].outcome;
    if (shape.length && shape.length == old_shape->length && memcmp(shape.bytes, old_shape->bytes, shape.length) == 0) {
        memory->repeats++;
        if (strcmp(outcome.bytes, old_outcome->bytes) != 0) {
            fail_msg("%s gives %s, but its shape gave %s", buffer_string(text), outcome.bytes, old_outcome->bytes);
        }
    }
    buffer_release(old_shape);
    buffer_release(old_outcome);
    *old_shape = shape;
    *old_outcome = outcome;
}

static void check_many(void (*generate)(Buffer *text, uint64_t *seed), size_t count)
{
    Memory *memory = memory_zeroed(1, sizeof *memory);
    Buffer text = {0};
    uint64_t seed = 20240309;
    for (size_t round = 0; round < count; round++) {
        text.length = 0;
        generate(&text, &seed);
        check_against_memory(memory, &text);
    }
    // Otherwise the texts were too wild to show anything.
    assert_true(memory->plans > count / 50 && memory->repeats > count / 50);
    for (size_t at = 0; at < COUNT_OF(memory->slots); at++) {
        buffer_release(&memory->slots[at].shape);
        buffer_release(&memory->slots[at].outcome);
    }
    memory_free(memory);
    buffer_release(&text);
}

static void generate_mangled(Buffer *text, uint64_t *seed)
{
    buffer_append_string(text, originals[random_below(seed, COUNT_OF(originals))]);
    for (size_t changes = 1 + random_below(seed, 3); changes > 0; changes--) {
        mangle(text, seed);
    }
}

// Any step with any arguments, after a step that modulators can follow.
static void generate_call(Buffer *text, uint64_t *seed)
{
    static const char *const starts[] = {"g", "g.V()", "g.V().branch(id())", "g.V().repeat(out())", "g.V().path()"};
    size_t step_count = 0;
    while (statement_step_name(step_count)) {
        step_count++;
    }
    const char *start = starts[random_below(seed, COUNT_OF(starts))];
    buffer_printf(text, "%s.%s(", start, statement_step_name(random_below(seed, step_count)));
    for (size_t left = random_below(seed, 4); left > 0; left--) {
        buffer_printf(text, "%s%s", arguments[random_below(seed, COUNT_OF(arguments))], left > 1 ? ", " : "");
    }
    buffer_append_string(text, random_below(seed, 4) ? ")" : ").V()");
}

static void mangled_text_gives_a_plan_or_an_error_with_a_place(void **state)
{
    (void)state;
    for (size_t at = 0; at < COUNT_OF(originals); at++) {
        assert_int_equal(compile_repeated(&(Repeated){originals[at], "", ""}, 0), ERROR_NONE);
    }
    check_many(generate_mangled, 20000);
}

static void equal_shapes_give_equal_trees(void **state)
{
    (void)state;
    check_many(generate_call, 40000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lifted_literals_and_spelling_leave_the_shape_alone),
        cmocka_unit_test(all_else_changes_the_shape),
        cmocka_unit_test(a_call_number_finds_its_place_in_another_statement_of_the_shape),
        cmocka_unit_test(long_statements_are_built),
        cmocka_unit_test(nesting_and_numbers_are_bounded),
        cmocka_unit_test(mangled_text_gives_a_plan_or_an_error_with_a_place),
        cmocka_unit_test(equal_shapes_give_equal_trees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
