// The rule "reorder": runs cheap and selective filters first. It touches only filters on a stream that is known to hold
// elements, since elsewhere one filter may be what keeps the next from meeting a value that it cannot take.
#include "parser/planner/analysis.h"
#include "parser/rules/rules.h"

typedef enum Rank {
    RANK_LABEL,
    RANK_EQUALITY,
    RANK_PROPERTY,
    RANK_PRESENCE,
    RANK_OTHER, // what has() may move in front of; these keep their order
    RANK_FIXED,
} Rank;

static Rank rank_of(const Optimizer *optimizer, const Node *node)
{
    if (node->kind == NODE_HAS) {
        const Condition *condition = &node->conditions[0];
        if (condition->kind == CONDITION_LABEL_IN) {
            return RANK_LABEL;
        }
        if (condition->kind == CONDITION_HAS_KEY || condition->kind == CONDITION_LACKS_KEY) {
            return RANK_PRESENCE;
        }
        PredicateKind kind = optimizer->parameters[condition->predicate].predicate->kind;
        return kind == PREDICATE_EQ || kind == PREDICATE_WITHIN ? RANK_EQUALITY : RANK_PROPERTY;
    }
    bool passes_rows = node_is_filter(node) || node->kind == NODE_AS || (node->kind == NODE_ORDER && !node->local);
    return passes_rows && !node->notes->summary.writes ? RANK_OTHER : RANK_FIXED;
}

static bool gives_elements(const Node *node)
{
    return node->kind >= NODE_VERTICES && node->kind <= NODE_OTHER_VERTEX && node->kind != NODE_INJECT;
}

// Sorts the run of movable nodes after `source`, keeping the order within a rank.
static bool sort_run(const Optimizer *optimizer, Node *source)
{
    Node *firsts[RANK_FIXED] = {0};
    Node *lasts[RANK_FIXED] = {0};
    Rank highest = RANK_LABEL;
    bool changed = false;
    Node *rest = source->next;
    for (; rest && rank_of(optimizer, rest) != RANK_FIXED; rest = rest->next) {
        Rank rank = rank_of(optimizer, rest);
        changed |= rank < highest;
        highest = rank > highest ? rank : highest;
        *(lasts[rank] ? &lasts[rank]->next : &firsts[rank]) = rest;
        lasts[rank] = rest;
    }
    Node *last = source;
    for (Rank rank = RANK_LABEL; rank < RANK_FIXED; rank++) {
        if (firsts[rank]) {
            last->next = firsts[rank];
            last = lasts[rank];
        }
    }
    last->next = rest;
    return changed;
}

bool rule_reorder(Optimizer *optimizer, Traversal *traversal)
{
    bool changed = false;
    for (Node *node = traversal->first; node; node = node->next) {
        changed |= gives_elements(node) && sort_run(optimizer, node);
    }
    return changed;
}
