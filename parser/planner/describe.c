// Names steps and says what they do, for explain() and profile().
#include "base/display.h"
#include "base/token.h"
#include "parser/planner/analysis.h"

#include <inttypes.h>

static const char *const kind_names[STEP_KIND_COUNT] = {
    [STEP_SCAN] = "scan",
    [STEP_CENSUS] = "census",
    [STEP_FIND] = "find",
    [STEP_EXPAND] = "expand",
    [STEP_DEGREE] = "degree",
    [STEP_LINKED] = "linked",
    [STEP_EDGE_END] = "edge-end",
    [STEP_BOTH_ENDS] = "both-ends",
    [STEP_OTHER_END] = "other-end",
    [STEP_HAS_VALUE] = "has-value",
    [STEP_HAS_KEY] = "has-key",
    [STEP_HAS_LABEL] = "has-label",
    [STEP_HAS_TOKEN] = "has-token",
    [STEP_IS] = "is",
    [STEP_QUANTIFY] = "quantify",
    [STEP_COMPARE] = "compare",
    [STEP_MEMBER] = "member",
    [STEP_PRESENT] = "present",
    [STEP_SIMPLE_PATH] = "simple-path",
    [STEP_DISTINCT_MEMBERS] = "distinct-members",
    [STEP_DISCARD] = "discard",
    [STEP_FAIL] = "fail",
    [STEP_COPY] = "copy",
    [STEP_CONSTANT] = "constant",
    [STEP_PROPERTY] = "property",
    [STEP_TOKEN] = "token",
    [STEP_ELEMENT] = "element",
    [STEP_VALUES] = "values",
    [STEP_PROPERTIES] = "properties",
    [STEP_VALUE_MAP] = "value-map",
    [STEP_LOOKUP] = "lookup",
    [STEP_COLUMN] = "column",
    [STEP_RECORD] = "record",
    [STEP_RECORD_PUT] = "record-put",
    [STEP_TIDY] = "tidy",
    [STEP_PATH_EXTEND] = "path-extend",
    [STEP_PATH_LABEL] = "path-label",
    [STEP_PATH] = "path",
    [STEP_PATH_LENGTH] = "path-length",
    [STEP_UNFOLD] = "unfold",
    [STEP_MEMBERS] = "members",
    [STEP_ITEMS] = "items",
    [STEP_MATH] = "math",
    [STEP_READ_EFFECT] = "read-effect",
    [STEP_CHECK_SIZE] = "check-size",
    [STEP_REDUCE_LOCAL] = "reduce-local",
    [STEP_RANGE_LOCAL] = "range-local",
    [STEP_DEDUP_LOCAL] = "dedup-local",
    [STEP_ORDER_LOCAL] = "order-local",
    [STEP_REDUCE] = "reduce",
    [STEP_FOLD] = "fold",
    [STEP_DEDUP] = "dedup",
    [STEP_ORDER] = "order",
    [STEP_CUTOFF] = "cutoff",
    [STEP_RANGE] = "range",
    [STEP_TAIL] = "tail",
    [STEP_GROUP_KEY] = "group-key",
    [STEP_GROUP_END] = "group-end",
    [STEP_STORE] = "store",
    [STEP_STORED] = "stored",
    [STEP_HOLD] = "hold",
    [STEP_WINDOW] = "window",
    [STEP_INJECT] = "inject",
    [STEP_BULK] = "bulk",
    [STEP_APPLY] = "apply",
    [STEP_RETURN] = "return",
    [STEP_FALLBACK] = "fallback",
    [STEP_ENTER] = "enter",
    [STEP_LEAVE] = "leave",
    [STEP_FORK] = "fork",
    [STEP_COUNT_LOOP] = "count-loop",
    [STEP_SERIAL] = "serial",
    [STEP_UNBULK] = "unbulk",
    [STEP_BUILD_INDEX] = "build-index",
    [STEP_SINK] = "result",
};

const char *step_kind_name(StepKind kind)
{
    return kind_names[kind];
}

Category step_category(const Step *step)
{
    static const StepKind firsts[CATEGORY_COUNT] = {STEP_SCAN,   STEP_HAS_VALUE, STEP_COPY,
                                                    STEP_REDUCE, STEP_APPLY,     STEP_BUILD_INDEX};
    if (step->kind == STEP_SINK) {
        return CATEGORY_BARRIER;
    }
    Category category = CATEGORY_INDEX;
    while (step->kind < firsts[category]) {
        category--;
    }
    return category;
}

