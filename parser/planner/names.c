// Finds a statement's labels and side effects, and answers simple questions about nodes.
#include "parser/planner/analysis.h"

// The rest of the slots are for the values of modulators and for loop counters.
enum { MOST_LABEL_SLOTS = 256, MOST_UNREAD_LABEL_SLOTS = 32, MOST_NAMES = 4096 };

uint32_t node_child_count(const Node *node)
{
    return node->child_count + node->by_count + 2 * node->option_count + (node->loop ? 2 : 0);
}

Traversal *node_child(const Node *node, uint32_t index)
{
    if (index < node->child_count) {
        return &node->children[index];
    }
    index -= node->child_count;
    if (index < node->by_count) {
        return &node->bys[index].traversal;
    }
    index -= node->by_count;
    if (index < 2 * node->option_count) {
        return index % 2 ? &node->options[index / 2].traversal : &node->options[index / 2].test;
    }
    return index % 2 ? &node->loop->emit : &node->loop->until;
}

bool node_child_is_global(const Node *node, uint32_t index)
{
    switch (node->kind) {
    case NODE_UNION:
        return true;
    case NODE_IF:
        return index > 0;
    case NODE_CHOOSE:
    case NODE_BRANCH:
        return index > 0 && index % 2 == 0;
    case NODE_REPEAT:
        return index == 0;
    default:
        return false;
    }
}

static const Text *variable_read(const Formula *formula, uint32_t index)
{
    for (size_t variable = 0; variable < formula_variable_count(formula); variable++) {
        if (!text_is(formula_variable(formula, variable), "_") && index-- == 0) {
            return formula_variable(formula, variable);
        }
    }
    return NULL;
}

const Text *node_name_read(const Node *node, uint32_t index)
{
    switch (node->kind) {
    case NODE_WHERE:
    case NODE_SELECT:
    case NODE_DEDUP:
    case NODE_CAP:
        if (index < node->names.count) {
            return node->names.items[index];
        }
        return index == node->names.count && node->kind == NODE_WHERE ? node->name : NULL;
    case NODE_WHERE_TRAVERSAL:
        if (node->from && index-- == 0) {
            return node->from;
        }
        return index == 0 ? node->to : NULL;
    case NODE_LINKED:
        return index == 0 ? node->name : NULL;
    case NODE_MATH:
        return variable_read(node->formula, index);
    default:
        return NULL;
    }
}

bool label_is_named(const Graph *graph, const NameList *names, NameId label)
{
    for (uint32_t index = 0; index < names->count; index++) {
        if (names->items[index] && text_equal(names->items[index], graph_label_name(graph, label))) {
            return true;
        }
    }
    return false;
}

bool node_is_filter(const Node *node)
{
    return node->kind >= NODE_HAS && node->kind <= NODE_CYCLIC_PATH;
}

bool node_is_scan(const Node *node)
{
    return (node->kind == NODE_VERTICES || node->kind == NODE_EDGES) && node->parameter == NO_PARAMETER;
}

bool node_is_reducer(const Node *node)
{
    if (node->kind == NODE_GROUP || node->kind == NODE_GROUP_COUNT) {
        return !node->name;
    }
    return node->kind == NODE_CAP || (node->kind >= NODE_COUNT && node->kind <= NODE_FOLD && !node->local);
}

static Label *find_label(const Analysis *analysis, const Text *name)
{
    for (uint32_t index = 0; name && index < analysis->label_count; index++) {
        if (text_equal(analysis->labels[index].name, name)) {
            return &analysis->labels[index];
        }
    }
    return NULL;
}

Slot analysis_label(const Analysis *analysis, const Text *name)
{
    const Label *label = find_label(analysis, name);
    return label ? label->slot : NO_SLOT;
}

uint32_t analysis_effect(const Analysis *analysis, const Text *name)
{
    for (uint32_t index = 0; name && index < analysis->effect_count; index++) {
        if (text_equal(analysis->effects[index].name, name)) {
            return index;
        }
    }
    return NO_EFFECT;
}

uint32_t analysis_membership(const Analysis *analysis, const Node *node)
{
    if (node->kind != NODE_WHERE || node->name || node->by_count || node->names.count != 1 ||
        (node->predicate->kind != PREDICATE_WITHIN && node->predicate->kind != PREDICATE_WITHOUT)) {
        return NO_EFFECT;
    }
    uint32_t effect = analysis_effect(analysis, node->names.items[0]);
    return effect != NO_EFFECT && analysis->effects[effect].kind == EFFECT_BAG ? effect : NO_EFFECT;
}

