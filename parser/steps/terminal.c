// Expresses the methods that fetch a traversal's results, such as next(), as steps at its end.
#include "parser/steps/chain.h"

static void add_limit(Chain *chain, const Call *call, int64_t count)
{
    chain_add(chain, call, NODE_RANGE)->high = count < 0 ? 0 : count;
}

// Adds limit(1).fold().coalesce(unfold().<then>, <otherwise>). `then` may be NULL.
static void add_first_or_else(Chain *chain, const Call *call, Node *then, Node *otherwise)
{
    add_limit(chain, call, 1);
    chain_add(chain, call, NODE_FOLD);
    Node *coalesce = chain_add(chain, call, NODE_COALESCE);
    Node *unfold = builder_node(chain->builder, call, NODE_UNFOLD);
    unfold->next = then;
    builder_add_child(chain->builder, coalesce, (Traversal){unfold});
    builder_add_child(chain->builder, coalesce, (Traversal){otherwise});
}

// Rows are a list already.
bool build_to_list(Chain *chain, const Call *call)
{
    (void)chain;
    (void)call;
    return true;
}

bool build_next(Chain *chain, const Call *call)
{
    if (call->count) {
        add_limit(chain, call, call->arguments->value.integer);
        return true;
    }
    Node *failure = builder_node(chain->builder, call, NODE_FAIL);
    failure->name = text_from(chain->builder->arena, "the traversal has no result for next() (NoSuchElementException)");
    add_first_or_else(chain, call, NULL, failure);
    return true;
}

bool build_try_next(Chain *chain, const Call *call)
{
    add_limit(chain, call, 1);
    return true;
}

bool build_has_next(Chain *chain, const Call *call)
{
    Node *yes = builder_node(chain->builder, call, NODE_CONSTANT);
    Node *no = builder_node(chain->builder, call, NODE_CONSTANT);
    yes->parameter = call->parameter;
    no->parameter = call->parameter + 1;
    add_first_or_else(chain, call, yes, no);
    return true;
}

bool build_explain(Chain *chain, const Call *call)
{
    (void)call;
    chain->builder->statement->report = REPORT_EXPLAIN;
    return true;
}

bool build_profile(Chain *chain, const Call *call)
{
    (void)call;
    chain->builder->statement->report = REPORT_PROFILE;
    return true;
}
