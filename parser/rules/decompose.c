// The rule "decompose": breaks steps into the simplest ones that do the same, which the other rules can then move and
// merge. A has() gets a step for each condition, and() a filter for each child, a filter of filters loses its child
// frame, and a short loop of plain steps is written out.
#include "parser/planner/analysis.h"
#include "parser/rules/rules.h"

enum { MOST_UNROLLED_STEPS = 16 };

// A chain of nodes being built.
typedef struct Chain {
    Node *first, *last;
} Chain;

static void chain_add(Chain *chain, Node *node)
{
    *(chain->last ? &chain->last->next : &chain->first) = node;
    chain->last = node;
}

static void add_filter(Optimizer *optimizer, Chain *chain, const Node *parent, Traversal *child)
{
    bool only_filters = true;
    for (const Node *node = child->first; node; node = node->next) {
        only_filters &= node_is_filter(node);
    }
    if (only_filters) {
        for (Node *node = child->first; node; node = node->next) {
            chain_add(chain, node_copy(optimizer, node));
        }
        return;
    }
    Node *filter = node_copy(optimizer, parent);
    filter->kind = NODE_FILTER;
    filter->children = child;
    filter->child_count = 1;
    chain_add(chain, filter);
}

static bool can_unroll(const Node *repeat)
{
    const Loop *loop = repeat->loop;
    int64_t length = 0;
    for (const Node *node = repeat->children[0].first; node; node = node->next, length++) {
        if (node->kind != NODE_ADJACENT && node->kind != NODE_INCIDENT && node->kind != NODE_EDGE_END &&
            node->kind != NODE_HAS) {
            return false;
        }
    }
    return loop->emit_test == TEST_NEVER && loop->times > 0 && loop->times <= 3 &&
           length * loop->times <= MOST_UNROLLED_STEPS;
}

// Returns whether the node is to be replaced by the chain, which may be empty.
static bool decompose(Optimizer *optimizer, Node *node, bool unrolls, Chain *chain)
{
    if (node->kind == NODE_HAS && node->condition_count > 1) {
        for (uint32_t index = 0; index < node->condition_count; index++) {
            chain_add(chain, node_copy(optimizer, node));
            chain->last->conditions += index;
            chain->last->condition_count = 1;
        }
        return true;
    }
    if ((node->kind == NODE_AND || node->kind == NODE_FILTER) && !node->notes->summary.writes) {
        for (uint32_t index = 0; index < node->child_count; index++) {
            add_filter(optimizer, chain, node, &node->children[index]);
        }
        return node->kind == NODE_AND || !chain->first || chain->first->children != node->children;
    }
    if (node->kind == NODE_REPEAT && unrolls && can_unroll(node)) {
        for (int64_t round = 0; round < node->loop->times; round++) {
            for (const Node *step = node->children[0].first; step; step = step->next) {
                chain_add(chain, node_copy(optimizer, step));
            }
        }
        return true;
    }
    return false;
}

bool rule_decompose(Optimizer *optimizer, Traversal *traversal)
{
    // A loop merges equal rows by itself. The rule "bulk" does as well only for the statement's own, unlabelled rows.
    bool unrolls = traversal == optimizer->root && optimizer->analysis->next_slot == FIRST_FREE_SLOT;
    bool changed = false;
    for (Node **link = &traversal->first; *link;) {
        Node *node = *link;
        Chain chain = {0};
        if (!decompose(optimizer, node, unrolls, &chain)) {
            link = &node->next;
            continue;
        }
        changed = true;
        *link = chain.first;
        link = chain.last ? &chain.last->next : link;
        *link = node->next;
    }
    return changed;
}
