// Lifts the literals that vary between runs of a query out of its syntax tree, into parameters.
//
// A statement whose shape is cached never reaches the checks of stage two. So arguments are lifted only where the step
// accepts them; any others stay in the shape, which then matches no plan.
#include "parser/syntax/shape.h"

#include "parser/steps/step.h"

typedef struct Lifter {
    Arena *arena;
    Error *error;
    Parameter *parameters;
    uint32_t parameter_count;
    uint32_t call_count;
} Lifter;

// Some of a call's arguments.
typedef struct Run {
    Argument *first;
    uint32_t count;
} Run;

static uint32_t add_parameter(Lifter *lifter, Parameter parameter)
{
    lifter->parameters = arena_extend(lifter->arena, lifter->parameters, lifter->parameter_count, sizeof parameter);
    lifter->parameters[lifter->parameter_count] = parameter;
    return lifter->parameter_count++;
}

static void lift(Lifter *lifter, Call *call, Run run, Parameter parameter)
{
    for (uint32_t at = 0; at < run.count; at++) {
        run.first[at].lifted = true;
    }
    call->parameter = add_parameter(lifter, parameter);
}

static bool is_value(const Argument *argument)
{
    return argument->kind == ARGUMENT_VALUE;
}

static bool all_are(Run run, bool (*test)(const Argument *argument))
{
    for (uint32_t at = 0; at < run.count; at++) {
        if (!test(&run.first[at])) {
            return false;
        }
    }
    return true;
}

static bool is_collection(Value value)
{
    return value.type == VALUE_LIST || value.type == VALUE_SET;
}

// Returns the number of items after those of `value`. With NULL for `items` it only counts.
static size_t flatten(Value value, Value *items, size_t count)
{
    if (!is_collection(value)) {
        if (items) {
            items[count] = value;
        }
        return count + 1;
    }
    for (size_t at = 0; at < value.list->count; at++) {
        count = flatten(value.list->items[at], items, count);
    }
    return count;
}

static Value flattened(Arena *arena, Value value)
{
    List *list = list_new(arena, flatten(value, NULL, 0));
    flatten(value, list->items, 0);
    return value_collection(VALUE_LIST, list);
}

static Value listed(Arena *arena, Run run)
{
    List *list = list_new(arena, run.count);
    for (uint32_t at = 0; at < run.count; at++) {
        list->items[at] = run.first[at].value;
    }
    return value_collection(VALUE_LIST, list);
}

static bool lift_new_predicate(Lifter *lifter, Call *call, Run run, PredicateKind kind, Value operand)
{
    const Predicate *predicate = predicate_new(lifter->arena, kind, operand, lifter->error);
    if (!predicate) {
        lifter->error->span = call->span;
        return false;
    }
    lift(lifter, call, run, (Parameter){.predicate = predicate});
    return true;
}

static bool lift_one_of(Lifter *lifter, Call *call, Run run, Value choices)
{
    return choices.list->count == 1 ? lift_new_predicate(lifter, call, run, PREDICATE_EQ, choices.list->items[0])
                                    : lift_new_predicate(lifter, call, run, PREDICATE_WITHIN, choices);
}

static bool is_one_predicate(Run run)
{
    return run.count == 1 && run.first->kind == ARGUMENT_PREDICATE;
}

static void lift_predicate(Lifter *lifter, Call *call, Run run)
{
    if (is_one_predicate(run)) {
        lift(lifter, call, run, (Parameter){.predicate = run.first->predicate});
    }
}

// One predicate, or values that pass `accepts`, to one of which the object must be equal.
static bool lift_test(Lifter *lifter, Call *call, Run run, bool (*accepts)(const Argument *argument))
{
    if (!run.count || !all_are(run, accepts)) {
        lift_predicate(lifter, call, run);
        return true;
    }
    return run.count == 1 ? lift_new_predicate(lifter, call, run, PREDICATE_EQ, run.first->value)
                          : lift_one_of(lifter, call, run, listed(lifter->arena, run));
}

// An id is never a collection, so a collection stands for its members, even inside eq().
static bool lift_id_test(Lifter *lifter, Call *call, Run run)
{
    if (run.count && all_are(run, is_value)) {
        return lift_one_of(lifter, call, run, flattened(lifter->arena, listed(lifter->arena, run)));
    }
    const Predicate *predicate = is_one_predicate(run) ? run.first->predicate : NULL;
    if (predicate && predicate->kind == PREDICATE_EQ && is_collection(predicate->operand)) {
        return lift_one_of(lifter, call, run, flattened(lifter->arena, predicate->operand));
    }
    lift_predicate(lifter, call, run);
    return true;
}

