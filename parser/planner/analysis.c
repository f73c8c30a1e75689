// Follows a statement forward, and notes for each step what reaches it and what it does.
#include "parser/planner/analysis.h"

typedef struct Context {
    Analysis *analysis;
    bool nested; // in any child
} Context;

static Stream describe_traversal(Context context, Traversal *traversal, Stream stream);

// What holds wherever the other summary's steps run.
static void add_anywhere(Summary *summary, const Summary *other)
{
    slots_join(&summary->reads, &other->reads);
    summary->writes |= other->writes;
    summary->effect_reads |= other->effect_reads;
    summary->expansions += other->expansions;
    summary->loops |= other->loops;
    summary->scrambles |= other->scrambles;
}

static void add_same_frame(Summary *summary, const Summary *other)
{
    add_anywhere(summary, other);
    summary->global |= other->global;
    summary->reduces |= other->reduces;
    summary->picky |= other->picky;
    summary->dedups |= other->dedups;
}

Summary traversal_summary(const Traversal *traversal)
{
    Summary summary = {0};
    for (const Node *node = traversal->first; node; node = node->next) {
        add_same_frame(&summary, &node->notes->summary);
    }
    return summary;
}

static void note_names(Context context, const Node *node, Notes *notes)
{
    Analysis *analysis = context.analysis;
    uint64_t effects = 0;
    for (uint32_t index = 0; node_name_read(node, index); index++) {
        const Text *name = node_name_read(node, index);
        uint32_t effect = analysis_effect(analysis, name);
        if (effect != NO_EFFECT) {
            effects |= UINT64_C(1) << effect;
        } else if (analysis_label(analysis, name) != NO_SLOT) {
            slots_add(&notes->summary.reads, node->pop == POP_LAST ? analysis_label(analysis, name) : SLOT_PATH);
        }
    }
    if (node->kind == NODE_SELECT_BY) {
        effects = UINT64_MAX;
    }
    notes->summary.effect_reads = effects;
    notes->row_reads = node->kind == NODE_CAP && !context.nested ? 0 : effects;
    analysis->early_reads |= notes->row_reads;
    analysis->value_reads |= analysis_membership(analysis, node) == NO_EFFECT ? effects : 0;
}

static void note_barrier(const Analysis *analysis, const Node *node, Summary *summary)
{
    summary->global = true;
    summary->reduces = node_is_reducer(node) || node->kind == NODE_INJECT;
    summary->dedups = node->kind == NODE_DEDUP;
    summary->picky = node->kind == NODE_RANGE || node->kind == NODE_TAIL || node->kind == NODE_FOLD ||
                     node->kind == NODE_GROUP || (node->kind == NODE_DEDUP && (node->by_count || node->names.count));
    if (node->name) {
        summary->writes = UINT64_C(1) << analysis_effect(analysis, node->name);
    }
}

static void note_own(Context context, const Node *node, Notes *notes)
{
    Summary *summary = &notes->summary;
    NodeKind kind = node->kind;
    *summary = (Summary){0};
    notes->row_writes = 0;
    note_names(context, node, notes);
    if (kind == NODE_INJECT || (kind >= NODE_COUNT && kind <= NODE_BARRIER && !node->local)) {
        note_barrier(context.analysis, node, summary);
    }
    if (kind == NODE_OTHER_VERTEX) {
        slots_add(&summary->reads, notes->input.has_origin ? SLOT_ORIGIN : SLOT_PATH);
    } else if (kind == NODE_PATH || kind == NODE_SIMPLE_PATH || kind == NODE_CYCLIC_PATH || kind == NODE_SELECT_BY) {
        slots_add(&summary->reads, SLOT_PATH);
    }
    summary->expansions = (kind == NODE_ADJACENT || kind == NODE_INCIDENT) + 2 * node_is_scan(node);
    summary->loops = kind == NODE_REPEAT;
    summary->scrambles = kind == NODE_INJECT || kind == NODE_REPEAT || (kind >= NODE_UNION && kind <= NODE_BRANCH);
    context.analysis->reads_path |= slots_have(&summary->reads, SLOT_PATH);
    context.analysis->nestings += kind == NODE_FOLD || kind == NODE_PROJECT || kind == NODE_PATH ||
                                  kind == NODE_GROUP || kind == NODE_GROUP_COUNT || kind == NODE_CAP ||
                                  (kind == NODE_SELECT && (node->names.count > 1 || node->pop != POP_LAST));
}

static Order widen(Order order, Order least)
{
    return order == ORDER_SINGLE ? least : order;
}

static Stream child_input(const Node *node, uint32_t index, Stream input)
{
    if (node->kind == NODE_REPEAT) {
        // Later rounds bring other rows than the first.
        return (Stream){index == 0 ? widen(input.order, ORDER_ARBITRARY) : ORDER_SINGLE};
    }
    if (node_child_is_global(node, index)) {
        return input;
    }
    if (node->kind == NODE_GROUP && index == 1) {
        return (Stream){widen(input.order, ORDER_ARBITRARY), .has_origin = input.has_origin && !node->name};
    }
    // The modulators of the other steps start from something else than the row.
    bool same_row = (index < node->child_count && !node->from) || node->kind == NODE_PROJECT ||
                    (node->kind >= NODE_ORDER && node->kind <= NODE_AGGREGATE && !node->local);
    return (Stream){ORDER_SINGLE, .has_origin = input.has_origin && same_row};
}

