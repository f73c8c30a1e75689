// The rule "degree": a count of neighbours or edges adds up stored degrees, and a count of a scan reads stored counts.
#include "parser/planner/analysis.h"
#include "parser/rules/rules.h"

bool rule_degree(Optimizer *optimizer, Traversal *traversal)
{
    (void)optimizer;
    bool changed = false;
    for (Node *node = traversal->first; node && node->next; node = node->next) {
        if (node->next->kind != NODE_COUNT || node->next->local) {
            continue;
        }
        if (node->kind == NODE_ADJACENT || node->kind == NODE_INCIDENT) {
            node->kind = NODE_DEGREE;
            changed = true;
        } else if (node_is_scan(node)) {
            node->notes->counts_only = true;
            changed = true;
        }
    }
    return changed;
}
