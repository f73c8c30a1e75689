// Builds where(): a predicate whose operands are labels, or a traversal whose ends may be tied to labels.
#include "parser/steps/chain.h"

// A leaf's operand is a label, or a list that starts with one, as in within('x').
static const Text *leaf_label(Value operand)
{
    if (operand.type == VALUE_LIST && operand.list->count) {
        operand = operand.list->items[0];
    }
    return operand.type == VALUE_STRING ? operand.text : NULL;
}

// Copies the predicate into the plan, and adds the label of each leaf to the node's names.
static const Predicate *adopt_predicate(Builder *builder, const Predicate *predicate, Node *node)
{
    Arena *arena = builder->arena;
    if (predicate->kind == PREDICATE_NOT) {
        const Predicate *inner = adopt_predicate(builder, predicate->left, node);
        return inner ? predicate_connect(arena, PREDICATE_NOT, inner, NULL) : NULL;
    }
    if (predicate->kind == PREDICATE_AND || predicate->kind == PREDICATE_OR) {
        const Predicate *left = adopt_predicate(builder, predicate->left, node);
        const Predicate *right = left ? adopt_predicate(builder, predicate->right, node) : NULL;
        return right ? predicate_connect(arena, predicate->kind, left, right) : NULL;
    }
    Value operand = value_copy(arena, predicate->operand);
    const Text *label = leaf_label(operand);
    if (!label) {
        error_set(builder->error, ERROR_SYNTAX, "the operands of a predicate in where() must be labels");
        error_hint(builder->error, "is() compares with a value, as in where(values('age').is(gt(30)))");
        return NULL;
    }
    node->names.items = arena_extend(arena, node->names.items, node->names.count, sizeof(Text *));
    node->names.items[node->names.count++] = label;
    return predicate_new(arena, predicate->kind, operand, builder->error);
}

static bool build_where_predicate(Chain *chain, const Call *call)
{
    Builder *builder = chain->builder;
    const Argument *last = &call->arguments[call->count - 1];
    Node *node = chain_add(chain, call, NODE_WHERE);
    node->name = call->count == 2 ? builder_text(builder, call->arguments) : NULL;
    node->predicate = adopt_predicate(builder, last->predicate, node);
    if (!node->predicate) {
        builder->error->span = last->span;
    }
    return node->predicate != NULL;
}

static bool is_connective(NodeKind kind)
{
    return kind == NODE_AND || kind == NODE_OR || kind == NODE_NOT;
}

static bool is_modulator(const Call *call)
{
    if (call->step->build == build_to) {
        return !argument_has_type(call->arguments, VALUE_TOKEN);
    }
    return call->step->role == ROLE_MODULATOR || call->step->role == ROLE_SETTING;
}

static bool is_keyed_where(const Call *call)
{
    return call->step->kind == NODE_WHERE && call->count == 2;
}

static bool has_labelled_end(const Call *calls);

static bool starts_labelled(const Call *first)
{
    NodeKind kind = first->step->kind;
    if (kind == NODE_AS || is_keyed_where(first)) {
        return true;
    }
    for (uint32_t at = 0; (is_connective(kind) || kind == NODE_WHERE) && at < first->count; at++) {
        if (first->arguments[at].kind == ARGUMENT_TRAVERSAL && has_labelled_end(first->arguments[at].calls)) {
            return true;
        }
    }
    return false;
}

// The reference asks this of the calls as they are written, before an infix and() or or() has taken its sides. So in
// where(out().as('a').or().in()) the label is a plain one.
static bool has_labelled_end(const Call *calls)
{
    if (starts_labelled(calls)) {
        return true;
    }
    bool labelled = false;
    for (const Call *call = calls; call; call = call->next) {
        labelled = call->step->kind == NODE_AS || is_keyed_where(call) || (labelled && is_modulator(call));
    }
    return labelled;
}

// Several labels at the start are plain ones.
static const Text *take_start_label(Traversal *traversal)
{
    Node *first = traversal->first;
    if (first->kind != NODE_AS || (first->next && first->next->kind == NODE_AS)) {
        return NULL;
    }
    traversal->first = first->next;
    return first->name;
}

static bool take_end_label(Builder *builder, Traversal *traversal, const Text **label)
{
    Node **labels = &traversal->first;
    for (Node *node = traversal->first; node; node = node->next) {
        labels = node->kind == NODE_AS ? labels : &node->next;
    }
    if (*labels && (*labels)->next) {
        return error_at(builder->error, ERROR_SYNTAX, (*labels)->next->span,
                        "The end step of a where()-traversal can only have one label");
    }
    *label = *labels ? (*labels)->name : NULL;
    *labels = NULL;
    return true;
}

// If the traversal has a label at either end, it is replaced by one NODE_WHERE_TRAVERSAL.
static bool tie_ends(Builder *builder, const Call *call, Traversal *traversal)
{
    Node *first = traversal->first;
    for (uint32_t at = 0; is_connective(first->kind) && at < first->child_count; at++) {
        if (!tie_ends(builder, call, &first->children[at])) {
            return false;
        }
    }
    const Text *from = take_start_label(traversal);
    const Text *to = NULL;
    if (!take_end_label(builder, traversal, &to)) {
        return false;
    }
    if (from || to) {
        Node *tied = builder_node(builder, call, NODE_WHERE_TRAVERSAL);
        tied->from = from;
        tied->to = to;
        builder_add_child(builder, tied, *traversal);
        traversal->first = tied;
    }
    return true;
}

bool build_where(Chain *chain, const Call *call)
{
    if (call->arguments->kind != ARGUMENT_TRAVERSAL) {
        return build_where_predicate(chain, call);
    }
    if (!build_plain(chain, call)) {
        return false;
    }
    Node *node = chain->subject;
    node->kind = NODE_FILTER;
    if (!has_labelled_end(call->arguments->calls)) {
        return true;
    }
    if (!tie_ends(chain->builder, call, node->children)) {
        return false;
    }
    // These are filters themselves, and need none around them.
    const Node *only = node->children->first;
    if (only && !only->next && (only->kind == NODE_WHERE_TRAVERSAL || is_connective(only->kind))) {
        *node = *only;
    }
    return true;
}
