// Lowers filters.
#include "parser/planner/lowering.h"

static Step *filter(Lowering *lowering, StepKind kind, Slot source, Step *next)
{
    return step_map(lowering, kind, source, NO_SLOT, next);
}

Step *lower_present(Lowering *lowering, Slot slot, Step *next)
{
    return filter(lowering, STEP_PRESENT, slot, next);
}

static Step *lower_condition(Lowering *lowering, const Condition *condition, Slot source, Slot target, Step *next)
{
    static const struct {
        StepKind kind;
        Token token;
    } forms[] = {
        [CONDITION_PROPERTY] = {STEP_HAS_VALUE},
        [CONDITION_HAS_KEY] = {STEP_HAS_KEY},
        [CONDITION_LACKS_KEY] = {STEP_HAS_KEY},
        [CONDITION_LABEL_IN] = {STEP_HAS_LABEL},
        [CONDITION_LABEL] = {STEP_HAS_TOKEN, TOKEN_LABEL},
        [CONDITION_ID] = {STEP_HAS_TOKEN, TOKEN_ID},
        [CONDITION_PROPERTY_KEY] = {STEP_HAS_TOKEN, TOKEN_KEY},
        [CONDITION_VALUE] = {STEP_HAS_TOKEN, TOKEN_VALUE},
    };
    Step *step = step_map(lowering, forms[condition->kind].kind, source, target, next);
    step->token = forms[condition->kind].token;
    step->negated = condition->kind == CONDITION_LACKS_KEY;
    step->name = condition->key;
    step->key = lower_key(lowering, condition->key);
    if (step->kind == STEP_HAS_LABEL) {
        step->names = condition->labels;
        step->segments[KIND_VERTEX] = lower_segments(lowering, KIND_VERTEX, &condition->labels);
        step->segments[KIND_EDGE] = lower_segments(lowering, KIND_EDGE, &condition->labels);
    } else if (step->kind != STEP_HAS_KEY) {
        step->parameter = condition->predicate;
    }
    return step;
}

// A traversal of one plain filter needs no frame of its own. Gives NULL for any other.
static Step *lower_plain_test(Lowering *lowering, const Traversal *test, Slot source, Slot target, Step *next)
{
    const Node *node = test->first;
    if (!node || node->next) {
        return NULL;
    }
    if (node->kind == NODE_HAS && node->condition_count == 1) {
        return lower_condition(lowering, node->conditions, source, target, next);
    }
    if (node->kind != NODE_IS) {
        return NULL;
    }
    Step *step = step_map(lowering, STEP_IS, source, target, next);
    step->parameter = node->parameter;
    return step;
}

Step *lower_test(Lowering *lowering, const Traversal *test, Slot source, Slot target, Step *next)
{
    Step *plain = lower_plain_test(lowering, test, source, target, next);
    if (plain) {
        return plain;
    }
    Child child;
    Step *first = lower_traversal(lowering, test, child_begin(lowering, &child, YIELD_EXISTS, next));
    child.apply->fresh = source != SLOT_CURRENT;
    first = child.apply->fresh ? lower_path_extension(lowering, first) : first;
    return child_end(lowering, &child, first, source, target);
}

static Step *lower_or(Lowering *lowering, const Node *node, Step *next)
{
    Child child;
    Step *end = child_begin(lowering, &child, YIELD_EXISTS, next);
    return child_end(lowering, &child, lower_alternatives(lowering, node, &child, end), SLOT_CURRENT, NO_SLOT);
}

