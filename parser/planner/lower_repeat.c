// Lowers repeat() to a cycle of steps:
//
//     counter = 0 -> head -> [until] -> [emit] -> body -> counter + 1 -> [until] -> [emit] -> [hold] -> head
//
// With the hold, a level is finished before the next begins, and equal rows in it can be merged. Without it rows of
// different levels overlap, depth first, which needs no memory for a whole level.
#include "parser/planner/lowering.h"

static bool only_counts(const Loop *loop)
{
    return loop->times >= 0 && loop->emit_test == TEST_NEVER;
}

static bool tests_both_sides(const Loop *loop)
{
    return loop->until_test != TEST_NEVER && loop->emit_test != TEST_NEVER && loop->until_test != loop->emit_test;
}

static bool needs_path(const Node *node, const Step *next)
{
    return slots_have(&next->live, SLOT_PATH) || slots_have(&node->notes->summary.reads, SLOT_PATH);
}

static bool goes_by_level(const Node *node, const Step *next)
{
    const Notes *notes = node->notes;
    if (notes->summary.global || notes->summary.writes) {
        return true;
    }
    if (only_counts(node->loop)) {
        // Depth first finds the first rows soonest, and keeps them in order. Levels pay only by merging, which saves
        // the loop from following a vast number of walks only to throw most of them away.
        bool defined = next->ordered && notes->input.order == ORDER_DEFINED;
        return (next->sifted || (!defined && !next->stopper)) && !needs_path(node, next);
    }
    // Depth first might go round a cycle for ever, and never find the rows that a limit is waiting for.
    return next->ordered || next->stopper || !needs_path(node, next);
}

// Rows that pass the test leave the loop; if it `copies`, they also stay in it.
static Step *lower_exit(Lowering *lowering, Route route, const Traversal *test, bool copies, Step *exit, Step *stay)
{
    route.step = exit;
    Route routes[] = {route, {copies ? ROUTE_ALWAYS : ROUTE_OTHERWISE, .step = stay}};
    Step *fork = lower_fork(lowering, routes, COUNT_OF(routes));
    fork->stopper = exit->stopper;
    return route.kind == ROUTE_FLAG ? lower_test(lowering, test, SLOT_CURRENT, route.slot, fork) : fork;
}

static Step *lower_tests(Lowering *lowering, const Loop *loop, LoopTest side, Step *exit, Step *stay)
{
    Slot flag = lowering_slot(lowering);
    if (loop->emit_test == side) {
        Route route = {loop->emit.first ? ROUTE_FLAG : ROUTE_ALWAYS, flag};
        stay = lower_exit(lowering, route, &loop->emit, true, exit, stay);
    }
    if (loop->until_test == side) {
        // Two ways out would mix their rows differently for every size of batch, so one waits for the level's end.
        bool waits = exit->ordered && loop->emit_test == side && loop->times < 0;
        exit = waits ? lower_hold(lowering, exit) : exit;
        Route counted = {ROUTE_COUNTED, lowering->place.counter->slot, .times = loop->times};
        stay = lower_exit(lowering, loop->times >= 0 ? counted : (Route){ROUTE_FLAG, flag}, &loop->until, false, exit,
                          stay);
    }
    lowering->next_slot--;
    return stay;
}

// The head is the target of the way back, so what it needs must be known before the body is lowered.
static Step *new_head(Lowering *lowering, const Node *node, Step *next)
{
    const Summary *summary = &node->notes->summary;
    Step *head = step_reads(step_new(lowering, STEP_FORK), SLOT_CURRENT);
    step_feeds(head, next);
    slots_join(&head->live, &summary->reads);
    for (const Counter *counter = lowering->place.counter; counter; counter = counter->outer) {
        step_reads(head, counter->slot);
    }
    head->ordered |= summary->picky || (summary->writes & lowering->analysis->value_reads);
    head->stopper = next->stopper;
    return head;
}

static Step *lower_cycle(Lowering *lowering, const Node *node, Step *next)
{
    Place outer = lowering->place;
    Counter counter = {node->name, lowering_slot(lowering), outer.counter};
    lowering->place.counter = &counter;
    lowering->place.in_loop = true;
    Step *head = new_head(lowering, node, next);
    Step *hold = goes_by_level(node, next) ? lower_hold(lowering, head) : NULL;

    Step *body = lower_tests(lowering, node->loop, TEST_AFTER, next, hold ? hold : head);
    body = step_map(lowering, STEP_COUNT_LOOP, counter.slot, counter.slot, body);
    body->partner = hold;
    body = lower_global_child(lowering, &node->children[0], body);
    // Likewise, rows that leave before the body are all out before any leaves after it.
    if (next->ordered && tests_both_sides(node->loop)) {
        body = lower_hold(lowering, body);
    }
    body = lower_tests(lowering, node->loop, TEST_BEFORE, next, body);

    Route route = {ROUTE_ALWAYS, .step = body};
    head->routes = arena_copy(lowering->arena, &route, sizeof route);
    head->route_count = 1;
    step_feeds(step_place(lowering, head, NULL), body);
    if (hold) {
        hold->rewind = lowering->place.program->first_phase;
        hold->merging = !needs_path(node, next) && !node->notes->summary.dedups;
        hold->spills = !head->ordered && !next->stopper && !node->notes->summary.global && !node->notes->summary.writes;
    }
    lowering->place = outer;
    Step *start = step_map(lowering, STEP_CONSTANT, NO_SLOT, counter.slot, head);
    start->constant = value_int(0);
    return start;
}

// The reference finishes one starting row before it takes the next. That order is kept where it was asked for, and
// where running all starts level by level would be far more work than the first few rows need.
Step *lower_repeat(Lowering *lowering, const Node *node, Step *next)
{
    const Notes *notes = node->notes;
    bool by_start = notes->input.order == ORDER_DEFINED || next->stopper || needs_path(node, next);
    if (by_start && next->ordered && notes->input.order != ORDER_SINGLE && !notes->summary.global &&
        !only_counts(node->loop)) {
        return lower_row_by_row(lowering, node, lower_cycle, next);
    }
    return lower_cycle(lowering, node, next);
}
