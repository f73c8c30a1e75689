// The rule "index": lets a scan ask the id map or an index for its candidates. The filters stay where they are, so the
// scan is free to fall back on reading everything when the index finds too much.
#include "parser/planner/analysis.h"
#include "parser/rules/rules.h"

typedef enum Merit { MERIT_NONE, MERIT_RANGE, MERIT_LIST, MERIT_EQUALITY, MERIT_ID } Merit;

static Merit weigh(const Optimizer *optimizer, const Condition *condition, const Index **index)
{
    if (condition->kind != CONDITION_ID && (condition->kind != CONDITION_PROPERTY || !condition->key)) {
        return MERIT_NONE;
    }
    const Predicate *predicate = optimizer->parameters[condition->predicate].predicate;
    if (condition->kind == CONDITION_ID) {
        return predicate->kind == PREDICATE_EQ || predicate->kind == PREDICATE_WITHIN ? MERIT_ID : MERIT_NONE;
    }
    NameId key = graph_find_key(optimizer->graph, condition->key);
    *index = key == NO_NAME ? NULL : index_find(optimizer->graph, key, predicate);
    if (!*index) {
        return MERIT_NONE;
    }
    if (predicate->kind == PREDICATE_EQ) {
        return MERIT_EQUALITY;
    }
    return predicate->kind == PREDICATE_WITHIN ? MERIT_LIST : MERIT_RANGE;
}

static bool choose_index(const Optimizer *optimizer, Node *scan)
{
    Merit best = MERIT_NONE;
    for (const Node *node = scan->next; node && (node->kind == NODE_HAS || node->kind == NODE_AS); node = node->next) {
        for (uint32_t number = 0; number < node->condition_count; number++) {
            const Index *index = NULL;
            Merit merit = weigh(optimizer, &node->conditions[number], &index);
            if (merit > best) {
                best = merit;
                scan->notes->index = index;
                scan->notes->sought = &node->conditions[number];
            }
        }
    }
    return best != MERIT_NONE;
}

bool rule_index(Optimizer *optimizer, Traversal *traversal)
{
    bool changed = false;
    for (Node *node = traversal->first; node; node = node->next) {
        changed |= node_is_scan(node) && choose_index(optimizer, node);
    }
    return changed;
}