static Step *lower_where(Lowering *lowering, const Node *node, Step *next)
{
    uint32_t effect = analysis_membership(lowering->analysis, node);
    if (effect != NO_EFFECT) {
        Step *member = filter(lowering, STEP_MEMBER, SLOT_CURRENT, next);
        member->effect = effect;
        member->name = node->names.items[0];
        member->predicate = node->predicate;
        member->negated = node->predicate->kind == PREDICATE_WITHOUT;
        return member;
    }
    Slot *slots = arena_zeroed(lowering->arena, node->names.count, sizeof *slots);
    for (uint32_t index = 0; index < node->names.count; index++) {
        slots[index] = lowering_slot(lowering);
    }
    Slot subject = node->name || node->by_count ? lowering_slot(lowering) : SLOT_CURRENT;
    next = filter(lowering, STEP_COMPARE, subject, next);
    next->predicate = node->predicate;
    step_reads_all(lowering, next, slots, node->names.count);
    for (uint32_t index = node->names.count; index--;) {
        next = lower_by(lowering, node_by(node, index + 1), slots[index], slots[index], true, next);
        next = lower_lookup(lowering, node->names.items[index], POP_LAST, true, slots[index], next);
    }
    if (!node->name) {
        return lower_by(lowering, node_by(node, 0), SLOT_CURRENT, subject, false, next);
    }
    next = lower_by(lowering, node_by(node, 0), subject, subject, true, next);
    return lower_lookup(lowering, node->name, POP_LAST, true, subject, next);
}

// The value at the end is looked up in the parent, where it stays, since a reducer in the child would forget it.
static Step *lower_where_traversal(Lowering *lowering, const Node *node, Step *next)
{
    Slot start = node->from ? lowering_slot(lowering) : SLOT_CURRENT;
    Child child;
    Step *end = child_begin(lowering, &child, YIELD_EXISTS, next);
    if (node->to) {
        child.apply->other = lowering_slot(lowering);
        step_reads(end, SLOT_CURRENT);
    }
    Step *first = lower_traversal(lowering, &node->children[0], end);
    first = node->from ? lower_path_extension(lowering, first) : first;
    next = child_end(lowering, &child, first, start, NO_SLOT);
    if (node->to) {
        next = lower_lookup(lowering, node->to, POP_LAST, true, child.apply->other, next);
    }
    return node->from ? lower_lookup(lowering, node->from, POP_LAST, true, start, next) : next;
}

static Step *lower_path_filter(Lowering *lowering, const Node *node, Step *next)
{
    bool plain = !node->by_count && !node->from && !node->to;
    Slot slot = plain ? SLOT_PATH : lowering_slot(lowering);
    next = filter(lowering, plain ? STEP_SIMPLE_PATH : STEP_DISTINCT_MEMBERS, slot, next);
    next->negated = node->kind == NODE_CYCLIC_PATH;
    return plain ? next : lower_path_value(lowering, node, slot, lower_present(lowering, slot, next));
}

static Step *lower_predicate(Lowering *lowering, const Node *node, Step *next)
{
    Step *step = filter(lowering, node->kind == NODE_IS ? STEP_IS : STEP_QUANTIFY, SLOT_CURRENT, next);
    step->parameter = node->parameter;
    return step;
}

Step *lower_filter_node(Lowering *lowering, const Node *node, Step *next)
{
    switch (node->kind) {
    case NODE_HAS:
        for (uint32_t index = node->condition_count; index--;) {
            next = lower_condition(lowering, &node->conditions[index], SLOT_CURRENT, NO_SLOT, next);
        }
        return next;
    case NODE_WHERE:
        return lower_where(lowering, node, next);
    case NODE_WHERE_TRAVERSAL:
        return lower_where_traversal(lowering, node, next);
    case NODE_FILTER:
    case NODE_AND:
    case NODE_NOT:
        for (uint32_t index = node->child_count; index--;) {
            next = lower_test(lowering, &node->children[index], SLOT_CURRENT, NO_SLOT, next);
            next->negated ^= node->kind == NODE_NOT;
        }
        return next;
    case NODE_OR:
        return lower_or(lowering, node, next);
    case NODE_SIMPLE_PATH:
    case NODE_CYCLIC_PATH:
        return lower_path_filter(lowering, node, next);
    case NODE_DISCARD:
    case NODE_FAIL:
        // Nothing gets past these, so what follows asks nothing of what comes before.
        next = step_before(lowering, node->kind == NODE_FAIL ? STEP_FAIL : STEP_DISCARD, next);
        next->live = lowering->pinned;
        next->ordered = false;
        next->stopper = NULL;
        return next;
    default:
        return lower_predicate(lowering, node, next);
    }
}
