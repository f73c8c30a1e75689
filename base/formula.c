// Compiles the expressions of math(), in the grammar of exp4j as TinkerPop configures it.
//
//     sum     = product {("+" | "-") product}
//     product = signed {("*" | "/" | "%") signed}
//     signed  = ("+" | "-") signed | operand ["^" signed]
//     operand = number | constant | variable | bracketed | function bracketed | function sum
//
// So a function without brackets takes all that follows: `sin _ + 1` is sin(_ + 1). Multiplication is never implied,
// and every plain name that is not a function is a variable, `pi` and `e` included.
#include "base/formula_program.h"

#include "base/digits.h"
#include "base/display.h"
#include "base/suggest.h"

#include <math.h>

// Each level leaves at most three numbers waiting, so the stack cannot overflow.
enum { DEEPEST_NESTING = FORMULA_STACK_SIZE / 4, MOST_VARIABLES = 1000 };

typedef struct Compiler {
    Arena *arena;
    const Text *expression;
    const char *at, *end;
    Formula *formula;
    size_t stack_height, nesting;
    Error *error;
} Compiler;

static double signum(double number)
{
    return (number > 0) - (number < 0);
}

// The quotient rounds differently from log2(), and it is what TinkerPop gives.
static double binary_logarithm(double number)
{
    return log(number) / M_LN2;
}

static const struct {
    const char *name;
    MathFunction function;
} functions[] = {
    {"abs", fabs},
    {"acos", acos},
    {"asin", asin},
    {"atan", atan},
    {"cbrt", cbrt},
    {"ceil", ceil},
    {"cos", cos},
    {"cosh", cosh},
    {"exp", exp},
    {"floor", floor},
    {"log", log},
    {"log10", log10},
    {"log2", binary_logarithm},
    {"signum", signum},
    {"sin", sin},
    {"sinh", sinh},
    {"sqrt", sqrt},
    {"tan", tan},
    {"tanh", tanh},
};

static const struct {
    const char *name;
    double value;
} constants[] = {{"π", M_PI}, {"φ", 1.61803398874}};

static bool compile_sum(Compiler *compiler);

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static bool starts_name(char character)
{
    return character == '_' || ((character | 0x20) >= 'a' && (character | 0x20) <= 'z');
}

static bool opens_bracket(char character)
{
    return character == '(' || character == '[' || character == '{';
}

// The next character that is not a space, or zero at the end.
static char peek(Compiler *compiler)
{
    while (compiler->at < compiler->end && (*compiler->at == ' ' || (*compiler->at >= '\t' && *compiler->at <= '\r'))) {
        compiler->at++;
    }
    return compiler->at < compiler->end ? *compiler->at : '\0';
}

static bool take(Compiler *compiler, char character)
{
    bool found = peek(compiler) == character;
    compiler->at += found;
    return found;
}

static bool expected(Compiler *compiler, const char *what)
{
    char next = peek(compiler);
    Buffer message = {0};
    value_quote(NULL, value_string(compiler->expression), &message);
    buffer_printf(&message, " needs %s ", what);
    if (compiler->at == compiler->end) {
        buffer_append_string(&message, "at its end");
    } else {
        buffer_append_string(&message, "before ");
        const Text *rest = text_new(compiler->arena, compiler->at, (size_t)(compiler->end - compiler->at));
        value_quote(NULL, value_string(rest), &message);
    }
    error_set(compiler->error, ERROR_SYNTAX, "the math() expression %s", buffer_string(&message));
    buffer_release(&message);
    if (starts_name(next) || opens_bracket(next)) {
        error_hint(compiler->error, "write * to multiply");
    }
    return false;
}

static bool emit(Compiler *compiler, Instruction instruction)
{
    Formula *formula = compiler->formula;
    formula->instructions =
        arena_extend(compiler->arena, formula->instructions, formula->instruction_count, sizeof instruction);
    formula->instructions[formula->instruction_count++] = instruction;
    if (instruction.operation >= OPERATION_ADD) {
        compiler->stack_height--;
    } else if (instruction.operation <= OPERATION_VARIABLE && ++compiler->stack_height > formula->stack_depth) {
        formula->stack_depth = compiler->stack_height;
    }
    return true;
}

static size_t skip_digits(Compiler *compiler)
{
    const char *start = compiler->at;
    while (compiler->at < compiler->end && is_digit(*compiler->at)) {
        compiler->at++;
    }
    return (size_t)(compiler->at - start);
}

// Unlike take(), this allows no space before the character.
static bool skip_either(Compiler *compiler, char one, char other)
{
    bool found = compiler->at < compiler->end && (*compiler->at == one || *compiler->at == other);
    compiler->at += found;
    return found;
}

static bool compile_number(Compiler *compiler)
{
    const char *start = compiler->at;
    size_t digits = skip_digits(compiler);
    if (skip_either(compiler, '.', '.')) {
        digits += skip_digits(compiler);
    }
    if (digits && skip_either(compiler, 'e', 'E')) {
        skip_either(compiler, '+', '-');
        digits = skip_digits(compiler);
    }
    if (!digits) {
        return expected(compiler, "a digit");
    }
    double number = digits_parse(start, (size_t)(compiler->at - start));
    return emit(compiler, (Instruction){OPERATION_CONSTANT, .constant = number});
}

