// Applies as(), by(), from(), to() and with() to the step before them.
#include "parser/steps/chain.h"

#include <ctype.h>

// Beside the values of Step.most_bys: any number, of which only the last counts.
enum { LAST_BY_WINS = ANY_BYS - 1 };

bool refuse_modulator(const Chain *chain, const Call *call)
{
    Error *error = chain->builder->error;
    if (!chain->subject) {
        return error_at(error, ERROR_SYNTAX, call->span, "%s() must follow a step", call->step->name);
    }
    return error_at(error, ERROR_SYNTAX, call->span, "%s() cannot follow this %s()", call->step->name,
                    chain->subject->step_name);
}

bool build_as(Chain *chain, const Call *call)
{
    for (uint32_t at = 0; at < call->count; at++) {
        Node *node = builder_node(chain->builder, call, NODE_AS);
        node->name = builder_text(chain->builder, &call->arguments[at]);
        chain_link(chain, node);
    }
    return true;
}

// The table's number holds for the step's usual form, which is the one that keeps the kind of its row.
static int most_bys(const Chain *chain)
{
    const Node *node = chain->subject;
    if (!node || (node->kind == NODE_DEDUP && node->local)) {
        return 0;
    }
    if (node->kind == NODE_SELECT_BY || (node->kind == NODE_SELECT && node->names.count == 1)) {
        return LAST_BY_WINS;
    }
    return node->kind == chain->subject_step->kind ? chain->subject_step->most_bys : 0;
}

static bool refuse_further_by(const Node *node, const Call *call, Error *error)
{
    if (node->kind == NODE_GROUP) {
        return error_at(error, ERROR_SYNTAX, call->span,
                        "The key and value traversals for group()-step have already been set");
    }
    if (node->kind == NODE_VALUE_MAP || node->kind == NODE_PROPERTY_MAP) {
        return error_at(error, ERROR_SYNTAX, call->span,
                        "valueMap()/propertyMap() step can only have one by modulator");
    }
    return error_at(error, ERROR_SYNTAX, call->span, "%c%s step can only have one by modulator",
                    toupper((unsigned char)*node->step_name), node->step_name + 1);
}

static bool take_by_argument(Chain *chain, const Call *call, const Argument *argument, By *by)
{
    Builder *builder = chain->builder;
    if (argument->kind == ARGUMENT_TRAVERSAL) {
        by->kind = BY_TRAVERSAL;
        return builder_traversal(builder, call, argument, &by->traversal);
    }
    if (argument_has_type(argument, VALUE_STRING)) {
        by->kind = BY_KEY;
        by->key = builder_text(builder, argument);
    } else if (argument_has_type(argument, VALUE_TOKEN)) {
        by->kind = BY_TOKEN;
        by->token = (Token)argument->value.integer;
    } else if (argument_is_member(argument, FAMILY_COLUMN)) {
        by->kind = (ByKind)argument->member->number;
    } else if (chain->subject->kind == NODE_ORDER) {
        by->ordering = (Ordering)argument->member->number;
    } else {
        return error_at(builder->error, ERROR_SYNTAX, argument->span,
                        "only the by() of order() takes an order, and this one follows %s()",
                        chain->subject->step_name);
    }
    return true;
}

bool build_by(Chain *chain, const Call *call)
{
    int most = most_bys(chain);
    if (!most) {
        return refuse_modulator(chain, call);
    }
    Node *node = chain->subject;
    if (most > 0 && node->by_count == (uint32_t)most) {
        return refuse_further_by(node, call, chain->builder->error);
    }
    By by = {.kind = BY_IDENTITY};
    for (uint32_t at = 0; at < call->count; at++) {
        if (!take_by_argument(chain, call, &call->arguments[at], &by)) {
            return false;
        }
    }
    node->by_count = most == LAST_BY_WINS ? 0 : node->by_count;
    node->bys = arena_extend(chain->builder->arena, node->bys, node->by_count, sizeof by);
    node->bys[node->by_count++] = by;
    return true;
}

static bool check_path_bound(const Chain *chain, const Call *call)
{
    const Node *node = chain->subject;
    if (!node || (node->kind != NODE_PATH && node->kind != NODE_SIMPLE_PATH && node->kind != NODE_CYCLIC_PATH)) {
        return refuse_modulator(chain, call);
    }
    return call->arguments->kind == ARGUMENT_VALUE ||
           error_at(chain->builder->error, ERROR_SYNTAX, call->arguments->span, "after %s(), %s() takes a label",
                    node->step_name, call->step->name);
}

bool build_from(Chain *chain, const Call *call)
{
    if (!check_path_bound(chain, call)) {
        return false;
    }
    chain->subject->from = builder_text(chain->builder, call->arguments);
    return true;
}

// With a direction, to() is a step of its own.
bool build_to(Chain *chain, const Call *call)
{
    if (argument_has_type(call->arguments, VALUE_TOKEN)) {
        return build_plain(chain, call);
    }
    if (!check_path_bound(chain, call)) {
        return false;
    }
    chain->subject->to = builder_text(chain->builder, call->arguments);
    return true;
}

static bool set_tokens(Chain *chain, const Call *call)
{
    Value tokens = call->count == 2 ? call->arguments[1].value : value_boolean(true);
    if (tokens.type == VALUE_BOOLEAN) {
        chain->subject->tokens = tokens.integer ? WITH_ALL : 0;
    } else if (tokens.type == VALUE_INT) {
        chain->subject->tokens |= (int)(tokens.integer & WITH_ALL);
    } else {
        error_at(chain->builder->error, ERROR_SYNTAX, call->arguments[1].span,
                 "WithOptions.tokens requires Integer arguments");
        return error_hint(chain->builder->error, "give WithOptions.none, ids, labels, keys, values or all");
    }
    return true;
}

// These steps take any option, so that a database can offer its own, and pass over those that they do not know.
static bool is_configurable(NodeKind kind)
{
    static const NodeKind kinds[] = {NODE_VERTICES, NODE_EDGES,        NODE_ADJACENT,  NODE_INCIDENT,
                                     NODE_EDGE_END, NODE_OTHER_VERTEX, NODE_HAS,       NODE_FILTER,
                                     NODE_VALUES,   NODE_PROPERTIES,   NODE_VALUE_MAP, NODE_PROPERTY_MAP};
    for (size_t at = 0; at < COUNT_OF(kinds); at++) {
        if (kinds[at] == kind) {
            return true;
        }
    }
    return false;
}

bool build_with(Chain *chain, const Call *call)
{
    if (chain->is_root && !chain->started) {
        return build_source_setting(chain, call);
    }
    if (!chain->subject || !is_configurable(chain->subject->kind)) {
        return refuse_modulator(chain, call);
    }
    bool sets_tokens =
        chain->subject->kind == NODE_VALUE_MAP && text_is(call->arguments->value.text, VALUE_MAP_TOKENS_KEY);
    return !sets_tokens || set_tokens(chain, call);
}