static Label *add_label(Analysis *analysis, const Text *name)
{
    analysis->labels = arena_extend(analysis->arena, analysis->labels, analysis->label_count, sizeof(Label));
    analysis->labels[analysis->label_count] = (Label){name, NO_SLOT};
    return &analysis->labels[analysis->label_count++];
}

static Effect *add_effect(Analysis *analysis, const Text *name, Span span)
{
    uint32_t index = analysis_effect(analysis, name);
    if (index != NO_EFFECT) {
        return &analysis->effects[index];
    }
    if (analysis->effect_count == MOST_EFFECTS) {
        error_at(analysis->error, ERROR_LIMIT, span, "a statement may have at most %d side effects", MOST_EFFECTS);
        return NULL;
    }
    analysis->effects[analysis->effect_count] = (Effect){name, EFFECT_SEED, NO_PARAMETER};
    return &analysis->effects[analysis->effect_count++];
}

static bool add_writer(Analysis *analysis, const Node *node, EffectKind kind)
{
    Effect *effect = add_effect(analysis, node->name, node->span);
    if (!effect) {
        return false;
    }
    effect->kind = effect->writer_count ? effect->kind : kind;
    effect->writers = arena_extend(analysis->arena, effect->writers, effect->writer_count, sizeof node);
    effect->writers[effect->writer_count++] = node;
    if (effect->kind != kind) {
        return error_at(analysis->error, ERROR_UNSUPPORTED, node->span,
                        "writing the side effect '%.*s' in two different ways is not supported yet",
                        (int)node->name->length, node->name->bytes);
    }
    return true;
}

static bool collect_node(Analysis *analysis, Node *node)
{
    node->notes = arena_zeroed(analysis->arena, 1, sizeof *node->notes);
    for (uint32_t index = 0; node_name_read(node, index); index++) {
        if (analysis->label_count == MOST_NAMES) {
            return error_at(analysis->error, ERROR_LIMIT, node->span, "a statement may read at most %d names",
                            MOST_NAMES);
        }
        if (!find_label(analysis, node_name_read(node, index))) {
            add_label(analysis, node_name_read(node, index));
        }
    }
    if (node->kind == NODE_AGGREGATE) {
        return add_writer(analysis, node, EFFECT_BAG);
    }
    if (node->name && (node->kind == NODE_GROUP || node->kind == NODE_GROUP_COUNT)) {
        return add_writer(analysis, node, node->kind == NODE_GROUP ? EFFECT_ROWS : EFFECT_COUNTS);
    }
    return true;
}

static bool give_slot(Analysis *analysis, Node *node)
{
    if (node->kind != NODE_AS) {
        return true;
    }
    Label *label = find_label(analysis, node->name);
    analysis->has_unread_label |= !label;
    if (!label || label->slot != NO_SLOT) {
        return true;
    }
    if (analysis->next_slot == FIRST_FREE_SLOT + MOST_LABEL_SLOTS) {
        return error_at(analysis->error, ERROR_LIMIT, node->span, "a statement may use at most %d labels",
                        MOST_LABEL_SLOTS);
    }
    label->slot = analysis->next_slot++;
    return true;
}

static bool give_unread_slot(Analysis *analysis, Node *node)
{
    if (node->kind == NODE_AS && analysis->next_slot < MOST_UNREAD_LABEL_SLOTS && !find_label(analysis, node->name)) {
        add_label(analysis, node->name)->slot = analysis->next_slot++;
    }
    return true;
}

static bool visit(Analysis *analysis, Traversal *traversal, bool (*visitor)(Analysis *, Node *))
{
    for (Node *node = traversal->first; node; node = node->next) {
        if (!visitor(analysis, node)) {
            return false;
        }
        for (uint32_t index = 0; index < node_child_count(node); index++) {
            if (!visit(analysis, node_child(node, index), visitor)) {
                return false;
            }
        }
    }
    return true;
}

bool analysis_collect(Analysis *analysis, Statement *statement, bool keeps_labels)
{
    analysis->next_slot = FIRST_FREE_SLOT;
    for (uint32_t index = 0; index < statement->seed_count; index++) {
        Effect *effect = add_effect(analysis, statement->seeds[index].name, (Span){0});
        if (!effect) {
            return false;
        }
        effect->seed = statement->seeds[index].parameter;
    }
    if (!visit(analysis, &statement->traversal, collect_node)) {
        return false;
    }
    for (uint32_t index = 0; index < analysis->effect_count && !analysis->stored_loops; index++) {
        analysis->stored_loops = analysis->effects[index].kind == EFFECT_ROWS ? analysis->next_slot++ : 0;
    }
    return visit(analysis, &statement->traversal, give_slot) &&
           (!keeps_labels || visit(analysis, &statement->traversal, give_unread_slot));
}
