// Random graphs, written in both formats, read back whole and the same however the work is divided; and damaged files
// either load or name their fault.
#include "tests/storage/support.h"

#include "base/compare.h"

#include <inttypes.h>

enum { KEY_COUNT = 4, MOST_VALUES = 3, LIST_KEY = 3 };

static const char *const key_names[KEY_COUNT] = {"text", "whole", "real", "list"};
static const char *const csv_headings = "text,whole:Long,real:Double";

typedef struct Element {
    uint32_t label, from, to;
    uint32_t counts[KEY_COUNT];
    Value values[KEY_COUNT][MOST_VALUES];
} Element;

typedef struct Model {
    Arena arena;
    Element *elements[2];
    uint32_t counts[2];
    Buffer csv[2], graphson;
} Model;

static Value random_text(uint64_t *random, Arena *arena)
{
    static const char *const pieces[] = {"a", "b", ",", "\"", "\n", " ", ";", "}", "{", "é", "😀", "\\"};
    Buffer text = {0};
    for (uint32_t length = random_below(random, 6); length > 0; length--) {
        buffer_append_string(&text, pieces[random_below(random, COUNT_OF(pieces))]);
    }
    Value value = value_string(text_from(arena, buffer_string(&text)));
    buffer_release(&text);
    return value;
}

static Value random_value(uint64_t *random, int key, uint32_t ordinal, Arena *arena)
{
    int64_t number = (int64_t)random_below(random, 2000000) - 1000000;
    if (key == LIST_KEY) {
        return value_int((int32_t)(number * MOST_VALUES + ordinal));
    }
    if (key == 0) {
        return random_text(random, arena);
    }
    return key == 1 ? value_long(number * 9000000000001) : value_double((double)number / 1000);
}

static void make_elements(Model *model, ElementKind kind, uint64_t *random)
{
    uint32_t label_count = 1 + random_below(random, 4);
    uint32_t rarity[KEY_COUNT];
    for (int key = 0; key < KEY_COUNT; key++) {
        rarity[key] = 1U << 4 * random_below(random, 3);
    }
    model->elements[kind] = arena_zeroed(&model->arena, model->counts[kind], sizeof(Element));
    for (Element *element = model->elements[kind]; element < model->elements[kind] + model->counts[kind]; element++) {
        uint32_t vertex_count = model->counts[KIND_VERTEX];
        element->label = random_below(random, 200) ? random_below(random, label_count) : label_count;
        element->from = random_below(random, 1 + random_below(random, vertex_count));
        element->to = random_below(random, 8) ? random_below(random, vertex_count) : 0;
        for (int key = 0; key < (kind == KIND_VERTEX ? KEY_COUNT : LIST_KEY); key++) {
            uint32_t count = key == LIST_KEY ? 1 + random_below(random, MOST_VALUES) : 1;
            element->counts[key] = random_below(random, rarity[key]) ? 0 : count;
            for (uint32_t at = 0; at < element->counts[key]; at++) {
                element->values[key][at] = random_value(random, key, at, &model->arena);
            }
        }
    }
}

static void write_value(Value value, bool json, Buffer *out)
{
    if (value.type == VALUE_DOUBLE) {
        buffer_printf(out, "%.3f", value.real);
    } else if (value.type != VALUE_STRING) {
        buffer_printf(out,
                      json && value.type == VALUE_LONG ? "{\"@type\":\"g:Int64\",\"@value\":%" PRId64 "}" : "%" PRId64,
                      value.integer);
    } else {
        buffer_append_char(out, '"');
        for (const char *byte = value.text->bytes; byte < value.text->bytes + value.text->length; byte++) {
            if (json && strchr("\"\\\n", *byte)) {
                buffer_printf(out, "\\u%04x", *byte);
            } else {
                buffer_printf(out, "%s%c", *byte == '"' ? "\"" : "", *byte);
            }
        }
        buffer_append_char(out, '"');
    }
}

// Writes the values of the keys that have their bit in `keys`.
static void write_row(const Element *element, ElementKind kind, uint32_t id, unsigned keys, Buffer *out)
{
    buffer_printf(out, "%" PRIu32 ",label%" PRIu32, id, element->label);
    if (kind == KIND_EDGE) {
        buffer_printf(out, ",%" PRIu32 ",%" PRIu32, element->from, element->to);
    }
    for (int key = 0; key < (kind == KIND_VERTEX ? KEY_COUNT : LIST_KEY); key++) {
        buffer_append_char(out, ',');
        for (uint32_t at = 0; keys >> key & 1 && at < element->counts[key]; at++) {
            buffer_append_string(out, at ? ";" : "");
            write_value(element->values[key][at], false, out);
        }
    }
    buffer_append_string(out, id % 3 ? "\n" : "\r\n");
}

