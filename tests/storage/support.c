// Loads and describes graphs for the tests.
#include "tests/storage/support.h"

#include "base/compare.h"
#include "base/display.h"

static const char *const file_names[] = {"a", "b", "c", "d"};

static size_t to_sources(const char *const *files, Source *sources)
{
    size_t count = 0;
    for (; count < COUNT_OF(file_names) && files[count]; count++) {
        sources[count] = (Source){file_names[count], files[count], strlen(files[count])};
    }
    return count;
}

Graph *load_sources(const Source *sources, size_t count, unsigned threads, size_t piece_bytes)
{
    Error error = {0};
    Graph *graph = graph_load_in_pieces(sources, count, threads, piece_bytes, &error);
    assert_string_equal(error.message, "");
    assert_non_null(graph);
    assert_sound(graph);
    return graph;
}

Graph *load_files(const char *const *files)
{
    Source sources[COUNT_OF(file_names)];
    return load_sources(sources, to_sources(files, sources), 2, 0);
}

void expect_graph(const char *const *files, const char *description)
{
    Source sources[COUNT_OF(file_names)];
    size_t count = to_sources(files, sources);
    for (unsigned split = 0; split < 2; split++) {
        Graph *graph = load_sources(sources, count, 1 + 2 * split, split);
        Buffer actual = {0};
        describe_graph(graph, &actual);
        assert_string_equal(buffer_string(&actual), description);
        buffer_release(&actual);
        graph_free(graph);
    }
}

void expect_fault(const char *const *files, ErrorCode code, const char *message_start)
{
    Source sources[COUNT_OF(file_names)];
    size_t count = to_sources(files, sources);
    for (unsigned split = 0; split < 2; split++) {
        Error error = {0};
        Graph *graph = graph_load_in_pieces(sources, count, 1 + 2 * split, split, &error);
        error.message[strlen(message_start)] = '\0';
        assert_string_equal(error.message, message_start);
        assert_int_equal(error.code, code);
        assert_null(graph);
    }
}

static void describe_property(const Property *property, Buffer *out)
{
    buffer_printf(out, " %.*s=%s:", (int)property->key->length, property->key->bytes,
                  value_type_name(property->value.type));
    value_display(NULL, property->value, out);
    if (property->meta) {
        value_display(NULL, value_collection(VALUE_MAP, property->meta), out);
    }
}

void describe_element(const Graph *graph, ElementKind kind, ElementId id, Buffer *out)
{
    const Elements *elements = &graph->elements;
    Value element = value_of(kind == KIND_VERTEX ? VALUE_VERTEX : VALUE_EDGE, id);
    const Text *label = elements->label(elements, element);
    value_display(NULL, elements->id(elements, element), out);
    buffer_printf(out, " %.*s", (int)label->length, label->bytes);
    if (kind == KIND_EDGE) {
        buffer_append_char(out, ' ');
        value_display(NULL, elements->id(elements, elements->end(elements, element, TOKEN_OUT)), out);
        buffer_append_char(out, '>');
        value_display(NULL, elements->id(elements, elements->end(elements, element, TOKEN_IN)), out);
    }
    Arena arena = {0};
    const List *properties = elements->properties(elements, element, &arena).list;
    for (size_t at = 0; at < properties->count; at++) {
        describe_property(properties->items[at].property, out);
    }
    arena_release(&arena);
    buffer_append_char(out, '\n');
}

void describe_graph(const Graph *graph, Buffer *out)
{
    for (ElementKind kind = KIND_VERTEX; kind <= KIND_EDGE; kind++) {
        const Table *table = &graph->tables[kind];
        for (const Segment *segment = table->segments; segment < table->segments + table->segment_count; segment++) {
            for (uint32_t slot = 0; slot < segment->count; slot++) {
                describe_element(graph, kind, segment->first + slot, out);
            }
        }
    }
}

static ElementId edge_at(const Adjacency *adjacency, uint32_t position)
{
    return adjacency->edges ? adjacency->edges[position] : adjacency->first_edge + position;
}

