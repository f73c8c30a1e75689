// The rule "bulk": merges equal traversers where many rows must be standing on few vertices, so that the steps after
// them work once for each vertex. It finds such places by following the expected number of rows in each segment.
#include "parser/planner/analysis.h"
#include "parser/rules/rules.h"

enum { MOST_SEGMENTS = 128, MOST_ESTIMATES = 256 };

// Merging costs about as much as one cheap step, and some microseconds to set up.
static const double LEAST_ROWS = 20000;
static const double LEAST_ROWS_PER_VERTEX = 2;
static const double FILTER_SHARE = 0.3;

typedef struct Estimate {
    const Graph *graph;
    uint32_t segment_count;
    double *rows, *spare; // by segment of vertices
    bool on_vertices;
    bool converges; // the last step could bring two rows to one vertex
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

// The edges of a label arrive in each segment in proportion to the edges of that label which the segment has.
static void follow(Estimate *estimate, NameId label, Direction back, double rows)
{
    const Segment *segments = estimate->graph->tables[KIND_VERTEX].segments;
    double total = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t index = 0; index < estimate->segment_count; index++) {
            const Adjacency *arriving = segment_adjacency(&segments[index], back, label);
            if (arriving && pass == 0) {
                total += arriving->edge_count;
            } else if (arriving) {
                estimate->spare[index] += rows * arriving->edge_count / total;
                estimate->converges |= arriving->largest_degree > 1;
            }
        }
    }
}

static void expand(Estimate *estimate, const Node *node)
{
    const Segment *segments = estimate->graph->tables[KIND_VERTEX].segments;
    estimate->converges = false;
    memset(estimate->spare, 0, estimate->segment_count * sizeof *estimate->spare);
    for (uint32_t index = 0; index < estimate->segment_count; index++) {
        for (Direction direction = DIRECTION_OUT; estimate->rows[index] > 0 && direction <= DIRECTION_IN; direction++) {
            if (node->direction == (direction == DIRECTION_OUT ? TOKEN_IN : TOKEN_OUT)) {
                continue;
            }
            for (uint32_t number = 0; number < segments[index].adjacency_count[direction]; number++) {
                const Adjacency *adjacency = &segments[index].adjacency[direction][number];
                if (!node->names.count || is_named(estimate->graph, &node->names, adjacency->label)) {
                    follow(estimate, adjacency->label, direction == DIRECTION_OUT ? DIRECTION_IN : DIRECTION_OUT,
                           estimate->rows[index] / segments[index].count * adjacency->edge_count);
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

// If merging is expected to pay, the estimate becomes what is left after it, and the answer is zero. Otherwise it is
// the number of vertices that the rows can stand on: once that many rows have come, merging is sure to pay.
static int64_t rows_before_merging(Estimate *estimate)
{
    const Segment *segments = estimate->graph->tables[KIND_VERTEX].segments;
    double rows = 0;
    double merged = 0;
    double vertices = 0;
    for (uint32_t index = 0; index < estimate->segment_count; index++) {
        double count = segments[index].count;
        estimate->spare[index] = estimate->rows[index] < count ? estimate->rows[index] : count;
        rows += estimate->rows[index];
        merged += estimate->spare[index];
        vertices += estimate->rows[index] > 0 ? count : 0;
    }
    if (rows < LEAST_ROWS || rows < LEAST_ROWS_PER_VERTEX * merged) {
        return (int64_t)(vertices > LEAST_ROWS ? vertices : LEAST_ROWS);
    }
    memcpy(estimate->rows, estimate->spare, estimate->segment_count * sizeof *estimate->rows);
    return 0;
}

// Whether the step does more for a row than merging would.
static bool profits(const Node *node)
{
    return node && node->kind != NODE_COUNT && node->kind != NODE_DEDUP && node->kind != NODE_DEGREE &&
           node->kind != NODE_AS;
}

static bool expands_again(const Node *node)
{
    while (node && node_is_filter(node)) {
        node = node->next;
    }
    return node && (node->kind == NODE_ADJACENT || node->kind == NODE_INCIDENT);
}

// Estimates are blind to hubs. Between two expansions a wrong one would multiply, so there the step stands by.
static Node *place_bulk(Optimizer *optimizer, Estimate *estimate, Node *node)
{
    int64_t patience = rows_before_merging(estimate);
    if (patience && !expands_again(node->next)) {
        return node;
    }
    Node *bulk = node_copy(optimizer, node);
    bulk->kind = NODE_BULK;
    bulk->low = patience;
    bulk->next = node->next;
    node->next = bulk;
    return bulk;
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
        if (node->kind == NODE_ADJACENT && estimate.on_vertices && estimate.converges && profits(node->next)) {
            node = place_bulk(optimizer, &estimate, node);
        }
    }
    // Lowering decides which of these are kept, and reports the rule if any is.
    return false;
}
