// Lowers the ways in which a step gets at a value: by() modulators, names and side effects.
#include "parser/planner/lowering.h"
#include "parser/rules/rules.h"

enum { MOST_INLINED_STEPS = 8 };

const By *node_by(const Node *node, size_t index)
{
    return node->by_count ? &node->bys[index % node->by_count] : NULL;
}

// group('name') keeps its rows, and reading it groups them, so that its value may be any traversal.
static Step *lower_stored_groups(Lowering *lowering, uint32_t effect, Slot target, Step *next)
{
    uint64_t bit = UINT64_C(1) << effect;
    if (lowering->reading_groups & bit) {
        return lowering_fail(lowering, next, ERROR_UNSUPPORTED,
                             "a group() whose values read that same side effect is not supported yet");
    }
    lowering->reading_groups |= bit;
    Child child;
    Step *first = child_begin(lowering, &child, YIELD_FIRST, next);
    Counter counter = {.slot = lowering->analysis->stored_loops};
    lowering->place.counter = &counter;
    const Effect *stored = &lowering->analysis->effects[effect];
    Slot writer = lowering_slot(lowering);
    first = lower_grouping(lowering, stored->writers, stored->writer_count, SLOT_GROUP_KEY, writer, true, first);
    first = step_before(lowering, STEP_STORED, lower_present(lowering, SLOT_GROUP_KEY, first));
    first->live = lowering->pinned;
    first->effect = effect;
    first->target = writer;
    child.apply->fresh = true;
    lowering->reading_groups &= ~bit;
    return child_end(lowering, &child, first, NO_SLOT, target);
}

Step *lower_effect(Lowering *lowering, uint32_t effect, Slot target, Step *next)
{
    if (lowering->analysis->effects[effect].kind == EFFECT_ROWS) {
        return lower_stored_groups(lowering, effect, target, next);
    }
    Step *step = step_map(lowering, STEP_READ_EFFECT, NO_SLOT, target, next);
    step->effect = effect;
    return step;
}

static Step *lookup_from(Lowering *lowering, const Text *name, Pop pop, Slot source, Slot target, Step *next)
{
    Step *step = step_map(lowering, STEP_LOOKUP, source, target, next);
    step->name = name;
    step->pop = pop;
    Slot label = analysis_label(lowering->analysis, name);
    if (analysis_effect(lowering->analysis, name) != NO_EFFECT) {
        return step;
    }
    step->searches = pop != POP_LAST;
    step->other = step->searches ? NO_SLOT : label;
    return step_reads(step, step->searches && label != NO_SLOT ? SLOT_PATH : step->other);
}

Step *lower_lookup(Lowering *lowering, const Text *name, Pop pop, bool required, Slot target, Step *next)
{
    Step *step = lookup_from(lowering, name, pop, SLOT_CURRENT, target, next);
    step->required = required;
    uint32_t effect = analysis_effect(lowering->analysis, name);
    if (effect == NO_EFFECT) {
        return step;
    }
    step->other = lowering_slot(lowering);
    next = lower_effect(lowering, effect, step->other, step_reads(step, step->other));
    lowering->next_slot = step->other;
    return next;
}

static Step *lower_property(Lowering *lowering, const Text *key, Slot source, Slot target, Step *next)
{
    Step *step = step_map(lowering, STEP_PROPERTY, source, target, next);
    step->name = key;
    step->key = lower_key(lowering, key);
    return step;
}

static Step *lower_token(Lowering *lowering, StepKind kind, Token token, Slot source, Slot target, Step *next)
{
    Step *step = step_map(lowering, kind, source, target, next);
    step->token = token;
    return step;
}

// Whether a node gives at most one value that can be had without a frame. Of values() only the first counts, so it
// must come last.
static bool can_inline(const Node *node, bool fresh)
{
    switch (node->kind) {
    case NODE_SELECT:
        return !fresh && node->names.count == 1 && !node->by_count && node->pop == POP_LAST &&
               !node->notes->summary.effect_reads;
    case NODE_VALUES:
        return node->names.count == 1 && !node->next;
    case NODE_EDGE_END:
        return node->direction != TOKEN_BOTH;
    default:
        return node->kind == NODE_TOKEN || node->kind == NODE_SELECT_KEYS || node->kind == NODE_SELECT_VALUES;
    }
}

