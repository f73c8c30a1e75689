// Turns a chain of calls into a traversal, and makes the nodes and names that all steps need.
#include "parser/steps/chain.h"

#include "parser/syntax/distinct.h"

static Node *new_node(Builder *builder, NodeKind kind, const char *step_name, Span span, uint32_t call_number)
{
    Node *node = arena_allocate(builder->arena, sizeof *node);
    *node = (Node){
        .kind = kind, .step_name = step_name, .span = span, .call_number = call_number, .parameter = NO_PARAMETER};
    return node;
}

Node *builder_node(Builder *builder, const Call *call, NodeKind kind)
{
    return new_node(builder, kind, call->step->name, call->span, call->number);
}

Node *builder_node_like(Builder *builder, const Node *origin, NodeKind kind)
{
    return new_node(builder, kind, origin->step_name, origin->span, origin->call_number);
}

void builder_add_child(Builder *builder, Node *node, Traversal child)
{
    node->children = arena_extend(builder->arena, node->children, node->child_count, sizeof child);
    node->children[node->child_count++] = child;
}

const Text *builder_text(Builder *builder, const Argument *argument)
{
    return argument->value.type == VALUE_NULL ? NULL : value_copy(builder->arena, argument->value).text;
}

NameList builder_names(Builder *builder, const Argument *arguments, uint32_t count)
{
    NameList names = {count ? arena_allocate(builder->arena, count * sizeof(Text *)) : NULL, count};
    for (uint32_t at = 0; at < count; at++) {
        names.items[at] = builder_text(builder, &arguments[at]);
    }
    return names;
}

void chain_start(Chain *chain, Builder *builder)
{
    *chain = (Chain){.builder = builder, .end = &chain->traversal.first};
}

void chain_link(Chain *chain, Node *node)
{
    *chain->end = node;
    chain->end = &node->next;
}

Node *chain_add(Chain *chain, const Call *call, NodeKind kind)
{
    Node *node = builder_node(chain->builder, call, kind);
    chain_link(chain, node);
    chain->subject = node;
    chain->subject_step = call->step;
    return node;
}

bool chain_call(Chain *chain, const Call *call)
{
    const Step *step = call->step;
    Error *error = chain->builder->error;
    if (step->role == ROLE_OPTION && (!chain->is_root || chain->started)) {
        return error_at(error, ERROR_SYNTAX, call->span, "%s() must stand between g and the first step", step->name);
    }
    if (step->role == ROLE_TERMINAL && !chain->is_root) {
        return step->build == build_profile
                   ? error_at(error, ERROR_UNSUPPORTED, call->span, "a nested profile() is not supported yet")
                   : error_at(error, ERROR_SYNTAX, call->span, "%s() can only end a statement", step->name);
    }
    return signature_check(call, error) && step->build(chain, call);
}

// The labels of one step are a set. Returns the last one that is kept.
static Node *drop_repeated_labels(Arena *arena, Node *first)
{
    size_t count = 0;
    for (const Node *node = first; node && node->kind == NODE_AS; node = node->next) {
        count++;
    }
    Distinct labels = distinct_new(arena, count);
    distinct_add(&labels, value_string(first->name), NULL);
    Node *kept = first;
    while (kept->next && kept->next->kind == NODE_AS) {
        if (distinct_add(&labels, value_string(kept->next->name), NULL)) {
            kept = kept->next;
        } else {
            kept->next = kept->next->next;
        }
    }
    return kept;
}

bool chain_finish(Chain *chain)
{
    Builder *builder = chain->builder;
    for (Node *node = chain->traversal.first; node; node = node->next) {
        if (node->kind == NODE_REPEAT && !node->child_count) {
            error_at(builder->error, ERROR_SYNTAX, node->span, "The repeat()-traversal was not defined for this %s()",
                     node->step_name);
            return error_hint(builder->error, "a repeat() takes one emit(), and one until() or times(), next to it");
        }
        if (node->kind == NODE_ORDER && !node->by_count) {
            node->bys = arena_zeroed(builder->arena, 1, sizeof(By));
            node->by_count = 1;
        }
        if (node->kind == NODE_AS && node->next && node->next->kind == NODE_AS) {
            node = drop_repeated_labels(builder->arena, node);
        }
    }
    if (chain->has_infix) {
        connect_infix(chain);
    }
    chain->end = &chain->traversal.first;
    while (*chain->end) {
        chain->end = &(*chain->end)->next;
    }
    return true;
}

bool builder_traversal(Builder *builder, const Call *call, const Argument *argument, Traversal *traversal)
{
    if (argument->lifted) {
        traversal->first = builder_node(builder, call, NODE_IS);
        traversal->first->parameter = call->parameter;
        return true;
    }
    Chain chain;
    chain_start(&chain, builder);
    for (const Call *inner = argument->calls; inner; inner = inner->next) {
        if (!chain_call(&chain, inner)) {
            return false;
        }
    }
    if (!chain_finish(&chain)) {
        return false;
    }
    *traversal = chain.traversal;
    return true;
}