const char *category_name(Category category)
{
    static const char *const names[CATEGORY_COUNT] = {"traversal", "filter", "map", "barrier", "branch", "index"};
    return names[category];
}

static void word(Buffer *out, const char *string)
{
    if (out->length) {
        buffer_append_char(out, ' ');
    }
    buffer_append_string(out, string);
}

static void word_if(Buffer *out, bool wanted, const char *string)
{
    if (wanted) {
        word(out, string);
    }
}

static void name(Buffer *out, const Text *text)
{
    word(out, "");
    value_quote(NULL, text ? value_string(text) : value_null(), out);
}

static void names(Buffer *out, const NameList *list)
{
    for (uint32_t index = 0; index < list->count; index++) {
        name(out, list->items[index]);
    }
}

static void describe_graph_step(const Step *step, Buffer *out)
{
    const Notes *notes = step->node->notes;
    if (step->hops) {
        word(out, token_name(step->node->direction));
        names(out, &step->node->names);
    }
    if (notes->labels) {
        word(out, "with label");
        names(out, notes->labels);
    }
    if (notes->sought && step->index) {
        word(out, index_kind(step->index) == INDEX_HASH ? "by hash index on" : "by tree index on");
        name(out, notes->sought->key);
    }
    word_if(out, notes->sought && !step->index, "by id");
}

static void describe_operands(const Plan *plan, const Step *step, const Parameter *parameters, Buffer *out)
{
    StepKind kind = step->kind;
    if (kind == STEP_TOKEN || kind == STEP_HAS_TOKEN || kind == STEP_COLUMN || kind == STEP_EDGE_END) {
        word(out, token_name(step->token));
    }
    if (kind == STEP_STORE || kind == STEP_STORED || kind == STEP_READ_EFFECT) {
        name(out, plan->effects[step->effect].name);
    } else if (step->name || (kind == STEP_COPY && step->node->kind == NODE_AS)) {
        name(out, step->name ? step->name : step->node->name);
    }
    names(out, &step->names);
    const Parameter *parameter = step->parameter == NO_PARAMETER ? NULL : &parameters[step->parameter];
    const Predicate *predicate = parameter ? parameter->predicate : NULL;
    predicate = kind == STEP_COMPARE ? step->predicate : predicate;
    if (predicate) {
        word(out, "");
        predicate_display(predicate, out);
    } else if (parameter) {
        word(out, "");
        value_quote(NULL, parameter->value, out);
    }
}

static void describe_counts(const Plan *plan, const Step *step, Buffer *out)
{
    if (step->kind == STEP_RANGE || (step->kind == STEP_BULK && step->low)) {
        word(out, "from");
        buffer_printf(out, " %" PRId64, step->low);
    }
    if (step->high >= 0 && (step->kind == STEP_RANGE || step->kind == STEP_TAIL || step->kind == STEP_ORDER)) {
        word(out, step->kind == STEP_RANGE ? "to" : "keeping");
        buffer_printf(out, " %" PRId64, step->high);
    }
    for (uint32_t index = 0; index < step->route_count; index++) {
        word(out, index ? "and" : "to");
        buffer_printf(out, " %u", plan->step_count - step->routes[index].step->number);
    }
    if (step->next && step->next->number + 1 != step->number && step->kind != STEP_APPLY) {
        word(out, "then");
        buffer_printf(out, " %u", plan->step_count - step->next->number);
    }
}

void step_describe(const Plan *plan, const Step *step, const Parameter *parameters, Buffer *out)
{
    static const char *const yields[] = {"if any", "first", "values", "traversers", "nothing", "each member"};
    word_if(out, step->negated, "not");
    if (step->kind <= STEP_LINKED) {
        describe_graph_step(step, out);
    }
    word_if(out, step->kind == STEP_APPLY, yields[step->yield]);
    describe_operands(plan, step, parameters, out);
    word_if(out, step->kind == STEP_SERIAL && step->single, "row by row");
    word_if(out, step->rewind, "each level");
    word_if(out, step->merging, "merging");
    word_if(out, step->sorted, "sorted");
    word_if(out, step->gate != GATE_OPEN && step->kind != STEP_SINK && step->kind != STEP_RETURN, "in order");
    describe_counts(plan, step, out);
}
