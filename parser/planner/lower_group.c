// Lowers the values of group() and groupCount(). They are worked out in the group's own frame, with each group as a
// scope. The part of a value traversal before its first barrier is for each row alone, and the rest for the group.
#include "parser/planner/lowering.h"

static const By *value_by(const Node *group)
{
    return group->by_count > 1 ? &group->bys[1] : NULL;
}

static bool folds_values(const Node *group)
{
    return !value_by(group) || value_by(group)->kind != BY_TRAVERSAL;
}

static const Node *first_barrier(const Node *group)
{
    const Node *node = folds_values(group) ? NULL : value_by(group)->traversal.first;
    while (node && (node->kind < NODE_COUNT || node->kind > NODE_BARRIER || node->local || node->name)) {
        node = node->next;
    }
    return node;
}

static Step *lower_group_part(Lowering *lowering, const Node *group, Step *end)
{
    if (group->kind == NODE_GROUP_COUNT) {
        return lower_count(lowering, end);
    }
    if (folds_values(group)) {
        return lower_fold(lowering, end);
    }
    const Node *barrier = first_barrier(group);
    const Node *last = barrier;
    while (last && last->next) {
        last = last->next;
    }
    end->last_wins = !barrier;
    step_gate(end, last && node_is_reducer(last) ? GATE_OPEN : GATE_IN_ORDER);
    return lower_nodes(lowering, barrier, NULL, end);
}

static Step *lower_row_part(Lowering *lowering, const Node *group, Step *next)
{
    const Node *barrier = first_barrier(group);
    if (!barrier) {
        return lower_row_key(lowering, value_by(group), SLOT_CURRENT, next);
    }
    const Node *first = value_by(group)->traversal.first;
    bool mixes_rows = false;
    for (const Node *node = first; node != barrier; node = node->next) {
        mixes_rows |= node->notes->summary.global;
    }
    if (!mixes_rows) {
        return lower_nodes(lowering, first, barrier, next);
    }
    // A barrier inside a branch must not see the group's other rows, so each row gets a scope of its own.
    Child child;
    Step *end = child_begin(lowering, &child, YIELD_TRAVERSERS, next);
    if (next->ordered) {
        end = lower_hold(lowering, end);
        end->sorted = true;
    }
    return child_end(lowering, &child, lower_nodes(lowering, first, barrier, end), SLOT_CURRENT, NO_SLOT);
}

// Several steps can write one side effect if their values end in the same plain barrier.
static bool ends_alike(const Node *first, const Node *second)
{
    const Node *left = first_barrier(first);
    const Node *right = first_barrier(second);
    if (left && right) {
        return left->kind == right->kind && left->kind <= NODE_FOLD && !left->next && !right->next;
    }
    const Node *only = left ? left : right;
    if (only) {
        return only->kind == NODE_FOLD && !only->next && folds_values(left ? second : first);
    }
    return folds_values(first) == folds_values(second);
}

// Each writer's rows take the route whose number they have reached first, so the highest comes first.
static Step *lower_writers(Lowering *lowering, const Node *const *nodes, uint32_t count, Slot writer, Step *next)
{
    Route *routes = arena_zeroed(lowering->arena, count, sizeof *routes);
    for (uint32_t index = count; index--;) {
        if (index && !ends_alike(nodes[0], nodes[index])) {
            return lowering_fail(lowering, next, ERROR_UNSUPPORTED,
                                 "reducing the groups of '%.*s' in two different ways is not supported yet",
                                 (int)nodes[0]->name->length, nodes[0]->name->bytes);
        }
        Step *first = lower_row_part(lowering, nodes[index], next);
        first = index && next->ordered ? lower_hold(lowering, first) : first;
        routes[count - 1 - index] = (Route){ROUTE_COUNTED, writer, .times = index, .step = first};
    }
    Step *fork = lower_fork(lowering, routes, count);
    fork->exclusive = true;
    return fork;
}

Step *lower_grouping(Lowering *lowering, const Node *const *nodes, uint32_t count, Slot key, Slot writer, bool sorted,
                     Step *next)
{
    Step *start = step_new(lowering, STEP_GROUP_KEY);
    Step *end = step_reads(step_barrier(lowering, STEP_GROUP_END, true, next), SLOT_CURRENT);
    end->partner = start;
    end->sorted = sorted;
    Place outer = lowering->place;
    lowering->place.group = start;
    lowering->place.entry = NULL;
    lowering->place.depth++;
    next = lower_group_part(lowering, nodes[0], end);
    next = count == 1 ? lower_row_part(lowering, nodes[0], next) : lower_writers(lowering, nodes, count, writer, next);
    lowering->place = outer;
    start->source = key;
    return step_reads(step_stateful(lowering, step_place(lowering, start, next)), key);
}
