// Builds choose() and repeat(), and the modulators that complete them and branch().
#include "parser/steps/chain.h"

// choose(T.label) and choose(Column.keys) name the step that gives the choice.
static Node *choice_of(Builder *builder, const Call *call)
{
    const Argument *function = call->arguments;
    if (function->kind == ARGUMENT_MEMBER) {
        return builder_node(builder, call, function->member->number == BY_KEYS ? NODE_SELECT_KEYS : NODE_SELECT_VALUES);
    }
    Node *node = builder_node(builder, call, NODE_TOKEN);
    node->token = (Token)function->value.integer;
    return node;
}

bool build_choose(Chain *chain, const Call *call)
{
    Builder *builder = chain->builder;
    if (call->count == 1 && call->arguments->kind != ARGUMENT_TRAVERSAL) {
        builder_add_child(builder, chain_add(chain, call, NODE_CHOOSE), (Traversal){choice_of(builder, call)});
        return true;
    }
    Node *node = chain_add(chain, call, call->count == 1 ? NODE_CHOOSE : NODE_IF);
    for (uint32_t at = 0; at < call->count; at++) {
        Traversal child = {0};
        if (!builder_traversal(builder, call, &call->arguments[at], &child)) {
            return false;
        }
        builder_add_child(builder, node, child);
    }
    if (call->count == 2) {
        builder_add_child(builder, node, (Traversal){0});
    }
    return true;
}

static Pick pick_of(const Call *call)
{
    const Argument *first = call->arguments;
    if (call->count == 1) {
        return PICK_ANY;
    }
    if (first->lifted) {
        return PICK_MATCH;
    }
    return first->kind == ARGUMENT_MEMBER ? (Pick)first->member->number : PICK_TRAVERSAL;
}

static bool check_option(const Chain *chain, const Call *call, Pick pick)
{
    const Node *node = chain->subject;
    Error *error = chain->builder->error;
    if (node && (node->kind == NODE_BRANCH || (node->kind == NODE_UNION && pick == PICK_ANY))) {
        return true;
    }
    if (!node || node->kind != NODE_CHOOSE) {
        refuse_modulator(chain, call);
        return error_hint(error, "it follows branch(), or a choose() with one argument");
    }
    if (pick == PICK_ANY) {
        error_at(error, ERROR_SYNTAX, call->span, "Choose step can not have an any-option");
        return error_hint(error, "choose() takes one option for each traverser; branch() takes all that match");
    }
    if (pick == PICK_TRAVERSAL) {
        error_at(error, ERROR_SYNTAX, call->arguments->span,
                 "Traversal is not allowed as a Pick token for choose().option()");
        return error_hint(error, "give a value or a predicate, or use branch()");
    }
    return true;
}

bool build_option(Chain *chain, const Call *call)
{
    Builder *builder = chain->builder;
    Option option = {.pick = pick_of(call), .predicate = call->parameter};
    if (!check_option(chain, call, option.pick) ||
        (option.pick == PICK_TRAVERSAL && !builder_traversal(builder, call, call->arguments, &option.test)) ||
        !builder_traversal(builder, call, &call->arguments[call->count - 1], &option.traversal)) {
        return false;
    }
    Node *node = chain->subject;
    if (node->kind == NODE_UNION) {
        builder_add_child(builder, node, option.traversal);
        return true;
    }
    node->options = arena_extend(builder->arena, node->options, node->option_count, sizeof option);
    node->options[node->option_count++] = option;
    return true;
}

// Each of repeat(), until() and emit() fills its part of the loop before it. If that part is taken, it opens a new one.
static Node *open_loop(Chain *chain, const Call *call)
{
    Node *node = chain_add(chain, call, NODE_REPEAT);
    node->loop = arena_zeroed(chain->builder->arena, 1, sizeof(Loop));
    node->loop->times = -1;
    return node;
}

static bool follows_loop(const Chain *chain)
{
    return chain->subject && chain->subject->kind == NODE_REPEAT;
}

static bool build_loop_part(Builder *builder, const Call *call, Traversal *part)
{
    builder->repeat_depth++;
    bool built = builder_traversal(builder, call, &call->arguments[call->count - 1], part);
    builder->repeat_depth--;
    return built;
}

// Such a step has a result even without input, so the loop would never run dry.
static bool is_reducing(const Node *node)
{
    switch (node->kind) {
    case NODE_COUNT:
    case NODE_SUM:
    case NODE_MIN:
    case NODE_MAX:
    case NODE_MEAN:
        return !node->local;
    case NODE_GROUP:
    case NODE_GROUP_COUNT:
        return !node->name;
    default:
        return node->kind == NODE_FOLD || node->kind == NODE_CAP;
    }
}

bool build_repeat(Chain *chain, const Call *call)
{
    Builder *builder = chain->builder;
    Traversal body = {0};
    if (!build_loop_part(builder, call, &body)) {
        return false;
    }
    for (const Node *inner = body.first; inner; inner = inner->next) {
        if (is_reducing(inner)) {
            error_at(builder->error, ERROR_SYNTAX, inner->span,
                     "The parent of a reducing/supplying barrier can not be repeat()-step: %s()", inner->step_name);
            return error_hint(builder->error, "inside local() it reduces for each traverser");
        }
    }
    Node *node = follows_loop(chain) && !chain->subject->child_count ? chain->subject : open_loop(chain, call);
    node->step_name = call->step->name;
    node->span = call->span;
    node->call_number = call->number;
    node->name = call->count == 2 ? builder_text(builder, call->arguments) : NULL;
    builder_add_child(builder, node, body);
    return true;
}

static LoopTest side_of(const Node *node)
{
    return node->child_count ? TEST_AFTER : TEST_BEFORE;
}

bool build_until(Chain *chain, const Call *call)
{
    bool vacant = follows_loop(chain) && chain->subject->loop->until_test == TEST_NEVER;
    Node *node = vacant ? chain->subject : open_loop(chain, call);
    node->loop->until_test = side_of(node);
    if (call->arguments->kind != ARGUMENT_VALUE) {
        return build_loop_part(chain->builder, call, &node->loop->until);
    }
    int64_t times = call->arguments->value.integer;
    node->loop->times = times < 0 ? 0 : times;
    return true;
}

bool build_emit(Chain *chain, const Call *call)
{
    bool vacant = follows_loop(chain) && chain->subject->loop->emit_test == TEST_NEVER;
    Node *node = vacant ? chain->subject : open_loop(chain, call);
    node->loop->emit_test = side_of(node);
    return !call->count || build_loop_part(chain->builder, call, &node->loop->emit);
}
