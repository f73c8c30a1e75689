// Builds the steps that become one node, with little more to do than to sort their arguments into it.
#include "parser/steps/chain.h"

#include "parser/syntax/distinct.h"

#include <inttypes.h>

static bool take_argument(Builder *builder, const Call *call, const Argument *argument, Node *node)
{
    if (argument->kind == ARGUMENT_TRAVERSAL) {
        Traversal child = {0};
        if (!builder_traversal(builder, call, argument, &child)) {
            return false;
        }
        builder_add_child(builder, node, child);
    } else if (argument_is_member(argument, FAMILY_SCOPE)) {
        node->local = argument->member->number;
    } else if (argument_is_member(argument, FAMILY_POP)) {
        node->pop = (Pop)argument->member->number;
    } else if (argument_has_type(argument, VALUE_TOKEN)) {
        node->direction = (Token)argument->value.integer;
    }
    return true;
}

bool build_plain(Chain *chain, const Call *call)
{
    Node *node = chain_add(chain, call, call->step->kind);
    node->parameter = call->parameter;
    *(call->step->token >= TOKEN_OUT ? &node->direction : &node->token) = call->step->token;
    for (uint32_t at = 0; at < call->count && !call->arguments[at].lifted; at++) {
        const Argument *argument = &call->arguments[at];
        // In every signature, only names follow a name.
        if (argument_is_name(argument)) {
            node->names = builder_names(chain->builder, argument, call->count - at);
            break;
        }
        if (!take_argument(chain->builder, call, argument, node)) {
            return false;
        }
    }
    return true;
}

bool build_named(Chain *chain, const Call *call)
{
    Node *node = chain_add(chain, call, call->step->kind);
    node->name = call->count ? builder_text(chain->builder, &call->arguments[call->count - 1]) : NULL;
    return true;
}

bool build_inject(Chain *chain, const Call *call)
{
    if (chain->builder->repeat_depth) {
        return error_at(chain->builder->error, ERROR_SYNTAX, call->span,
                        "The parent of inject()-step can not be repeat()-step");
    }
    return build_plain(chain, call);
}

// Before 3.8, none() without a predicate was the name of discard().
bool build_none(Chain *chain, const Call *call)
{
    chain_add(chain, call, call->count ? NODE_NONE : NODE_DISCARD)->parameter = call->parameter;
    return true;
}

// The reference adds the tokens for false as well as for true.
bool build_value_map(Chain *chain, const Call *call)
{
    if (!build_plain(chain, call)) {
        return false;
    }
    chain->subject->tokens = call->count && argument_has_type(call->arguments, VALUE_BOOLEAN) ? WITH_ALL : 0;
    return true;
}

bool build_select(Chain *chain, const Call *call)
{
    const Argument *first = call->arguments;
    if (argument_is_member(first, FAMILY_COLUMN)) {
        chain_add(chain, call, first->member->number == BY_KEYS ? NODE_SELECT_KEYS : NODE_SELECT_VALUES);
        return true;
    }
    if (!build_plain(chain, call)) {
        return false;
    }
    Node *node = chain->subject;
    if (node->child_count) {
        node->kind = NODE_SELECT_BY;
        // Only this form has kept the default of older versions.
        node->pop = call->count == 1 ? POP_MIXED : node->pop;
    }
    return true;
}

bool build_project(Chain *chain, const Call *call)
{
    Arena scratch = {0};
    Distinct keys = distinct_new(&scratch, call->count);
    uint32_t at = 0;
    while (at < call->count && distinct_add(&keys, call->arguments[at].value, NULL)) {
        at++;
    }
    arena_release(&scratch);
    if (at < call->count) {
        return error_at(chain->builder->error, ERROR_SYNTAX, call->arguments[at].span,
                        "keys must be unique in ProjectStep, and project() has this one twice");
    }
    return build_plain(chain, call);
}

bool build_math(Chain *chain, const Call *call)
{
    Builder *builder = chain->builder;
    Node *node = chain_add(chain, call, NODE_MATH);
    node->formula = formula_compile(builder->arena, builder_text(builder, call->arguments), builder->error);
    if (!node->formula) {
        builder->error->span = call->arguments->span;
    }
    return node->formula != NULL;
}

// The local form has no use for labels.
bool build_dedup(Chain *chain, const Call *call)
{
    if (!build_plain(chain, call)) {
        return false;
    }
    if (chain->subject->local) {
        chain->subject->names = (NameList){0};
    }
    return true;
}

static int64_t at_least_zero(int64_t number)
{
    return number < 0 ? 0 : number;
}

static int64_t last_integer(const Call *call)
{
    return call->arguments[call->count - 1].value.integer;
}

// At either end, -1 means that there is no bound.
static bool add_range(Chain *chain, const Call *call, int64_t low, int64_t high)
{
    if (low != -1 && high != -1 && low > high) {
        return error_at(chain->builder->error, ERROR_SYNTAX, call->span,
                        "Not a legal range: [%" PRId64 ", %" PRId64 "]", low, high);
    }
    if (!build_plain(chain, call)) {
        return false;
    }
    chain->subject->low = at_least_zero(low);
    chain->subject->high = high == -1 ? -1 : at_least_zero(high);
    return true;
}

bool build_range(Chain *chain, const Call *call)
{
    return add_range(chain, call, call->arguments[call->count - 2].value.integer, last_integer(call));
}

bool build_limit(Chain *chain, const Call *call)
{
    return add_range(chain, call, 0, last_integer(call));
}

bool build_skip(Chain *chain, const Call *call)
{
    return add_range(chain, call, last_integer(call), -1);
}

bool build_tail(Chain *chain, const Call *call)
{
    if (!build_plain(chain, call)) {
        return false;
    }
    bool counted = call->count && call->arguments[call->count - 1].kind == ARGUMENT_VALUE;
    chain->subject->high = counted ? at_least_zero(last_integer(call)) : 1;
    return true;
}

// A by() that follows belongs to the aggregate() inside the local().
bool build_store(Chain *chain, const Call *call)
{
    Node *aggregate = builder_node(chain->builder, call, NODE_AGGREGATE);
    aggregate->name = builder_text(chain->builder, &call->arguments[call->count - 1]);
    builder_add_child(chain->builder, chain_add(chain, call, NODE_LOCAL), (Traversal){aggregate});
    chain->subject = aggregate;
    return true;
}

bool build_aggregate(Chain *chain, const Call *call)
{
    bool local = argument_is_member(call->arguments, FAMILY_SCOPE) && call->arguments->member->number;
    return local ? build_store(chain, call) : build_named(chain, call);
}
