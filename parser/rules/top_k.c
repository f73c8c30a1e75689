// The rule "top-k": tells order() how many rows the limit after it can use, so that it keeps no more.
#include "parser/planner/analysis.h"
#include "parser/rules/rules.h"

// Whether a step gives exactly one row for each that it gets.
static bool keeps_count(const Node *node)
{
    switch (node->kind) {
    case NODE_AS:
    case NODE_IDENTITY:
    case NODE_TOKEN:
    case NODE_PROJECT:
    case NODE_VALUE_MAP:
    case NODE_ELEMENT_MAP:
    case NODE_SELECT_KEYS:
    case NODE_SELECT_VALUES:
        return !node->notes->summary.writes;
    default:
        return false;
    }
}

bool rule_top_k(Optimizer *optimizer, Traversal *traversal)
{
    (void)optimizer;
    bool changed = false;
    for (Node *node = traversal->first; node; node = node->next) {
        if (node->kind != NODE_ORDER || node->local) {
            continue;
        }
        const Node *limit = node->next;
        while (limit && keeps_count(limit)) {
            limit = limit->next;
        }
        if (limit && limit->kind == NODE_RANGE && !limit->local && limit->high > 0) {
            node->notes->top = limit->high;
            changed = true;
        }
    }
    return changed;
}
