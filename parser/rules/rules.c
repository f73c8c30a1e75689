// The table of rules, and their walk over a statement.
#include "parser/rules/rules.h"

#include "base/suggest.h"
#include "parser/planner/analysis.h"

static const struct {
    const char *name;
    bool (*rewrite)(Optimizer *optimizer, Traversal *traversal); // NULL for a rule that lowering applies
} table[RULE_COUNT] = {
    [RULE_DECOMPOSE] = {"decompose", rule_decompose},
    [RULE_REORDER] = {"reorder", rule_reorder},
    [RULE_COMBINE] = {"combine", rule_combine},
    [RULE_INDEX] = {"index", rule_index},
    [RULE_TOP_K] = {"top-k", rule_top_k},
    [RULE_DEGREE] = {"degree", rule_degree},
    [RULE_BULK] = {"bulk", rule_bulk},
    [RULE_PRUNE] = {"prune", NULL},
};

const char *rule_name(Rule rule)
{
    return table[rule].name;
}

static bool switch_off(const char *name, size_t length, uint32_t *rules, Error *error)
{
    if (length == strlen("all") && memcmp(name, "all", length) == 0) {
        *rules = 0;
        return true;
    }
    Suggestion suggestion = {name, length};
    for (Rule rule = 0; rule < RULE_COUNT; rule++) {
        if (length == strlen(table[rule].name) && memcmp(name, table[rule].name, length) == 0) {
            *rules &= ~(1U << rule);
            return true;
        }
        suggestion_offer(&suggestion, table[rule].name);
    }
    error_set(error, ERROR_USAGE, "rules_off: there is no rule '%.*s'", (int)length, name);
    return suggestion.best && error_hint(error, "did you mean '%s'?", suggestion.best);
}

bool rules_without(const char *names, uint32_t *rules, Error *error)
{
    static const char separators[] = ", \t";
    *rules = (1U << RULE_COUNT) - 1;
    for (names += strspn(names, separators); *names; names += strspn(names, separators)) {
        size_t length = strcspn(names, separators);
        if (!switch_off(names, length, rules, error)) {
            return false;
        }
        names += length;
    }
    return true;
}

// Children come first, so that a rule sees them in their simplest form.
static void apply(Optimizer *optimizer, Rule rule, Traversal *traversal)
{
    for (Node *node = traversal->first; node; node = node->next) {
        for (uint32_t index = 0; index < node_child_count(node); index++) {
            apply(optimizer, rule, node_child(node, index));
        }
    }
    if (traversal->first && table[rule].rewrite(optimizer, traversal)) {
        optimizer->used |= 1U << rule;
    }
}

void rules_apply(Optimizer *optimizer, Traversal *root)
{
    optimizer->root = root;
    for (Rule rule = 0; rule < RULE_COUNT; rule++) {
        if (table[rule].rewrite && (optimizer->rules >> rule & 1)) {
            apply(optimizer, rule, root);
        }
    }
}

Node *node_copy(Optimizer *optimizer, const Node *node)
{
    Node *copy = arena_copy(optimizer->arena, node, sizeof *node);
    copy->next = NULL;
    copy->notes = arena_copy(optimizer->arena, node->notes, sizeof *node->notes);
    return copy;
}