// Returns the least orderly that the children's rows can be, or defined if those of any are.
static Order describe_children(Context context, Node *node)
{
    Notes *notes = node->notes;
    Order order = ORDER_SINGLE;
    context.nested = true;
    for (uint32_t index = 0; index < node_child_count(node); index++) {
        Traversal *child = node_child(node, index);
        Stream output = describe_traversal(context, child, child_input(node, index, notes->input));
        Summary summary = traversal_summary(child);
        if (node_child_is_global(node, index)) {
            add_same_frame(&notes->summary, &summary);
        } else {
            add_anywhere(&notes->summary, &summary);
            notes->row_writes |= summary.writes;
            notes->row_reads |= summary.effect_reads;
        }
        bool gives_rows = node_child_is_global(node, index) || node->kind == NODE_COALESCE ||
                          node->kind == NODE_OPTIONAL || node->kind == NODE_LOCAL || node->kind == NODE_FLAT_MAP;
        order = gives_rows && output.order > order ? output.order : order;
    }
    context.analysis->row_writes |= notes->row_writes;
    return order;
}

static Order output_order(const Node *node, Stream input, Order children)
{
    switch (node->kind) {
    case NODE_VERTICES:
    case NODE_EDGES:
        return widen(input.order, node_is_scan(node) ? ORDER_ARBITRARY : ORDER_DEFINED);
    case NODE_ADJACENT:
    case NODE_INCIDENT:
    case NODE_LINKED:
        return widen(input.order, ORDER_ARBITRARY);
    case NODE_EDGE_END:
        return node->direction == TOKEN_BOTH ? widen(input.order, ORDER_DEFINED) : input.order;
    case NODE_VALUES:
    case NODE_PROPERTIES:
        return widen(input.order, ORDER_DEFINED);
    case NODE_UNFOLD:
        return input.hashed ? widen(input.order, ORDER_ARBITRARY) : ORDER_DEFINED;
    case NODE_INJECT:
        return ORDER_DEFINED;
    case NODE_ORDER:
        return node->local || input.order == ORDER_SINGLE ? input.order : ORDER_DEFINED;
    case NODE_RANGE:
        return !node->local && node->high >= 0 && node->high - node->low <= 1 ? ORDER_SINGLE : input.order;
    case NODE_UNION:
    case NODE_BRANCH:
        input.order = widen(input.order, ORDER_DEFINED);
        break;
    default:
        break;
    }
    if (node_is_reducer(node)) {
        return ORDER_SINGLE;
    }
    return children > input.order ? children : input.order;
}

static bool reads_bag(const Analysis *analysis, const Node *node)
{
    if ((node->kind != NODE_CAP && node->kind != NODE_SELECT) || node->names.count != 1 || node->by_count) {
        return false;
    }
    uint32_t index = analysis_effect(analysis, node->names.items[0]);
    return index != NO_EFFECT && analysis->effects[index].kind == EFFECT_BAG &&
           analysis->effects[index].seed == NO_PARAMETER;
}

static Stream output_of(const Analysis *analysis, const Node *node, Stream input, Order children)
{
    NodeKind kind = node->kind;
    bool passes_rows = node_is_filter(node) || kind == NODE_AS || kind == NODE_IDENTITY || kind == NODE_SIDE_EFFECT ||
                       (kind >= NODE_DEDUP && kind <= NODE_BARRIER && !node->local && !node_is_reducer(node));
    bool picks_column = kind == NODE_SELECT_KEYS || kind == NODE_SELECT_VALUES;
    return (Stream){
        .order = output_order(node, input, children),
        .hashed = ((kind == NODE_GROUP || kind == NODE_GROUP_COUNT) && !node->name) ||
                  (input.hashed && (passes_rows || picks_column)),
        .bags = reads_bag(analysis, node) || (input.bags && passes_rows),
        .has_origin = kind == NODE_INCIDENT || (input.has_origin && passes_rows),
    };
}

static Stream describe_traversal(Context context, Traversal *traversal, Stream stream)
{
    for (Node *node = traversal->first; node; node = node->next) {
        node->notes->input = stream;
        note_own(context, node, node->notes);
        stream = output_of(context.analysis, node, stream, describe_children(context, node));
    }
    return stream;
}

static void note_later_writes(Traversal *traversal, uint64_t after)
{
    // A write after this node is one whose effect a later node still has, so count how many have each.
    uint32_t writers[MOST_EFFECTS] = {0};
    for (const Node *node = traversal->first; node; node = node->next) {
        for (uint64_t rest = node->notes->summary.writes; rest; rest &= rest - 1) {
            writers[__builtin_ctzll(rest)]++;
        }
    }
    uint64_t later = traversal_summary(traversal).writes;
    for (Node *node = traversal->first; node; node = node->next) {
        for (uint64_t rest = node->notes->summary.writes; rest; rest &= rest - 1) {
            later &= --writers[__builtin_ctzll(rest)] ? UINT64_MAX : ~(rest & -rest);
        }
        node->notes->later_writes = after | later;
        for (uint32_t index = 0; index < node_child_count(node); index++) {
            note_later_writes(node_child(node, index), after | later | node->notes->summary.writes);
        }
    }
}

void analysis_describe(Analysis *analysis, Traversal *root)
{
    analysis->nestings = 0;
    describe_traversal((Context){analysis}, root, (Stream){ORDER_SINGLE});
    if (analysis->effect_count) {
        note_later_writes(root, 0);
    }
}
