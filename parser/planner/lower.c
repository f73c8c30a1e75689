// Lowers a traversal node by node, and adds what any node may need: its place in the path, a check on the size of the
// values it makes, and turn-taking around side effects.
#include "parser/planner/lowering.h"
#include "parser/rules/rules.h"

// With fewer steps that nest values, and no loop, no value can grow out of hand.
enum { MOST_UNCHECKED_NESTINGS = 8 };

static Step *lower_by_kind(Lowering *lowering, const Node *node, Step *next)
{
    NodeKind kind = node->kind;
    if (kind <= NODE_OTHER_VERTEX || kind == NODE_DEGREE || kind == NODE_LINKED) {
        return lower_graph_node(lowering, node, next);
    }
    if (kind <= NODE_FAIL) {
        return lower_filter_node(lowering, node, next);
    }
    if (kind <= NODE_LOOPS) {
        return lower_map_node(lowering, node, next);
    }
    if (kind <= NODE_BARRIER || kind == NODE_BULK) {
        return node->local ? lower_local_node(lowering, node, next) : lower_barrier_node(lowering, node, next);
    }
    return kind == NODE_REPEAT ? lower_repeat(lowering, node, next) : lower_branch_node(lowering, node, next);
}

// Whether the node's output is a new object in the path. inject() sees to its own rows.
static bool extends_path(const Node *node)
{
    NodeKind kind = node->kind;
    if (kind <= NODE_OTHER_VERTEX) {
        return kind != NODE_INJECT;
    }
    if (kind >= NODE_TOKEN && kind <= NODE_LOOPS) {
        return kind != NODE_IDENTITY;
    }
    return node->local || node_is_reducer(node) || kind == NODE_COALESCE || kind == NODE_MAP || kind == NODE_FLAT_MAP ||
           kind == NODE_LINKED;
}

static bool ignores_path(const Node *node)
{
    return node->kind == NODE_HAS || node->kind == NODE_IS ||
           (node->kind == NODE_DEDUP && !node->local && !node->by_count && !node->names.count);
}

Step *lower_path_extension(Lowering *lowering, Step *next)
{
    if (!slots_have(&next->live, SLOT_PATH)) {
        lowering->plan->rules_used |= (uint32_t)lowering->analysis->reads_path << RULE_PRUNE;
        return next;
    }
    return step_map(lowering, STEP_PATH_EXTEND, SLOT_CURRENT, NO_SLOT, next);
}

static bool may_nest(const Node *node)
{
    NodeKind kind = node->kind;
    return kind == NODE_FOLD || kind == NODE_PROJECT || kind == NODE_PATH || kind == NODE_CAP || kind == NODE_GROUP ||
           kind == NODE_GROUP_COUNT || kind == NODE_DEDUP ||
           ((kind == NODE_SELECT || kind == NODE_SELECT_BY) &&
            (node->names.count != 1 || node->pop != POP_LAST || node->notes->summary.effect_reads));
}

static bool needs_size_check(const Lowering *lowering, const Node *node)
{
    const Analysis *analysis = lowering->analysis;
    // An effect that is read and written row by row is a loop of its own.
    bool feeds_back = node->notes->row_reads & analysis->row_writes;
    return may_nest(node) && (node->kind != NODE_DEDUP || node->local) &&
           (lowering->place.counter || feeds_back || analysis->nestings > MOST_UNCHECKED_NESTINGS);
}

static Step *serial(Lowering *lowering, Gate gate, bool single, Step *next)
{
    Step *step = step_gate(step_before(lowering, STEP_SERIAL, next), gate);
    step->ordered = true;
    step->single = single;
    return step;
}

// The reference pulls one row at a time, and one more than a limit lets through. Side effects can tell, so the limits
// that they feed stop only then.
static void let_overshoot(const Step *stopper)
{
    for (; stopper && !stopper->overshoot; stopper = stopper->next ? stopper->next->stopper : NULL) {
        ((Step *)stopper)->overshoot = true;
    }
}

static Step *lower_in_turn(Lowering *lowering, const Node *node, Step *next)
{
    const Analysis *analysis = lowering->analysis;
    const Notes *notes = node->notes;
    uint64_t interleaved = analysis->row_writes & analysis->early_reads;
    uint64_t shown = notes->row_writes & analysis->value_reads;
    bool single = (notes->row_writes && next->stopper) || (notes->row_writes & interleaved) ||
                  (notes->row_reads & interleaved & notes->later_writes) || (shown & notes->later_writes) ||
                  (shown && notes->summary.scrambles);
    bool alone = single || shown || (notes->row_reads & interleaved);
    // The reference moves a limit in front of a sideEffect() that stands just before it.
    if (notes->row_writes && !(node->kind == NODE_SIDE_EFFECT && node->next && node->next->kind == NODE_RANGE)) {
        let_overshoot(next->stopper);
    }
    if (alone && !next->ordered) {
        // A row keeps its position until it is through the node, which holds the next one back.
        next = serial(lowering, GATE_OPEN, false, next);
    }
    next = lower_by_kind(lowering, node, next);
    lowering->node = node;
    next = alone ? serial(lowering, GATE_ALONE, single, next) : next;
    return notes->row_writes ? step_before(lowering, STEP_UNBULK, next) : next;
}

static Step *lower_node(Lowering *lowering, const Node *node, Step *next)
{
    Slot free_slot = lowering->next_slot;
    node->notes->order_needed = next->ordered;
    if (needs_size_check(lowering, node)) {
        next = step_map(lowering, STEP_CHECK_SIZE, SLOT_CURRENT, NO_SLOT, next);
    }
    next = lower_in_turn(lowering, node, next);
    lowering->next_slot = free_slot;
    return next;
}

// The path is extended after the filters that follow a step, so that rows which they drop cost no link.
static void find_extensions(const Node *const *nodes, size_t count, const Node **extensions)
{
    for (size_t index = 0; index < count; index++) {
        size_t last = index;
        if (extends_path(nodes[index])) {
            while (last + 1 < count && ignores_path(nodes[last + 1])) {
                last++;
            }
            extensions[last] = nodes[index];
        }
    }
}

Step *lower_nodes(Lowering *lowering, const Node *first, const Node *end, Step *next)
{
    size_t count = 0;
    for (const Node *node = first; node != end; node = node->next) {
        count++;
    }
    const Node **nodes = memory_zeroed(2 * count + 1, sizeof *nodes);
    const Node **extensions = nodes + count;
    count = 0;
    for (const Node *node = first; node != end; node = node->next) {
        nodes[count++] = node;
    }
    find_extensions(nodes, count, extensions);
    const Node *parent = lowering->node;
    while (count-- && lowering->error->code == ERROR_NONE) {
        if (extensions[count]) {
            lowering->node = extensions[count];
            next = lower_path_extension(lowering, next);
        }
        lowering->node = nodes[count];
        if (count && nodes[count]->notes->measures_path && !slots_have(&next->live, SLOT_PATH)) {
            next = step_map(lowering, STEP_PATH_LENGTH, SLOT_PATH, SLOT_CURRENT, next);
            count--;
        } else {
            next = lower_node(lowering, nodes[count], next);
        }
    }
    lowering->node = parent;
    memory_free(nodes);
    return next;
}

Step *lower_traversal(Lowering *lowering, const Traversal *traversal, Step *next)
{
    return lower_nodes(lowering, traversal->first, NULL, next);
}