static void write_csv(Model *model, bool splits_vertices)
{
    buffer_printf(&model->csv[KIND_VERTEX], "~id,~label,%s,list:Int[]\n", csv_headings);
    buffer_printf(&model->csv[KIND_EDGE], "~id,~label,~from,~to,%s\n", csv_headings);
    for (ElementKind kind = KIND_VERTEX; kind <= KIND_EDGE; kind++) {
        for (uint32_t id = 0; id < model->counts[kind]; id++) {
            unsigned keys = splits_vertices && kind == KIND_VERTEX ? id : ~0U;
            write_row(&model->elements[kind][id], kind, id, keys, &model->csv[kind]);
        }
    }
    for (uint32_t id = model->counts[KIND_VERTEX]; splits_vertices && id-- > 0;) {
        write_row(&model->elements[KIND_VERTEX][id], KIND_VERTEX, id, ~id | id >> 4, &model->csv[KIND_VERTEX]);
    }
}

static void write_vertex_properties(const Element *vertex, Buffer *out)
{
    for (int key = 0; key < KEY_COUNT; key++) {
        buffer_printf(out, "%s\"%s\":[", key ? "," : "", key_names[key]);
        for (uint32_t at = 0; at < vertex->counts[key]; at++) {
            buffer_printf(out, "%s{\"value\":", at ? "," : "");
            write_value(vertex->values[key][at], true, out);
            buffer_append_char(out, '}');
        }
        buffer_append_char(out, ']');
    }
}

static void write_edge(const Element *edge, uint32_t id, Buffer *out)
{
    buffer_printf(out, "%s{\"id\":%" PRIu32 ",\"inV\":%" PRIu32 ",\"properties\":{", out->length ? "," : "", id,
                  edge->to);
    const char *separator = "";
    for (int key = 0; key < LIST_KEY; key++) {
        if (edge->counts[key]) {
            buffer_printf(out, "%s\"%s\":", separator, key_names[key]);
            write_value(edge->values[key][0], true, out);
            separator = ",";
        }
    }
    buffer_append_string(out, "}}");
}

static void write_graphson(Model *model, bool wrapped)
{
    enum { MOST_LABELS = 5 };
    Buffer(*edges)[MOST_LABELS] = memory_zeroed(model->counts[KIND_VERTEX], sizeof *edges);
    for (uint32_t id = 0; id < model->counts[KIND_EDGE]; id++) {
        const Element *edge = &model->elements[KIND_EDGE][id];
        write_edge(edge, id, &edges[edge->from][edge->label]);
    }
    Buffer *out = &model->graphson;
    buffer_append_string(out, wrapped ? "{\"vertices\":[" : "");
    for (uint32_t id = 0; id < model->counts[KIND_VERTEX]; id++) {
        const Element *vertex = &model->elements[KIND_VERTEX][id];
        buffer_printf(out, "%s{\"id\":%" PRIu32 ",\"label\":\"label%" PRIu32 "\",\"outE\":{", wrapped && id ? "," : "",
                      id, vertex->label);
        for (int label = 0; label < MOST_LABELS; label++) {
            buffer_printf(out, "%s\"label%d\":[%s]", label ? "," : "", label, buffer_string(&edges[id][label]));
            buffer_release(&edges[id][label]);
        }
        buffer_append_string(out, "},\"properties\":{");
        write_vertex_properties(vertex, out);
        buffer_append_string(out, "}}\n");
    }
    buffer_append_string(out, wrapped ? "]}" : "");
    memory_free(edges);
}

static Model make_model(uint64_t seed, uint32_t vertex_count, uint32_t edge_count)
{
    Model model = {.counts = {vertex_count, edge_count}};
    uint64_t random = seed;
    make_elements(&model, KIND_VERTEX, &random);
    make_elements(&model, KIND_EDGE, &random);
    write_csv(&model, seed % 2);
    write_graphson(&model, seed % 2);
    return model;
}

static void release_model(Model *model)
{
    arena_release(&model->arena);
    buffer_release(&model->csv[KIND_VERTEX]);
    buffer_release(&model->csv[KIND_EDGE]);
    buffer_release(&model->graphson);
}

static ElementId find(const Graph *graph, ElementKind kind, uint32_t id)
{
    ElementId found = 0;
    assert_true(graph_find_element(graph, kind, value_long(id), &found));
    return found;
}

