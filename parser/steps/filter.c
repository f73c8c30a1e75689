// Builds the has() family as conditions, and filter().
#include "parser/steps/chain.h"

static void add_condition(Builder *builder, Node *node, Condition condition)
{
    node->conditions = arena_extend(builder->arena, node->conditions, node->condition_count, sizeof condition);
    node->conditions[node->condition_count++] = condition;
}

static Condition label_condition(Builder *builder, const Argument *labels, uint32_t count)
{
    return (Condition){CONDITION_LABEL_IN, .labels = builder_names(builder, labels, count), .predicate = NO_PARAMETER};
}

static Condition key_condition(Builder *builder, ConditionKind kind, const Argument *key, uint32_t predicate)
{
    return (Condition){kind, .key = builder_text(builder, key), .predicate = predicate};
}

// The operands are the call's arguments from `first` on. Labels are the only ones that are not lifted.
static Condition token_condition(Builder *builder, const Call *call, Token token, uint32_t first)
{
    static const ConditionKind kinds[] = {
        [TOKEN_ID] = CONDITION_ID,
        [TOKEN_LABEL] = CONDITION_LABEL,
        [TOKEN_KEY] = CONDITION_PROPERTY_KEY,
        [TOKEN_VALUE] = CONDITION_VALUE,
    };
    if (call->parameter == NO_PARAMETER) {
        return label_condition(builder, &call->arguments[first], call->count - first);
    }
    return (Condition){kinds[token], .predicate = call->parameter};
}

bool build_has(Chain *chain, const Call *call)
{
    Builder *builder = chain->builder;
    Node *node = chain_add(chain, call, NODE_HAS);
    const Argument *first = call->arguments;
    if (call->count == 1) {
        add_condition(builder, node, key_condition(builder, CONDITION_HAS_KEY, first, NO_PARAMETER));
    } else if (argument_has_type(first, VALUE_TOKEN)) {
        add_condition(builder, node, token_condition(builder, call, (Token)first->value.integer, 1));
    } else {
        if (call->count == 3) {
            add_condition(builder, node, label_condition(builder, first, 1));
        }
        const Argument *key = &call->arguments[call->count - 2];
        add_condition(builder, node, key_condition(builder, CONDITION_PROPERTY, key, call->parameter));
    }
    return true;
}

bool build_has_not(Chain *chain, const Call *call)
{
    Condition condition = key_condition(chain->builder, CONDITION_LACKS_KEY, call->arguments, NO_PARAMETER);
    add_condition(chain->builder, chain_add(chain, call, NODE_HAS), condition);
    return true;
}

bool build_has_token(Chain *chain, const Call *call)
{
    Condition condition = token_condition(chain->builder, call, call->step->token, 0);
    add_condition(chain->builder, chain_add(chain, call, NODE_HAS), condition);
    return true;
}

bool build_filter(Chain *chain, const Call *call)
{
    if (call->parameter == NO_PARAMETER) {
        return build_plain(chain, call);
    }
    chain_add(chain, call, NODE_IS)->parameter = call->parameter;
    return true;
}
