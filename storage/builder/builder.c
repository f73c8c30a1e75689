// Runs the stages that turn batches into a graph: first all vertices, then all edges.
//
// Each stage gives its input back to the system as it goes, so the peak is little above the size of the result.
#include "storage/builder/builder.h"

#include "storage/builder/draft.h"
#include "storage/id_map.h"
#include "storage/parallel.h"

#include <malloc.h>

// With fewer batches than this, what the heap keeps is not worth the time that trimming takes.
enum { BATCHES_WORTH_A_TRIM = 16 };

struct Builder {
    unsigned threads;
    Graph *graph;
    Batch **batches;
    size_t batch_count, batch_capacity;
    Batch *merged; // stands in for the vertices of all others, if some vertex has several rows
    bool vertices_settled;
    Drafts vertices, edges;
};

Builder *builder_new(unsigned threads)
{
    Builder *builder = memory_zeroed(1, sizeof *builder);
    builder->threads = threads;
    builder->graph = graph_new();
    return builder;
}

Batch *builder_open_batch(Builder *builder, const char *path, bool merges)
{
    builder->batches = array_reserve(builder->batches, &builder->batch_capacity, builder->batch_count + 1,
                                     sizeof *builder->batches, NULL);
    builder->batches[builder->batch_count] = batch_new(path, merges);
    return builder->batches[builder->batch_count++];
}

bool builder_close_batch(const Builder *builder, Batch *batch, Error *error)
{
    if (builder->vertices_settled && !ends_resolve(builder->graph, batch, error)) {
        return false;
    }
    batch_seal(batch);
    return true;
}

static bool lay_out_vertices(Builder *builder, Batch *const *batches, size_t count, Error *error)
{
    builder->vertices = (Drafts){builder->graph, KIND_VERTEX, builder->threads};
    if (!drafts_lay_out(&builder->vertices, batches, count, error)) {
        return false;
    }
    columns_build_ids(&builder->vertices);
    return true;
}

static bool map_ids(Drafts *drafts)
{
    return id_map_build(&drafts->graph->tables[drafts->kind], drafts->graph->memory, drafts->threads);
}

static bool start_over_merged(Builder *builder, Error *error)
{
    builder->merged = duplicates_merge_vertices(&builder->vertices, error);
    if (!builder->merged) {
        return false;
    }
    drafts_release(&builder->vertices);
    graph_free(builder->graph);
    builder->graph = graph_new();
    if (!lay_out_vertices(builder, &builder->merged, 1, error)) {
        return false;
    }
    (void)map_ids(&builder->vertices);
    return true;
}

static bool resolve_batch(void *context, size_t index, Error *error)
{
    const Builder *builder = context;
    return ends_resolve(builder->graph, builder->batches[index], error);
}

bool builder_settle_vertices(Builder *builder, Error *error)
{
    if (!lay_out_vertices(builder, builder->batches, builder->batch_count, error)) {
        return false;
    }
    if (!map_ids(&builder->vertices) && !start_over_merged(builder, error)) {
        return false;
    }
    columns_build_properties(&builder->vertices);
    columns_number_properties(&builder->vertices);
    builder->vertices_settled = true;
    return parallel_try(builder->vertices.threads, builder->batch_count, resolve_batch, builder, error);
}

static bool check_mentions(void *context, size_t index, Error *error)
{
    const Builder *builder = context;
    return ends_check_mentions(builder->graph, builder->batches[index], error);
}

static bool settle_edges(Builder *builder, Error *error)
{
    Drafts *edges = &builder->edges;
    *edges = (Drafts){builder->graph, KIND_EDGE, builder->threads};
    if (!drafts_lay_out(edges, builder->batches, builder->batch_count, error)) {
        return false;
    }
    adjacency_order_edges(edges);
    columns_build_ids(edges);
    columns_build_properties(edges);
    if (!map_ids(edges)) {
        return duplicates_report_edge(edges, error);
    }
    if (!parallel_try(edges->threads, builder->batch_count, check_mentions, builder, error)) {
        return false;
    }
    adjacency_build(edges, &builder->vertices);
    return true;
}

Graph *builder_finish(Builder *builder, Error *error)
{
    if (!settle_edges(builder, error)) {
        return NULL;
    }
    Graph *graph = builder->graph;
    builder->graph = NULL;
    return graph;
}

void builder_free(Builder *builder)
{
    bool large = builder->batch_count >= BATCHES_WORTH_A_TRIM;
    drafts_release(&builder->vertices);
    drafts_release(&builder->edges);
    for (size_t at = 0; at < builder->batch_count; at++) {
        batch_free(builder->batches[at]);
    }
    if (builder->merged) {
        batch_free(builder->merged);
    }
    graph_free(builder->graph);
    memory_free(builder->batches);
    memory_free(builder);
    if (large) {
        malloc_trim(0);
    }
}
