// Lowers the steps whose rows depend on each other.
#include "parser/planner/lowering.h"
#include "parser/rules/rules.h"

static bool is_identity(const By *by)
{
    return !by || by->kind == BY_IDENTITY;
}

static Slot key_slot(Lowering *lowering, const By *by)
{
    return is_identity(by) ? SLOT_CURRENT : lowering_slot(lowering);
}

Step *lower_row_key(Lowering *lowering, const By *by, Slot slot, Step *next)
{
    if (is_identity(by)) {
        return next;
    }
    return lower_by(lowering, by, SLOT_CURRENT, slot, false, lower_present(lowering, slot, next));
}

Step *lower_count(Lowering *lowering, Step *next)
{
    Step *step = step_barrier(lowering, STEP_REDUCE, true, next);
    step->source = NO_SLOT;
    return step;
}

static Step *lower_reducer(Lowering *lowering, const Node *node, Step *next)
{
    Step *step = step_reads(step_barrier(lowering, STEP_REDUCE, true, next), SLOT_CURRENT);
    // A sum of reals depends on the order of its terms, and should be the same on every run.
    return step_gate(step, node->kind == NODE_SUM || node->kind == NODE_MEAN ? GATE_IN_ORDER : GATE_OPEN);
}

Step *lower_fold(Lowering *lowering, Step *next)
{
    return step_gate(step_reads(step_barrier(lowering, STEP_FOLD, true, next), SLOT_CURRENT), GATE_IN_ORDER);
}

static Step *lower_dedup(Lowering *lowering, const Node *node, Step *next)
{
    const By *by = node_by(node, 0);
    Slot slot = node->names.count ? lowering_slot(lowering) : key_slot(lowering, by);
    Step *step = step_map(lowering, STEP_DEDUP, slot, NO_SLOT, next);
    // It remembers from one level of a loop to the next, but groups are numbered afresh on each.
    step = lowering->place.in_loop && step->group ? step_phase(lowering, step) : step_stateful(lowering, step);
    // With a key of its own, which row is the first decides what the result is, and not only its order.
    step_gate(step, next->ordered || slot != SLOT_CURRENT ? GATE_IN_ORDER : GATE_OPEN);
    if (node->names.count) {
        return lower_selection(lowering, node, true, slot, step);
    }
    return lower_row_key(lowering, by, slot, step);
}

static Step *lower_order(Lowering *lowering, const Node *node, Step *next)
{
    Slot *slots = arena_zeroed(lowering->arena, node->by_count, sizeof *slots);
    for (uint32_t index = 0; index < node->by_count; index++) {
        slots[index] = key_slot(lowering, &node->bys[index]);
    }
    Step *order = step_reads(step_barrier(lowering, STEP_ORDER, false, next), SLOT_CURRENT);
    step_reads_all(lowering, order, slots, node->by_count);
    // Ties keep their order where they have one.
    step_gate(order, node->notes->input.order == ORDER_DEFINED ? GATE_IN_ORDER : GATE_OPEN);
    bool shuffles = node->bys[0].ordering == ORDER_SHUFFLE || node->bys[node->by_count - 1].ordering == ORDER_SHUFFLE;
    order->high = node->notes->top && !shuffles ? node->notes->top : -1;
    order->sifted = next->stopper;
    next = order;
    for (uint32_t index = node->by_count; index--;) {
        if (index == 0 && order->high >= 0 && !order->gate && !node->notes->summary.writes) {
            next = step_map(lowering, STEP_CUTOFF, slots[0], NO_SLOT, next);
            next->partner = order;
        }
        next = lower_row_key(lowering, &node->bys[index], slots[index], next);
    }
    return next;
}

