// Builds and() and or(), and resolves their infix forms.
//
// An infix connective takes all steps on both of its sides, and or() binds less tightly than and(). Only a source of
// traversers stays outside, with its labels, and parts the chain into stretches that are resolved each by itself.
#include "parser/steps/chain.h"

bool build_connective(Chain *chain, const Call *call)
{
    chain->has_infix |= call->count == 0;
    return build_plain(chain, call);
}

static Node *find_infix(Node *first, NodeKind kind)
{
    while (first && (first->kind != kind || first->child_count)) {
        first = first->next;
    }
    return first;
}

// Ends the list before `node`, which is in it. Returns its start.
static Node *cut_before(Node *first, const Node *node)
{
    Node **link = &first;
    while (*link && *link != node) {
        link = &(*link)->next;
    }
    *link = NULL;
    return first;
}

// Returns the list unchanged if it has no infix connective, and otherwise the one node that stands for it.
static Node *resolve(Builder *builder, Node *first)
{
    Node *infix = find_infix(first, NODE_OR);
    infix = infix ? infix : find_infix(first, NODE_AND);
    if (!infix) {
        return first;
    }
    Node *connective = builder_node_like(builder, infix, infix->kind);
    // An empty side, as in g.V().and().has(...), leaves the decision to the others.
    NodeKind neutral = infix->kind == NODE_AND ? NODE_IDENTITY : NODE_DISCARD;
    for (;;) {
        Node *side = resolve(builder, cut_before(first, infix));
        builder_add_child(builder, connective,
                          (Traversal){side ? side : builder_node_like(builder, connective, neutral)});
        if (!infix) {
            return connective;
        }
        first = infix->next;
        infix = find_infix(first, connective->kind);
    }
}

static Node **skip_labels(Node **link)
{
    while (*link && (*link)->kind == NODE_AS) {
        link = &(*link)->next;
    }
    return link;
}

// A child traversal's one label at the start is a variable, which goes with the left side. Several stay outside.
static Node **first_stretch(Chain *chain)
{
    Node *first = chain->traversal.first;
    bool several_labels = first->kind == NODE_AS && first->next && first->next->kind == NODE_AS;
    return chain->is_root || several_labels ? skip_labels(&first->next) : &chain->traversal.first;
}

void connect_infix(Chain *chain)
{
    for (Node **link = first_stretch(chain); *link;) {
        Node *source = *link;
        while (source && source->kind != NODE_INJECT) {
            source = source->next;
        }
        *link = resolve(chain->builder, cut_before(*link, source));
        while (*link) {
            link = &(*link)->next;
        }
        *link = source;
        link = source ? skip_labels(&source->next) : link;
    }
}
