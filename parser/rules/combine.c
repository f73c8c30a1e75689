// The rule "combine": merges neighbouring steps into one that never makes the rows between them.
#include "parser/planner/analysis.h"
#include "parser/rules/rules.h"

// V().hasLabel() scans only those labels' segments, and out().hasLabel() only that label's part of each run.
static bool take_label(Node *node, const Node *next)
{
    if (next->kind != NODE_HAS || next->condition_count != 1 || next->conditions[0].kind != CONDITION_LABEL_IN ||
        node->notes->labels) {
        return false;
    }
    const NameList *labels = &next->conditions[0].labels;
    if (node_is_scan(node) || (node->kind == NODE_ADJACENT && labels->count == 1)) {
        node->notes->labels = labels;
        return true;
    }
    return false;
}

// outE().inV() is out(), unless a path would show the edge.
static bool take_far_end(const Optimizer *optimizer, Node *node, const Node *next)
{
    if (node->kind != NODE_INCIDENT || optimizer->analysis->reads_path) {
        return false;
    }
    bool opposite = next->kind == NODE_EDGE_END && next->direction != TOKEN_BOTH && node->direction != TOKEN_BOTH &&
                    next->direction != node->direction;
    if (opposite || next->kind == NODE_OTHER_VERTEX) {
        node->kind = NODE_ADJACENT;
    }
    return node->kind == NODE_ADJACENT;
}

// out().where(eq('a')) searches each run for one vertex.
static bool take_destination(const Optimizer *optimizer, Node *node, const Node *next)
{
    if (node->kind != NODE_ADJACENT || node->notes->labels || next->kind != NODE_WHERE || next->name ||
        next->by_count || next->predicate->kind != PREDICATE_EQ) {
        return false;
    }
    const Text *label = next->names.items[0];
    if (analysis_label(optimizer->analysis, label) == NO_SLOT ||
        analysis_effect(optimizer->analysis, label) != NO_EFFECT) {
        return false;
    }
    node->kind = NODE_LINKED;
    node->name = label;
    return true;
}

// path().count(local) reads the length from the path's tip. The count stays, so that it has its place in later paths.
static bool take_length(Node *node, const Node *next)
{
    if (node->kind != NODE_PATH || node->by_count || node->from || node->to || next->kind != NODE_COUNT ||
        !next->local) {
        return false;
    }
    next->notes->measures_path = true;
    return true;
}

bool rule_combine(Optimizer *optimizer, Traversal *traversal)
{
    bool changed = false;
    for (Node *node = traversal->first; node; node = node->next) {
        while (node->next && (take_label(node, node->next) || take_far_end(optimizer, node, node->next) ||
                              take_destination(optimizer, node, node->next))) {
            node->next = node->next->next;
            changed = true;
        }
        changed |= node->next && take_length(node, node->next);
    }
    return changed;
}
