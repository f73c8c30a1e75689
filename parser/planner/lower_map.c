// Lowers the steps that turn each value into another, or into several.
#include "parser/planner/lowering.h"
#include "parser/rules/rules.h"

static Step *map(Lowering *lowering, StepKind kind, Step *next)
{
    return step_map(lowering, kind, SLOT_CURRENT, SLOT_CURRENT, next);
}

static Step *lower_as(Lowering *lowering, const Node *node, Step *next)
{
    if (slots_have(&next->live, SLOT_PATH)) {
        List *labels = list_new(lowering->arena, 1);
        labels->items[0] = value_string(node->name);
        next = step_before(lowering, STEP_PATH_LABEL, next);
        next->constant = value_collection(VALUE_SET, labels);
    }
    Slot slot = analysis_label(lowering->analysis, node->name);
    if (slot == NO_SLOT || !slots_have(&next->live, slot)) {
        lowering_uses(lowering, RULE_PRUNE);
        return next;
    }
    return step_map(lowering, STEP_COPY, SLOT_CURRENT, slot, next);
}

static Step *lower_keyed(Lowering *lowering, const Node *node, StepKind kind, Step *next)
{
    NameId *keys = arena_zeroed(lowering->arena, node->names.count, sizeof *keys);
    for (uint32_t index = 0; index < node->names.count; index++) {
        keys[index] = lower_key(lowering, node->names.items[index]);
    }
    Step *step = map(lowering, kind, next);
    step->keys = keys;
    step->names = node->names;
    return step;
}

static Step *lower_value_map(Lowering *lowering, const Node *node, Step *next)
{
    if (node->by_count) {
        next = lower_by_items(lowering, node->bys, SLOT_CURRENT, 1, 2, map(lowering, STEP_TIDY, next));
    }
    return lower_keyed(lowering, node, STEP_VALUE_MAP, next);
}

// A map has each key once, in the place where it first came.
static NameList distinct_names(Lowering *lowering, const NameList *names, uint32_t **places)
{
    NameList distinct = {arena_zeroed(lowering->arena, names->count, sizeof(Text *))};
    *places = arena_zeroed(lowering->arena, names->count, sizeof **places);
    for (uint32_t index = 0; index < names->count; index++) {
        uint32_t place = 0;
        while (place < distinct.count && !text_equal(distinct.items[place], names->items[index])) {
            place++;
        }
        distinct.count += place == distinct.count;
        distinct.items[place] = names->items[index];
        (*places)[index] = place;
    }
    return distinct;
}

typedef Step *LowerField(Lowering *lowering, const Node *node, uint32_t index, Slot target, Step *next);

// The map is made first and filled a value at a time, so that it needs two slots however many keys it has.
static Step *lower_record(Lowering *lowering, const Node *node, LowerField *lower_field, Slot record, Step *next)
{
    uint32_t *places = NULL;
    NameList keys = distinct_names(lowering, &node->names, &places);
    Slot field = lowering_slot(lowering);
    for (uint32_t index = node->names.count; index--;) {
        next = step_reads(step_map(lowering, STEP_RECORD_PUT, field, record, next), record);
        next->low = places[index];
        next->name = node->names.items[index];
        next = lower_field(lowering, node, index, field, next);
    }
    next = step_map(lowering, STEP_RECORD, NO_SLOT, record, next);
    next->names = keys;
    return next;
}

static Step *projected_field(Lowering *lowering, const Node *node, uint32_t index, Slot target, Step *next)
{
    return lower_by(lowering, node_by(node, index), SLOT_CURRENT, target, false, next);
}

static Step *modulated(Lowering *lowering, const By *by, Slot slot, Step *next)
{
    return by ? lower_by(lowering, by, slot, slot, true, lower_present(lowering, slot, next)) : next;
}

static Step *selected_field(Lowering *lowering, const Node *node, uint32_t index, Slot target, Step *next)
{
    next = lower_present(lowering, target, modulated(lowering, node_by(node, index), target, next));
    return lower_lookup(lowering, node->names.items[index], node->pop, false, target, next);
}

