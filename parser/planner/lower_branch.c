// Lowers the steps that run children: in a frame of their own for each batch, or as branches of their parent's.
#include "parser/planner/lowering.h"

// Whether one row can give so many that a batch's worth should not be buffered.
static bool is_heavy(const Summary *summary)
{
    return summary->loops || summary->expansions >= 2;
}

// A child runs for a batch, and may give its rows in another order than that of their parents. Where that matters they
// are held and sorted, or else the parents are run one at a time.
static bool must_restore_order(const Node *node, const Step *next)
{
    return next->ordered && node->notes->summary.scrambles && node->notes->input.order != ORDER_SINGLE;
}

static Step *begin_in_order(Lowering *lowering, const Node *node, Child *child, Yield yield, Step *next)
{
    Step *end = child_begin(lowering, child, yield, next);
    if (must_restore_order(node, next) && !is_heavy(&node->notes->summary)) {
        end = lower_hold(lowering, end);
        end->sorted = true;
    }
    return end;
}

static Step *end_in_order(Lowering *lowering, const Node *node, Child *child, Step *first)
{
    Step *step = child_end(lowering, child, first, SLOT_CURRENT, NO_SLOT);
    if (must_restore_order(node, child->next) && is_heavy(&node->notes->summary)) {
        step = step_before(lowering, STEP_SERIAL, step);
        step->single = true;
    }
    return step;
}

Step *lower_row_by_row(Lowering *lowering, const Node *node, Step *(*lower)(Lowering *, const Node *, Step *),
                       Step *next)
{
    Child child;
    Step *end = begin_in_order(lowering, node, &child, YIELD_TRAVERSERS, next);
    return end_in_order(lowering, node, &child, lower(lowering, node, end));
}

static void lower_fallback(Lowering *lowering, Child *child, const Step *witness, Step *first)
{
    Step *fallback = step_phase(lowering, step_before(lowering, STEP_FALLBACK, first));
    fallback->partner = witness;
    slots_join(&child->fallback_reads, &fallback->live);
}

Step *lower_alternatives(Lowering *lowering, const Node *node, Child *child, Step *witness)
{
    if (node->kind == NODE_OPTIONAL) {
        lower_fallback(lowering, child, witness, witness);
    }
    for (uint32_t index = node->child_count; index-- > 1;) {
        lower_fallback(lowering, child, witness, lower_global_child(lowering, &node->children[index], witness));
    }
    if (!node->child_count) {
        return step_before(lowering, STEP_DISCARD, witness);
    }
    return lower_traversal(lowering, &node->children[0], witness);
}

static Step *lower_flat(Lowering *lowering, const Node *node, Yield yield, Step *next)
{
    Child child;
    Step *end = begin_in_order(lowering, node, &child, yield, next);
    if (node->kind == NODE_OPTIONAL || node->child_count > 1) {
        end = step_stateful(lowering, step_before(lowering, STEP_ENTER, end));
    }
    return end_in_order(lowering, node, &child, lower_alternatives(lowering, node, &child, end));
}

static Step *lower_side_effect(Lowering *lowering, const Node *node, Step *next)
{
    Child child;
    Step *first = lower_traversal(lowering, &node->children[0], child_begin(lowering, &child, YIELD_NOTHING, next));
    return child_end(lowering, &child, first, SLOT_CURRENT, NO_SLOT);
}

Step *lower_global_child(Lowering *lowering, const Traversal *traversal, Step *next)
{
    const Step *outer = lowering->place.entry;
    Step *enter = NULL;
    lowering->place.depth++;
    if (traversal_summary(traversal).reduces) {
        enter = step_new(lowering, STEP_ENTER);
        step_phase(lowering, step_before(lowering, STEP_LEAVE, NULL))->partner = enter;
        lowering->place.entry = enter;
    }
    next = lower_traversal(lowering, traversal, next);
    lowering->place.entry = outer;
    if (enter) {
        next = step_stateful(lowering, step_place(lowering, enter, next));
    }
    lowering->place.depth--;
    return next;
}

Step *lower_fork(Lowering *lowering, const Route *routes, uint32_t count)
{
    Step *fork = step_before(lowering, STEP_FORK, NULL);
    fork->routes = arena_copy(lowering->arena, routes, count * sizeof *routes);
    fork->route_count = count;
    for (uint32_t index = 0; index < count; index++) {
        step_feeds(fork, routes[index].step);
        if (routes[index].kind != ROUTE_ALWAYS && routes[index].kind != ROUTE_OTHERWISE) {
            step_reads(fork, routes[index].slot);
        }
    }
    return fork;
}

typedef struct Branches {
    Route *routes;
    const Traversal **traversals;
    uint32_t count;
} Branches;

static void add_branch(Lowering *lowering, Branches *branches, Route route, const Traversal *traversal)
{
    branches->routes = arena_extend(lowering->arena, branches->routes, branches->count, sizeof route);
    branches->traversals = arena_extend(lowering->arena, branches->traversals, branches->count, sizeof traversal);
    branches->routes[branches->count] = route;
    branches->traversals[branches->count++] = traversal;
}

