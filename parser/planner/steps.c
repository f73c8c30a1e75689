// Makes steps, and keeps track of what each needs.
#include "parser/planner/lowering.h"

enum { MOST_STEPS = 1000000 };

Step *lowering_fail(Lowering *lowering, Step *next, ErrorCode code, const char *format, ...)
{
    if (lowering->error->code == ERROR_NONE) {
        va_list arguments;
        va_start(arguments, format);
        error_set_list(lowering->error, code, lowering->node ? lowering->node->span : (Span){0}, format, arguments);
        va_end(arguments);
    }
    return next;
}

Slot lowering_slot(Lowering *lowering)
{
    if (lowering->next_slot == MOST_SLOTS) {
        lowering_fail(lowering, NULL, ERROR_LIMIT, "a statement may keep at most %d labels, keys and loops at once",
                      MOST_SLOTS - FIRST_FREE_SLOT);
        return MOST_SLOTS - 1;
    }
    if (lowering->next_slot == lowering->plan->slot_count) {
        lowering->plan->slot_count++;
    }
    return lowering->next_slot++;
}

bool lowering_uses(Lowering *lowering, int rule)
{
    lowering->plan->rules_used |= lowering->rules & 1U << rule;
    return lowering->rules >> rule & 1;
}

Step *step_new(Lowering *lowering, StepKind kind)
{
    Step *step = arena_allocate(lowering->arena, sizeof *step);
    *step = (Step){.kind = kind,
                   .node = lowering->node,
                   .depth = lowering->place.depth,
                   .live = lowering->pinned,
                   .group = lowering->place.group,
                   .entry = lowering->place.entry,
                   .source = SLOT_CURRENT,
                   .target = NO_SLOT,
                   .other = NO_SLOT,
                   .parameter = NO_PARAMETER,
                   .high = -1};
    return step;
}

static bool sifts(const Step *step)
{
    if (step->kind == STEP_APPLY) {
        return step->yield == YIELD_EXISTS;
    }
    return (step->kind >= STEP_HAS_VALUE && step->kind <= STEP_MEMBER) || step->kind == STEP_LINKED ||
           step->kind == STEP_DEDUP || step->kind == STEP_REDUCE || step->kind == STEP_TAIL;
}

Step *step_place(Lowering *lowering, Step *step, Step *next)
{
    Plan *plan = lowering->plan;
    if (plan->step_count == MOST_STEPS) {
        lowering_fail(lowering, NULL, ERROR_LIMIT, "the statement needs more than %d steps", MOST_STEPS);
    }
    plan->steps = arena_extend(lowering->arena, plan->steps, plan->step_count, sizeof *plan->steps);
    step->number = plan->step_count;
    plan->steps[plan->step_count++] = step;
    step->sifted = sifts(step);
    if (next) {
        step->next = next;
        step->stopper = next->stopper;
        step_feeds(step, next);
    }
    return step;
}

Step *step_before(Lowering *lowering, StepKind kind, Step *next)
{
    return step_place(lowering, step_new(lowering, kind), next);
}

Step *step_map(Lowering *lowering, StepKind kind, Slot source, Slot target, Step *next)
{
    Step *step = step_before(lowering, kind, next);
    step->source = source;
    step->target = target;
    return step_reads(step_writes(lowering, step, target), source);
}

Step *step_barrier(Lowering *lowering, StepKind kind, bool forgets, Step *next)
{
    Step *step = step_phase(lowering, step_before(lowering, kind, next));
    step->stopper = NULL;
    step->ordered = false;
    step->sifted = sifts(step);
    if (forgets) {
        step->live = lowering->pinned;
    }
    return step;
}

Step *step_reads(Step *step, Slot slot)
{
    slots_add(&step->live, slot);
    return step;
}

Step *step_writes(const Lowering *lowering, Step *step, Slot slot)
{
    if (slot != NO_SLOT && !slots_have(&lowering->pinned, slot)) {
        step->live.words[slot / 64] &= ~(UINT64_C(1) << (slot % 64));
    }
    return step;
}

void step_reads_all(Lowering *lowering, Step *step, const Slot *slots, uint32_t count)
{
    step->slots = arena_copy(lowering->arena, slots, count * sizeof *slots);
    step->slot_count = count;
    for (uint32_t index = 0; index < count; index++) {
        step_reads(step, slots[index]);
    }
}

void step_feeds(Step *step, const Step *branch)
{
    slots_join(&step->live, &branch->live);
    step->ordered |= branch->ordered;
    step->sifted |= branch->sifted;
}

Step *step_gate(Step *step, Gate gate)
{
    step->gate = gate;
    step->ordered |= gate != GATE_OPEN;
    return step;
}

Step *step_stateful(Lowering *lowering, Step *step)
{
    Program *program = lowering->place.program;
    step->state = program->state_count++;
    step->next_stateful = program->first_stateful;
    program->first_stateful = step;
    return step;
}

Step *step_phase(Lowering *lowering, Step *step)
{
    step->next_phase = lowering->place.program->first_phase;
    lowering->place.program->first_phase = step;
    return step_stateful(lowering, step);
}

static bool passes_rows_up(Yield yield)
{
    return yield == YIELD_VALUES || yield == YIELD_TRAVERSERS;
}

Step *child_begin(Lowering *lowering, Child *child, Yield yield, Step *next)
{
    *child = (Child){.outer = lowering->place, .apply = step_new(lowering, STEP_APPLY), .next = next};
    Program *program = arena_zeroed(lowering->arena, 1, sizeof *program);
    lowering->place = (Place){program, .counter = child->outer.counter, .depth = child->outer.depth + 1};
    Step *end = step_stateful(lowering, step_before(lowering, STEP_RETURN, NULL));
    child->apply->program = program;
    child->apply->yield = end->yield = yield;
    program->last = end;
    end->partner = child->apply;
    end->stopper = yield == YIELD_NOTHING ? NULL : end;
    if (yield != YIELD_NOTHING && yield != YIELD_EXISTS) {
        step_reads(end, SLOT_CURRENT);
        step_gate(end, !passes_rows_up(yield) || next->ordered ? GATE_IN_ORDER : GATE_OPEN);
    }
    // The parent keeps its own temporary values; the rest of a traverser comes back from the child.
    for (Slot slot = SLOT_PATH; yield == YIELD_TRAVERSERS && slot < lowering->analysis->next_slot; slot++) {
        if (slots_have(&next->live, slot)) {
            step_reads(end, slot);
        }
    }
    return end;
}

Step *child_end(Lowering *lowering, Child *child, Step *first, Slot source, Slot target)
{
    lowering->place.program->first = first;
    lowering->place = child->outer;
    Step *apply = step_place(lowering, child->apply, child->next);
    apply->source = source;
    apply->target = target;
    step_writes(lowering, apply, passes_rows_up(apply->yield) ? SLOT_CURRENT : target);
    if (!apply->fresh) {
        bool current = slots_have(&apply->live, SLOT_CURRENT);
        slots_join(&apply->live, &first->live);
        slots_join(&apply->live, &child->fallback_reads);
        if (!current) {
            step_writes(lowering, apply, SLOT_CURRENT);
        }
    }
    return step_reads(step_reads(apply, source), apply->other);
}
