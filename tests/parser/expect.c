// The checks that the parser's tests share.
#include "tests/parser/expect.h"

bool compile(Compiled *compiled, const char *text, size_t length)
{
    *compiled = (Compiled){0};
    char *copy = memcpy(memory_allocate(length ? length : 1), text, length);
    compiled->was_parsed = statement_parse(&compiled->first_arena, copy, length, &compiled->parsed, &compiled->error);
    memory_free(copy);
    compiled->was_built = compiled->was_parsed && statement_build(&compiled->second_arena, &compiled->parsed,
                                                                  &compiled->statement, &compiled->error);
    return compiled->was_built;
}

void compiled_release(Compiled *compiled)
{
    arena_release(&compiled->first_arena);
    arena_release(&compiled->second_arena);
}

static void set_into(const char *frame, const char *middle, Buffer *out)
{
    const char *gap = strstr(frame, "%s");
    buffer_printf(out, "%.*s%s%s", (int)(gap - frame), frame, middle, gap + 2);
}

static bool has_plan(const char *text, const char *expected)
{
    Compiled compiled;
    Buffer plan = {0};
    if (compile(&compiled, text, strlen(text))) {
        describe_statement(&compiled.statement, &compiled.parsed, &plan);
    } else {
        buffer_printf(&plan, "the error: %s", compiled.error.message);
    }
    bool same = strcmp(buffer_string(&plan), expected) == 0;
    if (!same) {
        print_error("%s\n  expected %s\n  but got  %s\n", text, expected, buffer_string(&plan));
    }
    buffer_release(&plan);
    compiled_release(&compiled);
    return same;
}

void expect_plans_in(const char *frame, const char *expected_frame, const Example *examples, size_t count)
{
    size_t failures = 0;
    for (size_t at = 0; at < count; at++) {
        Buffer text = {0};
        Buffer expected = {0};
        set_into(frame, examples[at].text, &text);
        set_into(expected_frame, examples[at].expected, &expected);
        failures += !has_plan(buffer_string(&text), buffer_string(&expected));
        buffer_release(&text);
        buffer_release(&expected);
    }
    assert_int_equal(failures, 0);
}

void expect_plans(const Example *examples, size_t count)
{
    expect_plans_in("%s", "%s", examples, count);
}

void expect_steps(const Example *examples, size_t count)
{
    expect_plans_in("g.V().%s", "VERTICES %s", examples, count);
}

static bool has_error(ErrorCode code, const Mistake *mistake)
{
    Compiled compiled;
    bool built = compile(&compiled, mistake->text, strlen(mistake->text));
    const Error *error = &compiled.error;
    const char *place = mistake->text + error->span.start;
    bool as_expected = !built && error->code == code && strstr(error->message, mistake->phrase) &&
                       (!mistake->hint || strstr(error->hint, mistake->hint)) &&
                       error->span.length == strlen(mistake->place) &&
                       memcmp(place, mistake->place, error->span.length) == 0 &&
                       (code == ERROR_UNSUPPORTED) == (strstr(error->message, "not supported yet") != NULL);
    if (!as_expected) {
        print_error("%s\n  gave error %d at \"%.*s\": %s (%s)\n", mistake->text, error->code, (int)error->span.length,
                    place, error->message, error->hint);
    }
    compiled_release(&compiled);
    return as_expected;
}

void expect_errors(ErrorCode code, const Mistake *mistakes, size_t count)
{
    size_t failures = 0;
    for (size_t at = 0; at < count; at++) {
        failures += !has_error(code, &mistakes[at]);
    }
    assert_int_equal(failures, 0);
}