// As in exp4j, any kind of bracket closes any other.
static bool compile_bracketed(Compiler *compiler)
{
    compiler->at++;
    return compile_sum(compiler) && (take(compiler, ')') || take(compiler, ']') || take(compiler, '}') ||
                                     expected(compiler, "an operator or a closing bracket"));
}

static bool compile_variable(Compiler *compiler, const Text *name)
{
    Formula *formula = compiler->formula;
    size_t index = 0;
    while (index < formula->variable_count && !text_equal(formula->variables[index], name)) {
        index++;
    }
    if (index == MOST_VARIABLES) {
        return error_set(compiler->error, ERROR_LIMIT, "a math() expression has more than %d variables",
                         MOST_VARIABLES);
    }
    if (index == formula->variable_count) {
        formula->variables = arena_extend(compiler->arena, formula->variables, index, sizeof(const Text *));
        formula->variables[formula->variable_count++] = name;
    }
    return emit(compiler, (Instruction){OPERATION_VARIABLE, .variable = index});
}

static bool refuse_function(Compiler *compiler, const Text *name)
{
    Suggestion suggestion = {.word = name->bytes, .length = name->length};
    for (size_t at = 0; at < COUNT_OF(functions); at++) {
        suggestion_offer(&suggestion, functions[at].name);
    }
    error_set(compiler->error, ERROR_SYNTAX, "math() has no function named '%.*s'", (int)name->length, name->bytes);
    if (text_is(name, "pow")) {
        return error_hint(compiler->error, "write a power as x^y");
    }
    return suggestion.best && error_hint(compiler->error, "did you mean '%s'?", suggestion.best);
}

static bool compile_name(Compiler *compiler)
{
    const char *start = compiler->at;
    while (compiler->at < compiler->end && (starts_name(*compiler->at) || is_digit(*compiler->at))) {
        compiler->at++;
    }
    const Text *name = text_new(compiler->arena, start, (size_t)(compiler->at - start));
    bool bracketed = opens_bracket(peek(compiler));
    for (size_t at = 0; at < COUNT_OF(functions); at++) {
        if (text_is(name, functions[at].name)) {
            return (bracketed ? compile_bracketed(compiler) : compile_sum(compiler)) &&
                   emit(compiler, (Instruction){OPERATION_FUNCTION, .function = functions[at].function});
        }
    }
    return bracketed ? refuse_function(compiler, name) : compile_variable(compiler, name);
}

static bool compile_operand(Compiler *compiler)
{
    char next = peek(compiler);
    if (is_digit(next) || next == '.') {
        return compile_number(compiler);
    }
    if (starts_name(next)) {
        return compile_name(compiler);
    }
    if (opens_bracket(next)) {
        return compile_bracketed(compiler);
    }
    for (size_t at = 0; at < COUNT_OF(constants); at++) {
        size_t length = strlen(constants[at].name);
        if ((size_t)(compiler->end - compiler->at) >= length && memcmp(compiler->at, constants[at].name, length) == 0) {
            compiler->at += length;
            return emit(compiler, (Instruction){OPERATION_CONSTANT, .constant = constants[at].value});
        }
    }
    return expected(compiler, "a number or a variable");
}

// Every cycle of the grammar passes through here.
static bool compile_signed(Compiler *compiler)
{
    if (++compiler->nesting > DEEPEST_NESTING) {
        return error_set(compiler->error, ERROR_LIMIT, "a math() expression is nested deeper than %d", DEEPEST_NESTING);
    }
    bool compiled = false;
    if (take(compiler, '+')) {
        compiled = compile_signed(compiler);
    } else if (take(compiler, '-')) {
        compiled = compile_signed(compiler) && emit(compiler, (Instruction){OPERATION_NEGATE});
    } else if (compile_operand(compiler)) {
        compiled = !take(compiler, '^') || (compile_signed(compiler) && emit(compiler, (Instruction){OPERATION_POWER}));
    }
    compiler->nesting--;
    return compiled;
}

static bool compile_product(Compiler *compiler)
{
    bool compiled = compile_signed(compiler);
    while (compiled) {
        Instruction instruction = {OPERATION_MULTIPLY};
        if (take(compiler, '/')) {
            instruction.operation = OPERATION_DIVIDE;
        } else if (take(compiler, '%')) {
            instruction.operation = OPERATION_REMAINDER;
        } else if (!take(compiler, '*')) {
            break;
        }
        compiled = compile_signed(compiler) && emit(compiler, instruction);
    }
    return compiled;
}

static bool compile_sum(Compiler *compiler)
{
    bool compiled = compile_product(compiler);
    while (compiled && (peek(compiler) == '+' || peek(compiler) == '-')) {
        Instruction instruction = {*compiler->at++ == '+' ? OPERATION_ADD : OPERATION_SUBTRACT};
        compiled = compile_product(compiler) && emit(compiler, instruction);
    }
    return compiled;
}

const Formula *formula_compile(Arena *arena, const Text *expression, Error *error)
{
    Compiler compiler = {
        .arena = arena,
        .expression = expression,
        .at = expression->bytes,
        .end = expression->bytes + expression->length,
        .formula = arena_zeroed(arena, 1, sizeof(Formula)),
        .error = error,
    };
    bool compiled = compile_sum(&compiler) && (compiler.at == compiler.end || expected(&compiler, "an operator"));
    return compiled ? compiler.formula : NULL;
}

size_t formula_variable_count(const Formula *formula)
{
    return formula->variable_count;
}

const Text *formula_variable(const Formula *formula, size_t index)
{
    return formula->variables[index];
}
