// Plans a statement: builds its nodes, analyses them, applies the rules, and lowers the result.
#include "parser/planner/lowering.h"
#include "parser/rules/rules.h"

static Step *lower_index_build(Lowering *lowering, const Statement *statement)
{
    Step *step = step_phase(lowering, step_before(lowering, STEP_BUILD_INDEX, NULL));
    step->name = statement->index_key;
    step->low = statement->index_is_hash ? INDEX_HASH : INDEX_TREE;
    return step;
}

// Without the rule "prune", every label, and the path if anything reads it, goes all the way.
static void pin_slots(Lowering *lowering)
{
    slots_add(&lowering->pinned, SLOT_BULK);
    slots_add(&lowering->pinned, SLOT_SCOPE);
    if (lowering->rules >> RULE_PRUNE & 1) {
        return;
    }
    slots_add(&lowering->pinned, lowering->analysis->reads_path ? SLOT_PATH : NO_SLOT);
    for (Slot slot = FIRST_FREE_SLOT; slot < lowering->analysis->next_slot; slot++) {
        slots_add(&lowering->pinned, slot);
    }
}

static uint32_t find_widest(const Plan *plan)
{
    uint32_t widest = 1;
    for (uint32_t number = 0; number < plan->step_count; number++) {
        uint32_t width = 0;
        for (size_t word = 0; word < COUNT_OF(plan->steps[number]->live.words); word++) {
            width += (uint32_t)__builtin_popcountll(plan->steps[number]->live.words[word]);
        }
        widest = width > widest ? width : widest;
    }
    return widest;
}

static void lower_statement(Lowering *lowering, const Statement *statement)
{
    Plan *plan = lowering->plan;
    plan->slot_count = lowering->next_slot = lowering->analysis->next_slot;
    lowering->place.program = &plan->program;
    lowering->first = statement->traversal.first;
    pin_slots(lowering);
    if (statement->kind == STATEMENT_CREATE_INDEX) {
        plan->program.first = plan->program.last = lower_index_build(lowering, statement);
    } else {
        Step *sink = step_gate(step_reads(step_before(lowering, STEP_SINK, NULL), SLOT_CURRENT), GATE_IN_ORDER);
        plan->program.last = sink;
        plan->program.first = lower_traversal(lowering, &statement->traversal, sink);
    }
    plan->widest = find_widest(plan);
}

static bool build(Plan *plan, const Graph *graph, const Parsed *parsed, uint32_t rules, Error *error)
{
    Statement statement = {0};
    Analysis *analysis = arena_zeroed(&plan->arena, 1, sizeof *analysis);
    analysis->arena = &plan->arena;
    analysis->error = error;
    if (!statement_build(&plan->arena, parsed, &statement, error) ||
        !analysis_collect(analysis, &statement, !(rules >> RULE_PRUNE & 1))) {
        return false;
    }
    analysis_describe(analysis, &statement.traversal);
    Optimizer optimizer = {&plan->arena, graph, parsed->parameters, rules, analysis};
    rules_apply(&optimizer, &statement.traversal);
    analysis_describe(analysis, &statement.traversal);

    plan->report = statement.report;
    plan->timeout_milliseconds = statement.timeout_milliseconds;
    plan->rules_used = optimizer.used;
    plan->effects = analysis->effects;
    plan->effect_count = analysis->effect_count;
    *error = (Error){0};
    Lowering lowering = {plan, &plan->arena, graph, analysis, .rules = rules, .error = error};
    lower_statement(&lowering, &statement);
    return error->code == ERROR_NONE;
}

Plan *plan_new(const Graph *graph, const Parsed *parsed, uint32_t rules, Error *error)
{
    Plan *plan = memory_zeroed(1, sizeof *plan);
    atomic_init(&plan->references, 1);
    if (!build(plan, graph, parsed, rules, error)) {
        plan_release(plan);
        return NULL;
    }
    return plan;
}

Plan *plan_retain(Plan *plan)
{
    atomic_fetch_add_explicit(&plan->references, 1, memory_order_relaxed);
    return plan;
}

void plan_release(Plan *plan)
{
    if (plan && atomic_fetch_sub_explicit(&plan->references, 1, memory_order_acq_rel) == 1) {
        arena_release(&plan->arena);
        memory_free(plan);
    }
}