static bool lift_has(Lifter *lifter, Call *call)
{
    if (call->count < 2) {
        return true;
    }
    Run last = {&call->arguments[call->count - 1], 1};
    if (argument_is_token(call->arguments, TOKEN_ID, TOKEN_ID)) {
        return lift_id_test(lifter, call, last);
    }
    // Labels decide which columns a plan reads.
    if (argument_is_token(call->arguments, TOKEN_LABEL, TOKEN_LABEL) && argument_is_name(last.first)) {
        return true;
    }
    return lift_test(lifter, call, last, is_value);
}

// As in the reference, an empty list of ids is the same as none, and selects every element.
static void lift_ids(Lifter *lifter, Call *call, Run run)
{
    if (!run.count || !all_are(run, is_value)) {
        return;
    }
    Value only = run.first->value;
    if (run.count > 1 || !is_collection(only) || only.list->count) {
        lift(lifter, call, run, (Parameter){.value = flattened(lifter->arena, listed(lifter->arena, run))});
    }
}

static bool lift_call(Lifter *lifter, Call *call)
{
    Run all = {call->arguments, call->count};
    Run first = {call->arguments, call->count > 0};
    switch (call->step->lift) {
    case LIFT_NOTHING:
        break;
    case LIFT_IDS:
        lift_ids(lifter, call, all);
        break;
    case LIFT_LIST:
        if (all_are(all, is_value)) {
            lift(lifter, call, all, (Parameter){.value = listed(lifter->arena, all)});
        }
        break;
    case LIFT_LAST_VALUE:
        if (call->count && is_value(&call->arguments[call->count - 1])) {
            Argument *last = &call->arguments[call->count - 1];
            lift(lifter, call, (Run){last, 1}, (Parameter){.value = last->value});
        }
        break;
    case LIFT_PREDICATE:
        lift_predicate(lifter, call, first);
        break;
    case LIFT_FIRST_TEST:
        return lift_test(lifter, call, first, is_value);
    case LIFT_VALUE_TEST:
        return lift_test(lifter, call, all, is_value);
    case LIFT_KEY_TEST:
        return lift_test(lifter, call, all, argument_is_name);
    case LIFT_ID_TEST:
        return lift_id_test(lifter, call, all);
    case LIFT_HAS:
        return lift_has(lifter, call);
    case LIFT_BOOLEANS:
        call->parameter = add_parameter(lifter, (Parameter){.value = value_boolean(true)});
        add_parameter(lifter, (Parameter){.value = value_boolean(false)});
        break;
    }
    return true;
}

static bool lift_calls(Lifter *lifter, Call *calls)
{
    for (Call *call = calls; call; call = call->next) {
        call->number = lifter->call_count++;
        call->parameter = NO_PARAMETER;
        if (!lift_call(lifter, call)) {
            return false;
        }
        for (uint32_t at = 0; at < call->count; at++) {
            if (call->arguments[at].kind == ARGUMENT_TRAVERSAL && !lift_calls(lifter, call->arguments[at].calls)) {
                return false;
            }
        }
    }
    return true;
}

static void gather_spans(const Call *calls, Span *spans)
{
    for (const Call *call = calls; call; call = call->next) {
        spans[call->number] = call->span;
        for (uint32_t at = 0; at < call->count; at++) {
            if (call->arguments[at].kind == ARGUMENT_TRAVERSAL) {
                gather_spans(call->arguments[at].calls, spans);
            }
        }
    }
}

bool syntax_lift(Arena *arena, Syntax *syntax, Parsed *parsed, Error *error)
{
    Lifter lifter = {arena, error};
    if (!lift_calls(&lifter, syntax->calls)) {
        return false;
    }
    Span *spans = arena_allocate(arena, lifter.call_count * sizeof *spans);
    gather_spans(syntax->calls, spans);
    *parsed = (Parsed){.syntax = syntax,
                       .parameters = lifter.parameters,
                       .parameter_count = lifter.parameter_count,
                       .call_spans = spans};
    shape_write(arena, parsed);
    return true;
}
