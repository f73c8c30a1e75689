// The rule "bulk": merges equal traversers where many rows must be standing on few vertices, so that the steps after
// them work once for each vertex. It finds such places by following the expected number of rows in each segment.
#include "parser/planner/analysis.h"
#include "parser/rules/rules.h"

enum { SAMPLES = 16, MOST_SEGMENTS = 4096, MOST_ESTIMATES = 256 };

// Merging costs about as much as one cheap step, and some microseconds to set up.
static const double LEAST_ROWS = 20000;
static const double LEAST_ROWS_PER_VERTEX = 2;
static const double FILTER_SHARE = 0.3;

typedef struct Estimate {
    const Graph *graph;
    uint32_t segment_count;
    double *rows, *spare; // by segment of vertices
    bool on_vertices;
} Estimate;

static bool is_named(const Graph *graph, const NameList *names, NameId label)
{
    for (uint32_t index = 0; index < names->count; index++) {
        if (names->items[index] && text_equal(names->items[index], graph_label_name(graph, label))) {
            return true;
        }
    }
    return false;
}

static void keep_labels(Estimate *estimate, const NameList *labels)
{
    const Segment *segments = estimate->graph->tables[KIND_VERTEX].segments;
    for (uint32_t index = 0; labels && index < estimate->segment_count; index++) {
        estimate->rows[index] *= is_named(estimate->graph, labels, segments[index].label);
    }
}

static void scale(Estimate *estimate, double share)
{
    for (uint32_t index = 0; index < estimate->segment_count; index++) {
        estimate->rows[index] *= share;
    }
}

static void follow(Estimate *estimate, const Adjacency *adjacency, double rows_per_vertex)
{
    const Table *table = &estimate->graph->tables[KIND_VERTEX];
    for (uint64_t sample = 0; sample < SAMPLES; sample++) {
        ElementId neighbor = adjacency->neighbors[(2 * sample + 1) * adjacency->edge_count / (2 * SAMPLES)];
        estimate->spare[graph_segment(estimate->graph, KIND_VERTEX, neighbor) - table->segments] +=
            rows_per_vertex * adjacency->edge_count / SAMPLES;
    }
}

static void expand(Estimate *estimate, const Node *node)
{
    const Segment *segments = estimate->graph->tables[KIND_VERTEX].segments;
    memset(estimate->spare, 0, estimate->segment_count * sizeof *estimate->spare);
    for (uint32_t index = 0; index < estimate->segment_count; index++) {
        for (Direction direction = DIRECTION_OUT; estimate->rows[index] > 0 && direction <= DIRECTION_IN; direction++) {
            if (node->direction == (direction == DIRECTION_OUT ? TOKEN_IN : TOKEN_OUT)) {
                continue;
            }
            for (uint32_t number = 0; number < segments[index].adjacency_count[direction]; number++) {
                const Adjacency *adjacency = &segments[index].adjacency[direction][number];
                if (!node->names.count || is_named(estimate->graph, &node->names, adjacency->label)) {
                    follow(estimate, adjacency, estimate->rows[index] / segments[index].count);
                }
            }
        }
    }
    memcpy(estimate->rows, estimate->spare, estimate->segment_count * sizeof *estimate->rows);
    keep_labels(estimate, node->notes->labels);
}

// A start from ids or an index is taken to be one vertex of each segment that it could be in.
static void start(Estimate *estimate, const Node *node)
{
    const Segment *segments = estimate->graph->tables[KIND_VERTEX].segments;
    bool few = !node_is_scan(node) || node->notes->sought;
    for (uint32_t index = 0; index < estimate->segment_count; index++) {
        estimate->rows[index] = few ? 1 : segments[index].count;
    }
    keep_labels(estimate, node->notes->labels);
    estimate->on_vertices = true;
}

static void advance(Estimate *estimate, const Node *node)
{
    if (node->kind == NODE_VERTICES) {
        start(estimate, node);
    } else if (node->kind == NODE_ADJACENT && estimate->on_vertices) {
        expand(estimate, node);
    } else if (node->kind == NODE_HAS && node->conditions[0].kind == CONDITION_LABEL_IN) {
        keep_labels(estimate, &node->conditions[0].labels);
    } else if (node_is_filter(node)) {
        scale(estimate, FILTER_SHARE);
    } else if (node->kind != NODE_AS) {
        estimate->on_vertices = false;
    }
}

// If merging pays, the estimate becomes what is left after it.
static bool merge(Estimate *estimate)
{
    const Segment *segments = estimate->graph->tables[KIND_VERTEX].segments;
    double rows = 0;
    double vertices = 0;
    for (uint32_t index = 0; index < estimate->segment_count; index++) {
        double count = segments[index].count;
        estimate->spare[index] = estimate->rows[index] < count ? estimate->rows[index] : count;
        rows += estimate->rows[index];
        vertices += estimate->spare[index];
    }
    if (rows < LEAST_ROWS || rows < LEAST_ROWS_PER_VERTEX * vertices) {
        return false;
    }
    memcpy(estimate->rows, estimate->spare, estimate->segment_count * sizeof *estimate->rows);
    return true;
}

// Whether the step does more for a row than merging would.
static bool profits(const Node *node)
{
    return node && node->kind != NODE_COUNT && node->kind != NODE_DEDUP && node->kind != NODE_DEGREE &&
           node->kind != NODE_AS;
}

// A child's rows are spread over many scopes, so only the statement's own steps are looked at.
bool rule_bulk(Optimizer *optimizer, Traversal *traversal)
{
    Estimate estimate = {optimizer->graph, optimizer->graph->tables[KIND_VERTEX].segment_count};
    if (traversal != optimizer->root || !estimate.segment_count || estimate.segment_count > MOST_SEGMENTS) {
        return false;
    }
    estimate.rows = arena_zeroed(optimizer->arena, estimate.segment_count, sizeof(double));
    estimate.spare = arena_zeroed(optimizer->arena, estimate.segment_count, sizeof(double));
    int budget = MOST_ESTIMATES;
    for (Node *node = traversal->first; node && budget--; node = node->next) {
        advance(&estimate, node);
        if (node->kind == NODE_ADJACENT && estimate.on_vertices && profits(node->next) && merge(&estimate)) {
            Node *bulk = node_copy(optimizer, node);
            bulk->kind = NODE_BULK;
            bulk->next = node->next;
            node->next = bulk;
            node = bulk;
        }
    }
    // Lowering decides which of these are kept, and reports the rule if any is.
    return false;
}
