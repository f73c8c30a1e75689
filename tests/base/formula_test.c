// The expressions of math().
#include "tests/base/support.h"

#include "base/formula.h"

#include <math.h>

static Error error;

static const Formula *compile(const char *expression)
{
    return formula_compile(&test_arena, string(expression).text, &error);
}

// Every variable is 2.
static bool evaluate(const char *expression, double *result)
{
    const Formula *formula = compile(expression);
    const double two = 2;
    return formula && formula_evaluate(formula, (const double *[]){&two, &two}, 1, result, &error);
}

static const char *nested(const char *opening, int depth)
{
    Buffer *out = empty_buffer();
    for (int level = 0; level < depth; level++) {
        buffer_append_string(out, opening);
    }
    buffer_append_char(out, '_');
    for (int level = 0; level < depth; level++) {
        buffer_append_char(out, ')');
    }
    return buffer_string(out);
}

static void expressions_give_what_tinkerpop_gives(void **state)
{
    (void)state;
    static const struct {
        const char *expression;
        double expected;
    } cases[] = {
        {"1 + _ * 3 - 4 / 8", 6.5},
        {"8 / _ / 2", 2},
        {"-7 % _", -1},
        {"-_^2", -4},
        {"2^-_*3", 0.75},
        {"2^3^_", 512},
        {"--_", 2},
        {"+_", 2},
        {" {1 + _} * [2] ", 6},
        {".5 + 5. + 1e3 + 1E-1", 1005.6},
        {"sin _ + 1", 0.1411200080598672},
        {"sin(_) + 1", 1.9092974268256817},
        {"(sin _) + 1", 1.9092974268256817},
        {"2*sin _+1", 0.2822400161197344},
        {"sin(_)^2", 0.826821810431806},
        {"sin cos(_)+1", 0.5512428879142479},
        {"π + φ", 4.759626642329793},
        {"log2(_) + log10(100) + log(exp(1))", 4},
        {"signum(-_) + signum(sqrt(-1))", -1},
        {"ceil(0.5) + floor(1.5) + abs(-_) + cbrt(8)", 6},
        {"pi * sine", 4},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        double result = NAN;
        if (!evaluate(cases[at].expression, &result) || !(fabs(result - cases[at].expected) < 1e-12)) {
            fail_msg("%s gave %g", cases[at].expression, result);
        }
    }
}

static void variables_are_listed_once_in_order_of_use(void **state)
{
    (void)state;
    const Formula *formula = compile("b + cos(_) * b - a_1 + 1e3");
    assert_int_equal(formula_variable_count(formula), 3);
    assert_true(text_is(formula_variable(formula, 0), "b"));
    assert_true(text_is(formula_variable(formula, 1), "_"));
    assert_true(text_is(formula_variable(formula, 2), "a_1"));
}

static void a_batch_may_overwrite_its_input(void **state)
{
    (void)state;
    double first[1000];
    double second[1000];
    for (int row = 0; row < 1000; row++) {
        first[row] = row;
        second[row] = row + 1;
    }
    assert_true(formula_evaluate(compile("a * b - a"), (const double *[]){first, second}, 1000, first, &error));
    for (int row = 0; row < 1000; row++) {
        assert_true(first[row] == row * row);
    }
}

static void division_by_zero_fails(void **state)
{
    (void)state;
    double result = 0;
    assert_false(evaluate("1 / (_ - 2)", &result));
    assert_int_equal(error.code, ERROR_EVALUATION);
    assert_false(evaluate("_ % 0", &result));
}

static void malformed_expressions_are_explained(void **state)
{
    (void)state;
    static const char *const expressions[] = {"",   " ", "(1", "1)",    "1 2", "1 +",  "* 2", "sin",
                                              "()", ".", "1e", "1.2.3", "a b", "2(3)", "1,2", "é"};
    for (size_t at = 0; at < COUNT_OF(expressions); at++) {
        assert_null(compile(expressions[at]));
        assert_int_equal(error.code, ERROR_SYNTAX);
    }
    assert_null(compile("2_"));
    assert_string_equal(error.message, "the math() expression '2_' needs an operator before '_'");
    assert_string_equal(error.hint, "write * to multiply");
    assert_null(compile("sqtr(_)"));
    assert_string_equal(error.hint, "did you mean 'sqrt'?");
}

static void nesting_is_bounded(void **state)
{
    (void)state;
    double result = 0;
    assert_true(evaluate(nested("1+1*(", 511), &result));
    assert_true(result == 513);
    assert_null(compile(nested("(", 100000)));
    assert_int_equal(error.code, ERROR_LIMIT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(expressions_give_what_tinkerpop_gives),
        cmocka_unit_test(variables_are_listed_once_in_order_of_use),
        cmocka_unit_test(a_batch_may_overwrite_its_input),
        cmocka_unit_test(division_by_zero_fails),
        cmocka_unit_test(malformed_expressions_are_explained),
        cmocka_unit_test(nesting_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, support_release);
}