static Step *required_field(Lowering *lowering, const Node *node, uint32_t index, Slot target, Step *next)
{
    next = modulated(lowering, node_by(node, index), target, next);
    return lower_lookup(lowering, node->names.items[index], POP_LAST, true, target, next);
}

static Step *effect_field(Lowering *lowering, const Node *node, uint32_t index, Slot target, Step *next)
{
    const Text *name = node->names.items[index];
    uint32_t effect = analysis_effect(lowering->analysis, name);
    if (effect == NO_EFFECT) {
        return lowering_fail(lowering, next, ERROR_EVALUATION, "the side effect '%.*s' does not exist",
                             (int)name->length, name->bytes);
    }
    return lower_effect(lowering, effect, target, next);
}

Step *lower_selection(Lowering *lowering, const Node *node, bool required, Slot target, Step *next)
{
    LowerField *field = required ? required_field : selected_field;
    field = node->kind == NODE_CAP ? effect_field : field;
    if (node->names.count == 1) {
        return field(lowering, node, 0, target, next);
    }
    Slot record = lowering_slot(lowering);
    return lower_record(lowering, node, field, record, step_map(lowering, STEP_COPY, record, target, next));
}

static Step *lower_project(Lowering *lowering, const Node *node, Step *next)
{
    Slot record = lowering_slot(lowering);
    next = step_map(lowering, STEP_TIDY, record, SLOT_CURRENT, next);
    return lower_record(lowering, node, projected_field, record, next);
}

// The name is known only when the step runs, so every effect is read for it, after the key.
static Step *lower_select_by(Lowering *lowering, const Node *node, Step *next)
{
    uint32_t count = 1 + lowering->analysis->effect_count;
    Slot slots[1 + MOST_EFFECTS] = {0};
    for (uint32_t index = 0; index < count; index++) {
        slots[index] = lowering_slot(lowering);
    }
    next = lower_present(lowering, SLOT_CURRENT, modulated(lowering, node_by(node, 0), SLOT_CURRENT, next));
    next = step_reads(map(lowering, STEP_LOOKUP, next), SLOT_PATH);
    next->searches = true;
    next->pop = node->pop;
    step_reads_all(lowering, next, slots, count);
    for (uint32_t index = 1; index < count; index++) {
        next = lower_effect(lowering, index - 1, slots[index], next);
    }
    By key = {.kind = BY_TRAVERSAL, .traversal = node->children[0]};
    return lower_by(lowering, &key, SLOT_CURRENT, slots[0], false, next);
}

static Step *lower_math(Lowering *lowering, const Node *node, Step *next)
{
    uint32_t count = (uint32_t)formula_variable_count(node->formula);
    Slot *slots = arena_zeroed(lowering->arena, count, sizeof *slots);
    for (uint32_t index = 0; index < count; index++) {
        slots[index] = lowering_slot(lowering);
    }
    next = step_map(lowering, STEP_MATH, NO_SLOT, SLOT_CURRENT, next);
    step_reads_all(lowering, next, slots, count);
    for (uint32_t index = count; index--;) {
        const Text *name = formula_variable(node->formula, index);
        if (text_is(name, "_")) {
            next = node->by_count ? lower_present(lowering, slots[index], next) : next;
            next = lower_by(lowering, node_by(node, index), SLOT_CURRENT, slots[index], false, next);
        } else {
            next = modulated(lowering, node_by(node, index), slots[index], next);
            next = lower_lookup(lowering, name, POP_LAST, true, slots[index], next);
        }
    }
    return next;
}

static Step *lower_loops(Lowering *lowering, const Node *node, Step *next)
{
    const Counter *counter = lowering->place.counter;
    while (counter && node->name && !(counter->name && text_equal(counter->name, node->name))) {
        counter = counter->outer;
    }
    if (!counter && lowering->reading_groups) {
        return lowering_fail(lowering, next, ERROR_UNSUPPORTED,
                             "loops(name) in the value of group(name) is not supported yet");
    }
    if (!counter && node->name) {
        return lowering_fail(lowering, next, ERROR_EVALUATION, "loop name not defined: %.*s", (int)node->name->length,
                             node->name->bytes);
    }
    // A row that a reducer made, or a modulator started, has no counter.
    Step *step = step_map(lowering, STEP_COPY, counter ? counter->slot : NO_SLOT, SLOT_CURRENT, next);
    step->constant = value_int(0);
    return step;
}