// Each of these steps leaves an absent value absent.
static Step *inline_node(Lowering *lowering, const Node *node, Slot source, Slot target, Step *next)
{
    next = node->next ? inline_node(lowering, node->next, target, target, next) : next;
    lowering->node = node;
    switch (node->kind) {
    case NODE_SELECT:
        return lookup_from(lowering, node->names.items[0], POP_LAST, source, target, next);
    case NODE_VALUES:
        next = lower_property(lowering, node->names.items[0], source, target, next);
        next->single = true;
        return next;
    case NODE_EDGE_END:
        return lower_token(lowering, STEP_EDGE_END, node->direction, source, target, next);
    case NODE_TOKEN:
        return lower_token(lowering, STEP_TOKEN, node->token, source, target, next);
    default:
        return lower_token(lowering, STEP_COLUMN, node->kind == NODE_SELECT_KEYS ? TOKEN_KEY : TOKEN_VALUE, source,
                           target, next);
    }
}

static Step *lower_first(Lowering *lowering, const Traversal *traversal, Slot source, Slot target, bool fresh,
                         Step *next)
{
    const Node *node = traversal->first;
    for (int length = 0; node && length < MOST_INLINED_STEPS && can_inline(node, fresh); length++) {
        node = node->next;
    }
    if (!node && traversal->first && lowering_uses(lowering, RULE_COMBINE)) {
        const Node *parent = lowering->node;
        next = inline_node(lowering, traversal->first, source, target, next);
        lowering->node = parent;
        return next;
    }
    Child child;
    Step *first = lower_traversal(lowering, traversal, child_begin(lowering, &child, YIELD_FIRST, next));
    child.apply->fresh = fresh;
    return child_end(lowering, &child, fresh ? lower_path_extension(lowering, first) : first, source, target);
}

Step *lower_by(Lowering *lowering, const By *by, Slot source, Slot target, bool fresh, Step *next)
{
    switch (by ? by->kind : BY_IDENTITY) {
    case BY_IDENTITY:
        return source == target ? next : step_map(lowering, STEP_COPY, source, target, next);
    case BY_KEY:
        return lower_property(lowering, by->key, source, target, next);
    case BY_TOKEN:
        return lower_token(lowering, STEP_TOKEN, by->token, source, target, next);
    case BY_TRAVERSAL:
        return lower_first(lowering, &by->traversal, source, target, fresh, next);
    default:
        return lower_token(lowering, STEP_COLUMN, by->kind == BY_KEYS ? TOKEN_KEY : TOKEN_VALUE, source, target, next);
    }
}

Step *lower_by_items(Lowering *lowering, const By *by, Slot slot, int64_t first, int64_t stride, Step *next)
{
    if (!by || by->kind == BY_IDENTITY) {
        return next;
    }
    Child child;
    Step *end = child_begin(lowering, &child, YIELD_ITEMS, next);
    end->other = lowering_slot(lowering);
    Step *items = lower_by(lowering, by, SLOT_CURRENT, SLOT_CURRENT, true, step_reads(end, end->other));
    items = step_map(lowering, STEP_ITEMS, SLOT_CURRENT, end->other, items);
    items->low = first;
    items->high = stride;
    child.apply->fresh = true;
    lowering->next_slot = end->other;
    return child_end(lowering, &child, items, slot, NO_SLOT);
}

Step *lower_path_value(Lowering *lowering, const Node *node, Slot target, Step *next)
{
    if (node->by_count) {
        next = step_map(lowering, STEP_TIDY, target, target, next);
    }
    for (uint32_t index = node->by_count; index--;) {
        next = lower_by_items(lowering, &node->bys[index], target, index, node->by_count, next);
    }
    return step_map(lowering, STEP_PATH, SLOT_PATH, target, next);
}
