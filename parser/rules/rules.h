// The optimizer's rules. Each keeps the answer, and each can be switched off by name.
#pragma once

#include "parser/statement.h"
#include "storage/graph.h"

// In the order in which they are applied.
typedef enum Rule {
    RULE_DECOMPOSE,
    RULE_REORDER,
    RULE_COMBINE,
    RULE_INDEX,
    RULE_TOP_K,
    RULE_DEGREE,
    RULE_BULK,
    RULE_PRUNE,
    RULE_COUNT,
} Rule;

const char *rule_name(Rule rule);

// Reads names separated by commas, or "all", and gives a bit for each rule that is not named.
bool rules_without(const char *names, uint32_t *rules, Error *error);

typedef struct Optimizer {
    Arena *arena;
    const Graph *graph;
    const Parameter *parameters; // only the kinds of their predicates may be relied on
    uint32_t rules;
    const struct Analysis *analysis;
    const Traversal *root;
    uint32_t used; // a bit for each rule that changed something
} Optimizer;

void rules_apply(Optimizer *optimizer, Traversal *root);

// Each rewrites the steps of one traversal, and not those of its children. It returns whether it changed any.
bool rule_decompose(Optimizer *optimizer, Traversal *traversal);
bool rule_reorder(Optimizer *optimizer, Traversal *traversal);
bool rule_combine(Optimizer *optimizer, Traversal *traversal);
bool rule_index(Optimizer *optimizer, Traversal *traversal);
bool rule_top_k(Optimizer *optimizer, Traversal *traversal);
bool rule_degree(Optimizer *optimizer, Traversal *traversal);
bool rule_bulk(Optimizer *optimizer, Traversal *traversal);

// A copy that is linked to nothing, and shares the original's children.
Node *node_copy(Optimizer *optimizer, const Node *node);