static void assert_element(const Graph *graph, ElementKind kind, uint32_t id, const Element *expected)
{
    ElementId element = find(graph, kind, id);
    const Segment *segment = graph_segment(graph, kind, element);
    uint32_t slot = element - segment->first;
    assert_int_equal(graph_label_name(graph, segment->label)->bytes[strlen("label")], '0' + expected->label);
    if (kind == KIND_EDGE) {
        assert_int_equal(segment->ends[DIRECTION_OUT][slot], find(graph, KIND_VERTEX, expected->from));
        assert_int_equal(segment->ends[DIRECTION_IN][slot], find(graph, KIND_VERTEX, expected->to));
    }
    for (int key = 0; key < KEY_COUNT; key++) {
        Cell spare;
        Cells cells = column_cells(segment_column(segment, key_named(graph, key_names[key])), slot, &spare);
        assert_int_equal(cells.count, expected->counts[key]);
        for (uint32_t at = 0; at < cells.count; at++) {
            assert_true(value_same(cells.items[at].value, expected->values[key][at]));
        }
    }
}

// Vertices keep the order of their file within a label, and so do parallel edges.
static void assert_model(const Graph *graph, const Model *model)
{
    for (ElementKind kind = KIND_VERTEX; kind <= KIND_EDGE; kind++) {
        assert_int_equal(graph->tables[kind].count, model->counts[kind]);
        for (uint32_t id = 0; id < model->counts[kind]; id++) {
            const Element *element = &model->elements[kind][id];
            assert_element(graph, kind, id, element);
            for (uint32_t earlier = id > 8 ? id - 8 : 0; earlier < id; earlier++) {
                const Element *other = &model->elements[kind][earlier];
                bool parallel = other->from == element->from && other->to == element->to;
                if (other->label == element->label && (kind == KIND_VERTEX || parallel)) {
                    assert_true(find(graph, kind, earlier) < find(graph, kind, id));
                }
            }
        }
    }
}

static void assert_reads_back(const Model *model, const Source *sources, size_t count, size_t piece_bytes)
{
    Buffer descriptions[2] = {0};
    for (unsigned split = 0; split < 2; split++) {
        Graph *graph = load_sources(sources, count, 1 + 4 * split, split * piece_bytes);
        assert_model(graph, model);
        describe_graph(graph, &descriptions[split]);
        graph_free(graph);
    }
    assert_true(strcmp(buffer_string(&descriptions[0]), buffer_string(&descriptions[1])) == 0);
    buffer_release(&descriptions[0]);
    buffer_release(&descriptions[1]);
}

static Source source_of(const Buffer *text)
{
    return (Source){"file", text->bytes, text->length};
}

static void random_graphs_read_back(void **state)
{
    (void)state;
    for (uint32_t seed = 0; seed < 26; seed++) {
        bool large = seed >= 24; // enough for the builder to use threads and the sparse forms
        Model model = large ? make_model(seed, 17000, 20000) : make_model(seed, 1 + seed * seed / 2, seed * 20);
        size_t piece_bytes = large ? 30000 : 1 + seed * 13;
        Source csv[] = {source_of(&model.csv[KIND_EDGE]), source_of(&model.csv[KIND_VERTEX])};
        Source graphson = source_of(&model.graphson);
        assert_reads_back(&model, csv, 2, piece_bytes);
        assert_reads_back(&model, &graphson, 1, piece_bytes);
        release_model(&model);
    }
}

static void damage(Buffer *text, uint64_t *random)
{
    static const char bytes[] = "\"\"\n\r,;{}[]:\\ 0e-~\xC3\0";
    uint32_t at = random_below(random, (uint32_t)text->length);
    if (random_below(random, 8)) {
        text->bytes[at] = bytes[random_below(random, sizeof bytes - 1)];
    } else {
        text->length = at + 1;
    }
}

// Whether the sources load must not depend on where they are cut.
static bool loads(const Source *sources, size_t count)
{
    bool loaded[2];
    for (unsigned split = 0; split < 2; split++) {
        Error error = {0};
        Graph *graph = graph_load_in_pieces(sources, count, 1, split, &error);
        loaded[split] = graph != NULL;
        if (graph) {
            assert_sound(graph);
        } else {
            assert_memory_equal(error.message, "file:", strlen("file:"));
        }
        graph_free(graph);
    }
    assert_int_equal(loaded[0], loaded[1]);
    return loaded[0];
}

static void damaged_files_load_or_fail_cleanly(void **state)
{
    (void)state;
    enum { ROUNDS = 1500 };
    uint32_t refused = 0;
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        Model model = make_model(seed, 4, 5);
        uint64_t random = seed;
        damage(&model.csv[random_below(&random, 2)], &random);
        damage(&model.graphson, &random);
        Source csv[] = {source_of(&model.csv[KIND_EDGE]), source_of(&model.csv[KIND_VERTEX])};
        Source graphson = source_of(&model.graphson);
        refused += !loads(csv, 2) + !loads(&graphson, 1);
        release_model(&model);
    }
    assert_in_range(refused, ROUNDS, 2 * ROUNDS - 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_graphs_read_back),
        cmocka_unit_test(damaged_files_load_or_fail_cleanly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
