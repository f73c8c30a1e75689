// Lowers the steps that start a traversal or follow edges, and resolves their names against the graph.
#include "parser/planner/lowering.h"

const bool *lower_segments(Lowering *lowering, ElementKind kind, const NameList *labels)
{
    if (!labels) {
        return NULL;
    }
    const Table *table = &lowering->graph->tables[kind];
    bool *wanted = arena_zeroed(lowering->arena, table->segment_count, sizeof *wanted);
    for (uint32_t index = 0; index < table->segment_count; index++) {
        wanted[index] = label_is_named(lowering->graph, labels, table->segments[index].label);
    }
    return wanted;
}

NameId lower_key(const Lowering *lowering, const Text *key)
{
    return key ? graph_find_key(lowering->graph, key) : NO_NAME;
}

static void add_hop(Lowering *lowering, Hops *hops, const Adjacency *adjacency)
{
    if (adjacency) {
        hops->items = arena_extend(lowering->arena, hops->items, hops->count, sizeof *hops->items);
        hops->items[hops->count++] = adjacency;
    }
}

// A label that is named twice is followed twice, as the reference does.
static void add_direction(Lowering *lowering, Hops *hops, const Segment *segment, Direction direction,
                          const NameList *labels)
{
    for (uint32_t index = 0; !labels->count && index < segment->adjacency_count[direction]; index++) {
        add_hop(lowering, hops, &segment->adjacency[direction][index]);
    }
    for (uint32_t index = 0; index < labels->count; index++) {
        NameId label = labels->items[index] ? graph_find_label(lowering->graph, labels->items[index]) : NO_NAME;
        add_hop(lowering, hops, segment_adjacency(segment, direction, label));
    }
}

static const Hops *find_hops(Lowering *lowering, const Node *node, bool backward)
{
    const Table *table = &lowering->graph->tables[KIND_VERTEX];
    Hops *hops = arena_zeroed(lowering->arena, table->segment_count, sizeof *hops);
    for (uint32_t index = 0; index < table->segment_count; index++) {
        if (node->direction != (backward ? TOKEN_OUT : TOKEN_IN)) {
            add_direction(lowering, &hops[index], &table->segments[index], DIRECTION_OUT, &node->names);
        }
        if (node->direction != (backward ? TOKEN_IN : TOKEN_OUT)) {
            add_direction(lowering, &hops[index], &table->segments[index], DIRECTION_IN, &node->names);
        }
    }
    return hops;
}

// The vertices of one label are one range of ids.
static void limit_to_label(Lowering *lowering, Step *step, const NameList *labels)
{
    const Table *table = &lowering->graph->tables[KIND_VERTEX];
    step->high = 0;
    for (uint32_t index = 0; index < table->segment_count; index++) {
        if (label_is_named(lowering->graph, labels, table->segments[index].label)) {
            step->low = table->segments[index].first;
            step->high = step->low + table->segments[index].count;
        }
    }
}

static Step *lower_adjacency(Lowering *lowering, const Node *node, StepKind kind, Step *next)
{
    Step *step = step_map(lowering, kind, SLOT_CURRENT, SLOT_CURRENT, next);
    step->hops = find_hops(lowering, node, false);
    if (node->kind == NODE_INCIDENT) {
        step->element_kind = KIND_EDGE;
        step_writes(lowering, step, SLOT_ORIGIN);
    }
    if (node->notes->labels) {
        limit_to_label(lowering, step, node->notes->labels);
    }
    return step;
}

static Step *lower_linked(Lowering *lowering, const Node *node, Step *next)
{
    Step *step = lower_adjacency(lowering, node, STEP_LINKED, next);
    step->back_hops = find_hops(lowering, node, true);
    step->other = analysis_label(lowering->analysis, node->name);
    step->name = node->name;
    return step_reads(step, step->other);
}

static Step *lower_source(Lowering *lowering, const Node *node, Step *next)
{
    const Notes *notes = node->notes;
    StepKind kind = notes->counts_only ? STEP_CENSUS : STEP_SCAN;
    Step *step = step_map(lowering, node_is_scan(node) ? kind : STEP_FIND, NO_SLOT, SLOT_CURRENT, next);
    step->element_kind = node->kind == NODE_EDGES ? KIND_EDGE : KIND_VERTEX;
    step->segments[step->element_kind] = lower_segments(lowering, step->element_kind, notes->labels);
    step->parameter = notes->sought ? notes->sought->predicate : node->parameter;
    step->index = notes->index;
    return step;
}

static Step *lower_inject(Lowering *lowering, const Node *node, Step *next)
{
    if (node == lowering->first) {
        next = step_map(lowering, STEP_UNFOLD, SLOT_CURRENT, SLOT_CURRENT, lower_path_extension(lowering, next));
        next = step_map(lowering, STEP_CONSTANT, NO_SLOT, SLOT_CURRENT, next);
        next->parameter = node->parameter;
        return next;
    }
    // The injected values come first, so where order counts the other rows wait for them.
    Step *step = next->ordered ? step_gate(step_barrier(lowering, STEP_INJECT, false, next), GATE_IN_ORDER)
                               : step_phase(lowering, step_before(lowering, STEP_INJECT, next));
    step->parameter = node->parameter;
    return step_reads(step, SLOT_CURRENT);
}

static Step *lower_edge_end(Lowering *lowering, const Node *node, Step *next)
{
    StepKind kind = node->direction == TOKEN_BOTH ? STEP_BOTH_ENDS : STEP_EDGE_END;
    Step *step = step_map(lowering, kind, SLOT_CURRENT, SLOT_CURRENT, next);
    step->token = node->direction;
    return step;
}

Step *lower_graph_node(Lowering *lowering, const Node *node, Step *next)
{
    switch (node->kind) {
    case NODE_VERTICES:
    case NODE_EDGES:
        return lower_source(lowering, node, next);
    case NODE_INJECT:
        return lower_inject(lowering, node, next);
    case NODE_EDGE_END:
        return lower_edge_end(lowering, node, next);
    case NODE_OTHER_VERTEX:
        next = step_map(lowering, STEP_OTHER_END, SLOT_CURRENT, SLOT_CURRENT, next);
        next->other = node->notes->input.has_origin ? SLOT_ORIGIN : SLOT_PATH;
        return step_reads(next, next->other);
    case NODE_LINKED:
        return lower_linked(lowering, node, next);
    default:
        return lower_adjacency(lowering, node, node->kind == NODE_DEGREE ? STEP_DEGREE : STEP_EXPAND, next);
    }
}