// Branches with barriers see all rows at once, and then give theirs one branch after the other.
static Step *lower_branches(Lowering *lowering, const Node *node, Branches *branches, Step *next)
{
    if (!branches->count) {
        return step_before(lowering, STEP_DISCARD, next);
    }
    bool in_turn = next->ordered && node->notes->summary.global;
    for (uint32_t index = branches->count; index--;) {
        Step *first = lower_global_child(lowering, branches->traversals[index], next);
        branches->routes[index].step = in_turn && index ? lower_hold(lowering, first) : first;
    }
    Step *fork = lower_fork(lowering, branches->routes, branches->count);
    fork->exclusive = node->kind == NODE_IF || node->kind == NODE_CHOOSE;
    fork->stopper = node->notes->summary.global && node->notes->summary.writes ? NULL : next->stopper;
    return fork;
}

static Step *lower_union(Lowering *lowering, const Node *node, Step *next)
{
    Branches branches = {0};
    for (uint32_t index = 0; index < node->child_count; index++) {
        add_branch(lowering, &branches, (Route){ROUTE_ALWAYS}, &node->children[index]);
    }
    // A statement starts with one row that has no value, which a branch such as identity() would pass on.
    next = node == lowering->first ? lower_present(lowering, SLOT_CURRENT, next) : next;
    return lower_branches(lowering, node, &branches, next);
}

static Step *lower_if(Lowering *lowering, const Node *node, Step *next)
{
    Slot flag = lowering_slot(lowering);
    Branches branches = {0};
    add_branch(lowering, &branches, (Route){ROUTE_FLAG, flag}, &node->children[1]);
    add_branch(lowering, &branches, (Route){ROUTE_OTHERWISE}, &node->children[2]);
    next = lower_branches(lowering, node, &branches, next);
    return lower_test(lowering, &node->children[0], SLOT_CURRENT, flag, next);
}

static void add_picked(Lowering *lowering, const Node *node, Branches *branches, Pick pick, Route route)
{
    static const Traversal identity = {0};
    uint32_t before = branches->count;
    for (uint32_t index = 0; index < node->option_count; index++) {
        // Of several such options choose() takes the first.
        if (node->options[index].pick == pick && (node->kind == NODE_BRANCH || branches->count == before)) {
            add_branch(lowering, branches, route, &node->options[index].traversal);
        }
    }
    // choose() passes on a row for which it has no option.
    if (branches->count == before && node->kind == NODE_CHOOSE && pick != PICK_ANY) {
        add_branch(lowering, branches, route, &identity);
    }
}

static Step *lower_options(Lowering *lowering, const Node *node, Step *next)
{
    Slot choice = lowering_slot(lowering);
    Branches branches = {0};
    add_picked(lowering, node, &branches, PICK_UNPRODUCTIVE, (Route){ROUTE_ABSENT, choice});
    Slot *flags = arena_zeroed(lowering->arena, node->option_count, sizeof *flags);
    for (uint32_t index = 0; index < node->option_count; index++) {
        const Option *option = &node->options[index];
        if (option->pick == PICK_MATCH) {
            add_branch(lowering, &branches, (Route){ROUTE_PREDICATE, choice, option->predicate}, &option->traversal);
        } else if (option->pick == PICK_TRAVERSAL) {
            flags[index] = lowering_slot(lowering);
            add_branch(lowering, &branches, (Route){ROUTE_FLAG, flags[index]}, &option->traversal);
        }
    }
    add_picked(lowering, node, &branches, PICK_NONE, (Route){ROUTE_OTHERWISE});
    add_picked(lowering, node, &branches, PICK_ANY, (Route){ROUTE_ALWAYS});
    next = lower_branches(lowering, node, &branches, next);
    for (uint32_t index = node->option_count; index--;) {
        if (node->options[index].pick == PICK_TRAVERSAL) {
            next = lower_test(lowering, &node->options[index].test, choice, flags[index], next);
        }
    }
    By by = {.kind = BY_TRAVERSAL, .traversal = node->children[0]};
    return lower_by(lowering, &by, SLOT_CURRENT, choice, false, next);
}

static Step *lower_forking(Lowering *lowering, const Node *node, Step *next)
{
    if (node->kind == NODE_UNION) {
        return lower_union(lowering, node, next);
    }
    return node->kind == NODE_IF ? lower_if(lowering, node, next) : lower_options(lowering, node, next);
}

Step *lower_branch_node(Lowering *lowering, const Node *node, Step *next)
{
    switch (node->kind) {
    case NODE_COALESCE:
    case NODE_FLAT_MAP:
        return lower_flat(lowering, node, YIELD_VALUES, next);
    case NODE_OPTIONAL:
    case NODE_LOCAL:
        return lower_flat(lowering, node, YIELD_TRAVERSERS, next);
    case NODE_SIDE_EFFECT:
        return lower_side_effect(lowering, node, next);
    case NODE_MAP: {
        By by = {.kind = BY_TRAVERSAL, .traversal = node->children[0]};
        return lower_by(lowering, &by, SLOT_CURRENT, SLOT_CURRENT, false, lower_present(lowering, SLOT_CURRENT, next));
    }
    default:
        if (next->ordered && node->notes->input.order != ORDER_SINGLE && !node->notes->summary.global) {
            return lower_row_by_row(lowering, node, lower_forking, next);
        }
        return lower_forking(lowering, node, next);
    }
}
