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
    bool is_known, on_edges;
    bool is_sorted; // an order() has come
    uint32_t expansions;
    bool converges; // the last step could bring two rows to one vertex
} Estimate;

static void keep_labels(Estimate *estimate, const NameList *labels)
{
    const Segment *segments = estimate->graph->tables[KIND_VERTEX].segments;
    for (uint32_t index = 0; labels && index < estimate->segment_count; index++) {
        estimate->rows[index] *= label_is_named(estimate->graph, labels, segments[index].label);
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
                if (!node->names.count || label_is_named(estimate->graph, &node->names, adjacency->label)) {
                    follow(estimate, adjacency->label, direction == DIRECTION_OUT ? DIRECTION_IN : DIRECTION_OUT,
                           estimate->rows[index] / segments[index].count * adjacency->edge_count);
                }
            }
        }
    }
    memcpy(estimate->rows, estimate->spare, estimate->segment_count * sizeof *estimate->rows);
    keep_labels(estimate, node->notes->labels);
}

// A start from ids, an index or anything unknown is taken to be one vertex of each segment that it could be in.
static void start(Estimate *estimate, const Node *scan)
{
    const Segment *segments = estimate->graph->tables[KIND_VERTEX].segments;
    for (uint32_t index = 0; index < estimate->segment_count; index++) {
        estimate->rows[index] = scan && !scan->notes->sought ? segments[index].count : 1;
    }
    keep_labels(estimate, scan ? scan->notes->labels : NULL);
    estimate->is_known = true;
}

// Edges are counted as the vertices that they lead to.
static void advance(Estimate *estimate, const Node *node)
{
    NodeKind kind = node->kind;
    estimate->is_sorted |= kind == NODE_ORDER && !node->local;
    if (kind == NODE_VERTICES) {
        start(estimate, node_is_scan(node) ? node : NULL);
    } else if (kind == NODE_ADJACENT || kind == NODE_INCIDENT) {
        if (!estimate->is_known) {
            start(estimate, NULL);
        }
        expand(estimate, node);
        estimate->expansions++;
        estimate->on_edges = kind == NODE_INCIDENT;
    } else if (kind == NODE_HAS && node->conditions[0].kind == CONDITION_LABEL_IN && !estimate->on_edges) {
        keep_labels(estimate, &node->conditions[0].labels);
    } else if (node_is_filter(node)) {
        scale(estimate, FILTER_SHARE);
    } else if ((kind == NODE_EDGE_END || kind == NODE_OTHER_VERTEX) && estimate->on_edges) {
        estimate->on_edges = false;
    } else if (kind != NODE_AS) {
        estimate->is_known = estimate->on_edges = false;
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
    while (node && node->kind == NODE_AS) {
        node = node->next;
    }
    return node && node->kind != NODE_COUNT && node->kind != NODE_DEDUP && node->kind != NODE_DEGREE;
}

static bool expands_again(const Node *node)
{
    while (node && (node_is_filter(node) || node->kind == NODE_AS)) {
        node = node->next;
    }
    return node && (node->kind == NODE_ADJACENT || node->kind == NODE_INCIDENT);
}

// Estimates are blind to hubs. Between two expansions a wrong one would multiply, so there the step stands by.
static Node *place_bulk(Optimizer *optimizer, Estimate *estimate, Node *node)
{
    Merging merging = {rows_before_merging(estimate), expands_again(node->next) && estimate->expansions > 1,
                       estimate->is_sorted};
    if (merging.patience && !expands_again(node->next)) {
        return node;
    }
    Node *bulk = node_copy(optimizer, node);
    bulk->kind = NODE_BULK;
    bulk->notes->merging = merging;
    bulk->next = node->next;
    node->next = bulk;
    return bulk;
}

bool rule_bulk(Optimizer *optimizer, Traversal *traversal)
{
    Estimate estimate = {optimizer->graph, optimizer->graph->tables[KIND_VERTEX].segment_count};
    if (!estimate.segment_count || estimate.segment_count > MOST_SEGMENTS) {
        return false;
    }
    double rows[MOST_SEGMENTS] = {0};
    double spare[MOST_SEGMENTS] = {0};
    estimate.rows = rows;
    estimate.spare = spare;
    for (Node *node = traversal->first; node && estimate.expansions < MOST_ESTIMATES; node = node->next) {
        advance(&estimate, node);
        bool arrives = node->kind == NODE_ADJACENT || node->kind == NODE_EDGE_END || node->kind == NODE_OTHER_VERTEX;
        if (arrives && estimate.is_known && estimate.converges && profits(node->next)) {
            node = place_bulk(optimizer, &estimate, node);
        }
    }
    // Lowering decides which of these are kept, and reports the rule if any is.
    return false;
}