static Step *lower_range(Lowering *lowering, const Node *node, Step *next)
{
    Step *step = step_gate(step_before(lowering, STEP_RANGE, next), GATE_IN_ORDER);
    step->low = node->low;
    step->high = node->high;
    // The number of groups is not known while their rows come, so a limit on each of them stops nothing. A range
    // without an end never stops anything either, but must be planned like the pages before it to keep their order.
    if (!lowering->place.group) {
        step->stopper = step;
        step->sifted = false;
    }
    // In a loop it counts afresh on each level.
    return lowering->place.in_loop ? step_phase(lowering, step) : step_stateful(lowering, step);
}

// Groups are found in no fixed order. Sorting them makes the result the same on every run, if anyone can see it.
static bool shows_key_order(const Node *group)
{
    const Node *reader = group->next;
    if (reader && (reader->kind == NODE_SELECT_KEYS || reader->kind == NODE_SELECT_VALUES)) {
        reader = reader->next;
    }
    if (reader && reader->kind == NODE_COUNT && reader->local) {
        return false;
    }
    return !reader || reader->kind != NODE_UNFOLD || reader->notes->order_needed;
}

static Step *lower_group(Lowering *lowering, const Node *node, Step *next)
{
    const By *by = node->by_count ? node->bys : NULL;
    Slot slot = key_slot(lowering, by);
    return lower_row_key(lowering, by, slot,
                         lower_grouping(lowering, &node, 1, slot, NO_SLOT, shows_key_order(node), next));
}

// The rows of group(name) are stored with all that its value traversal may read of them, as that runs only when the
// groups are read. By then other side effects may have moved on.
static Step *lower_stored_row(Lowering *lowering, const Node *node, Step *store)
{
    Summary value = node->by_count > 1 ? traversal_summary(&node->bys[1].traversal) : (Summary){0};
    if (value.writes || (value.effect_reads & (node->notes->later_writes | lowering->analysis->row_writes))) {
        return lowering_fail(lowering, store, ERROR_UNSUPPORTED,
                             "a changing side effect in the value of group(name) is not supported yet");
    }
    slots_join(&store->live, &value.reads);
    while (lowering->analysis->effects[store->effect].writers[store->low] != node) {
        store->low++;
    }
    if (!lowering->place.counter) {
        return store;
    }
    Slot loops = lowering->analysis->stored_loops;
    Step *copy = step_map(lowering, STEP_COPY, lowering->place.counter->slot, loops, step_reads(store, loops));
    copy->constant = value_int(0);
    return copy;
}

// A row without a key goes on, but is not stored.
static Step *lower_store(Lowering *lowering, const Node *node, Step *next)
{
    const By *by = node->by_count ? node->bys : NULL;
    Step *step = step_barrier(lowering, STEP_STORE, false, next);
    step->effect = analysis_effect(lowering->analysis, node->name);
    step->source = node->kind == NODE_GROUP ? SLOT_GROUP_KEY : key_slot(lowering, by);
    bool shows = node->kind != NODE_GROUP_COUNT && (lowering->analysis->value_reads >> step->effect & 1);
    step_reads(step_reads(step, SLOT_CURRENT), step->source);
    step_gate(step, shows || next->ordered ? GATE_IN_ORDER : GATE_OPEN);
    next = node->kind == NODE_GROUP ? lower_stored_row(lowering, node, step) : step;
    return lower_by(lowering, by, SLOT_CURRENT, step->source, false, next);
}

Step *lower_hold(Lowering *lowering, Step *next)
{
    Step *step = step_phase(lowering, step_before(lowering, STEP_HOLD, next));
    return step_gate(step, next->ordered ? GATE_IN_ORDER : GATE_OPEN);
}

// Whether what a step does with a row depends on its value alone.
static bool sees_only_value(const Lowering *lowering, const Node *node)
{
    const Summary *summary = &node->notes->summary;
    if (!node_is_filter(node)) {
        return node->kind == NODE_BULK || (node->kind >= NODE_ADJACENT && node->kind <= NODE_EDGE_END);
    }
    return !summary->writes && !(summary->effect_reads & lowering->analysis->row_writes) &&
           memcmp(&summary->reads, &(SlotSet){0}, sizeof(SlotSet)) == 0;
}