static void assert_sound_run(const Graph *graph, const Adjacency *adjacency, Direction direction, ElementId vertex,
                             Run run)
{
    for (uint32_t at = run.begin; at < run.end; at++) {
        ElementId edge = edge_at(adjacency, at);
        const Segment *edges = graph_segment(graph, KIND_EDGE, edge);
        assert_int_equal(edges->label, adjacency->label);
        assert_int_equal(edges->ends[direction][edge - edges->first], vertex);
        assert_int_equal(edges->ends[!direction][edge - edges->first], adjacency->neighbors[at]);
        if (at > run.begin) {
            assert_true(adjacency->neighbors[at - 1] <= adjacency->neighbors[at]);
            assert_true(edge_at(adjacency, at - 1) < edge);
        }
    }
}

// Returns the number of edges.
static uint64_t assert_sound_adjacency(const Graph *graph, const Segment *segment, Direction direction)
{
    uint64_t total = 0;
    for (uint32_t at = 0; at < segment->adjacency_count[direction]; at++) {
        const Adjacency *adjacency = &segment->adjacency[direction][at];
        assert_ptr_equal(segment_adjacency(segment, direction, adjacency->label), adjacency);
        uint32_t count = 0;
        uint32_t largest = 0;
        for (uint32_t slot = 0; slot < segment->count; slot++) {
            Run run = adjacency_run(adjacency, slot);
            assert_sound_run(graph, adjacency, direction, segment->first + slot, run);
            count += run.end - run.begin;
            largest = run.end - run.begin > largest ? run.end - run.begin : largest;
        }
        assert_true(count > 0);
        assert_int_equal(adjacency->edge_count, count);
        assert_int_equal(adjacency->largest_degree, largest);
        total += count;
    }
    return total;
}

static void assert_sound_column(const Column *column, uint32_t slot)
{
    if (column->form == COLUMN_TEXT && column_has(column, slot)) {
        uint32_t code = 0;
        assert_true(column_find_code(column, column_text(column, slot), &code));
        assert_int_equal(code, column->offsets[slot]);
    } else if (column->form != COLUMN_GENERAL && !column_has(column, slot)) {
        assert_int_equal(column->form == COLUMN_WIDE ? column->wide[slot] : column->offsets[slot], 0);
    }
}

static void assert_sound_segment(const Graph *graph, ElementKind kind, const Segment *segment)
{
    assert_int_equal(segment->first % CHUNK_SLOTS, 0);
    assert_true(segment->count > 0);
    for (uint32_t slot = 0; slot < segment->count; slot++) {
        ElementId id = segment->first + slot;
        ElementId found = 0;
        assert_ptr_equal(graph_segment(graph, kind, id), segment);
        assert_true(graph_find_element(graph, kind, graph_element_id(graph, kind, id), &found));
        assert_int_equal(found, id);
        for (uint32_t at = 0; at < segment->key_count; at++) {
            assert_sound_column(segment_column(segment, segment->keys[at]), slot);
        }
    }
}

void assert_sound(const Graph *graph)
{
    uint64_t edges[2] = {0};
    for (ElementKind kind = KIND_VERTEX; kind <= KIND_EDGE; kind++) {
        const Table *table = &graph->tables[kind];
        uint64_t count = 0;
        for (const Segment *segment = table->segments; segment < table->segments + table->segment_count; segment++) {
            assert_sound_segment(graph, kind, segment);
            count += segment->count;
            edges[DIRECTION_OUT] += assert_sound_adjacency(graph, segment, DIRECTION_OUT);
            edges[DIRECTION_IN] += assert_sound_adjacency(graph, segment, DIRECTION_IN);
        }
        assert_int_equal(table->count, count);
    }
    assert_int_equal(edges[DIRECTION_OUT], graph->tables[KIND_EDGE].count);
    assert_int_equal(edges[DIRECTION_IN], graph->tables[KIND_EDGE].count);
}

static NameId find_name(const Graph *graph, NameId (*find)(const Graph *, const Text *), const char *name)
{
    Arena arena = {0};
    NameId found = find(graph, text_from(&arena, name));
    arena_release(&arena);
    return found;
}

NameId key_named(const Graph *graph, const char *name)
{
    return find_name(graph, graph_find_key, name);
}

NameId label_named(const Graph *graph, const char *name)
{
    return find_name(graph, graph_find_label, name);
}

uint32_t random_below(uint64_t *state, uint32_t limit)
{
    *state += UINT64_C(0x9E3779B97F4A7C15);
    return (uint32_t)((hash_mix(hash_mix(*state)) >> 32) * limit >> 32);
}