static Step *lower_simple(Lowering *lowering, const Node *node, StepKind kind, Token token, Step *next)
{
    Step *step = step_map(lowering, kind, kind == STEP_CONSTANT ? NO_SLOT : SLOT_CURRENT, SLOT_CURRENT, next);
    step->token = token;
    step->parameter = node->parameter;
    return step;
}

Step *lower_map_node(Lowering *lowering, const Node *node, Step *next)
{
    switch (node->kind) {
    case NODE_AS:
        return lower_as(lowering, node, next);
    case NODE_TOKEN:
        return lower_simple(lowering, node, STEP_TOKEN, node->token, next);
    case NODE_ELEMENT:
        return map(lowering, STEP_ELEMENT, next);
    case NODE_VALUES:
        return lower_keyed(lowering, node, STEP_VALUES, next);
    case NODE_PROPERTIES:
        return lower_keyed(lowering, node, STEP_PROPERTIES, next);
    case NODE_VALUE_MAP:
    case NODE_PROPERTY_MAP:
    case NODE_ELEMENT_MAP:
        return lower_value_map(lowering, node, next);
    case NODE_SELECT:
        return lower_selection(lowering, node, false, SLOT_CURRENT, next);
    case NODE_SELECT_BY:
        return lower_select_by(lowering, node, next);
    case NODE_SELECT_KEYS:
        return lower_simple(lowering, node, STEP_COLUMN, TOKEN_KEY, next);
    case NODE_SELECT_VALUES:
        return lower_simple(lowering, node, STEP_COLUMN, TOKEN_VALUE, next);
    case NODE_PROJECT:
        return lower_project(lowering, node, next);
    case NODE_PATH:
        next = node->by_count ? lower_present(lowering, SLOT_CURRENT, next) : next;
        return lower_path_value(lowering, node, SLOT_CURRENT, next);
    case NODE_CONSTANT:
        return lower_simple(lowering, node, STEP_CONSTANT, TOKEN_ID, next);
    case NODE_UNFOLD:
        return map(lowering, STEP_UNFOLD, next);
    case NODE_MATH:
        return lower_math(lowering, node, next);
    case NODE_LOOPS:
        return lower_loops(lowering, node, next);
    default:
        return next;
    }
}

static Step *lower_order_local(Lowering *lowering, const Node *node, Step *next)
{
    Slot *slots = arena_zeroed(lowering->arena, node->by_count, sizeof *slots);
    for (uint32_t index = 0; index < node->by_count; index++) {
        slots[index] = lowering_slot(lowering);
    }
    next = map(lowering, STEP_ORDER_LOCAL, next);
    step_reads_all(lowering, next, slots, node->by_count);
    for (uint32_t index = node->by_count; index--;) {
        next = lower_by_items(lowering, &node->bys[index], slots[index], 0, 1, next);
        next = step_map(lowering, STEP_MEMBERS, SLOT_CURRENT, slots[index], next);
    }
    return next;
}

Step *lower_local_node(Lowering *lowering, const Node *node, Step *next)
{
    switch (node->kind) {
    case NODE_ORDER:
        return lower_order_local(lowering, node, next);
    case NODE_DEDUP:
        return map(lowering, STEP_DEDUP_LOCAL, next);
    case NODE_RANGE:
    case NODE_TAIL:
        // To the reference a bag is a kind of set, so a part of one is a set.
        return map(lowering, STEP_RANGE_LOCAL, node->notes->input.bags ? map(lowering, STEP_DEDUP_LOCAL, next) : next);
    case NODE_COUNT:
        return map(lowering, STEP_REDUCE_LOCAL, next);
    default:
        return map(lowering, STEP_REDUCE_LOCAL, lower_present(lowering, SLOT_CURRENT, next));
    }
}