// Whether nothing but a dedup() will see how often a vertex comes. Dropping repeats early then changes nothing.
static bool feeds_dedup(const Lowering *lowering, const Node *node)
{
    while (node && sees_only_value(lowering, node)) {
        node = node->next;
    }
    return node && node->kind == NODE_DEDUP && !node->local && !node->by_count && !node->names.count;
}

static bool is_bare(const Lowering *lowering, const Step *next)
{
    for (uint32_t slot = SLOT_PATH; slot < lowering->plan->slot_count; slot++) {
        if (slots_have(&next->live, (Slot)slot)) {
            return false;
        }
    }
    return lowering->place.depth == 0;
}

// Merging all rows is quickest, but they must be nothing but a vertex, and it makes a limit wait and loses their order.
// A window does neither for long, and is worth it where the rows are not themselves the result. In a child its bounds
// would depend on the batch of parents, so it cannot keep an order there.
static StepKind way_to_merge(const Lowering *lowering, const Node *node, const Step *next)
{
    Merging merging = node->notes->merging;
    bool bare = is_bare(lowering, next);
    if (lowering->place.in_loop || (!bare && !merging.is_deep)) {
        return STEP_KIND_COUNT;
    }
    if (feeds_dedup(lowering, node)) {
        return STEP_DEDUP;
    }
    if (bare && !next->stopper && !(next->ordered && (merging.patience || node->notes->input.order == ORDER_DEFINED))) {
        return STEP_BULK;
    }
    bool upsets_order = next->ordered && (merging.is_sorted || lowering->place.depth);
    return next->sifted && !upsets_order && !slots_have(&next->live, SLOT_PATH) ? STEP_WINDOW : STEP_KIND_COUNT;
}

static Step *lower_bulk(Lowering *lowering, const Node *node, Step *next)
{
    enum { WINDOW_ROWS = 4096 };
    StepKind kind = way_to_merge(lowering, node, next);
    if (kind == STEP_KIND_COUNT) {
        return next;
    }
    lowering_uses(lowering, RULE_BULK);
    Step *step = NULL;
    if (kind == STEP_DEDUP) {
        step = step_stateful(lowering, step_before(lowering, kind, next));
    } else if (kind == STEP_BULK) {
        step = step_barrier(lowering, kind, true, next);
        step->low = node->notes->merging.patience;
    } else {
        step = step_phase(lowering, step_before(lowering, kind, next));
        step->high = WINDOW_ROWS;
    }
    return step_gate(step_reads(step, SLOT_CURRENT), step->ordered ? GATE_IN_ORDER : GATE_OPEN);
}

Step *lower_barrier_node(Lowering *lowering, const Node *node, Step *next)
{
    switch (node->kind) {
    case NODE_COUNT:
        return lower_count(lowering, next);
    case NODE_FOLD:
        return lower_fold(lowering, next);
    case NODE_DEDUP:
        return lower_dedup(lowering, node, next);
    case NODE_ORDER:
        return lower_order(lowering, node, next);
    case NODE_RANGE:
        return lower_range(lowering, node, next);
    case NODE_TAIL:
        next = step_gate(step_barrier(lowering, STEP_TAIL, false, next), GATE_IN_ORDER);
        next->high = node->high;
        return next;
    case NODE_GROUP:
    case NODE_GROUP_COUNT:
    case NODE_AGGREGATE:
        return node->name ? lower_store(lowering, node, next) : lower_group(lowering, node, next);
    case NODE_CAP:
        return lower_count(lowering, lower_selection(lowering, node, true, SLOT_CURRENT, next));
    case NODE_BARRIER:
        next = lower_hold(lowering, next);
        next->merging = !slots_have(&next->live, SLOT_PATH);
        next->stopper = NULL;
        return next;
    case NODE_BULK:
        return lower_bulk(lowering, node, next);
    default:
        return lower_reducer(lowering, node, next);
    }
}
