// The settled graph: the forms that columns and adjacency take, and how ids find elements.
#include "tests/storage/support.h"

#include "base/date.h"
#include "base/number.h"
#include "storage/id_map.h"

enum { VERTEX_COUNT = 5000 };

static Graph *load_large(void)
{
    Buffer vertices = {0};
    Buffer edges = {0};
    buffer_append_string(&vertices, "~id,all:Long,half,rare:Int,many:Int[],repeated:Short[]\n");
    buffer_append_string(&edges, "~id,~from,~to,~label\n");
    for (int vertex = 0; vertex < VERTEX_COUNT; vertex++) {
        buffer_printf(&vertices, "%d,%d,%s,%s,1;2,3;3\n", vertex, vertex, vertex % 2 ? "odd" : "",
                      vertex == 4500 ? "9" : "");
        buffer_printf(&edges, "s%d,%d,%d,single\n", vertex, vertex, vertex / 2);
    }
    buffer_append_string(&edges, "r1,4100,7,rare\nr2,4100,7,rare\nr3,3,7,rare\n");
    Graph *graph = load_files(FILES(buffer_string(&vertices), buffer_string(&edges)));
    buffer_release(&vertices);
    buffer_release(&edges);
    return graph;
}

static void columns_take_the_plainest_form(void **state)
{
    (void)state;
    Graph *graph = load_large();
    const Segment *segment = graph->tables[KIND_VERTEX].segments;
    const Column *all = segment_column(segment, key_named(graph, "all"));
    assert_int_equal(all->form, COLUMN_WIDE);
    assert_null(all->present);

    const Column *half = segment_column(segment, key_named(graph, "half"));
    assert_int_equal(half->form, COLUMN_TEXT);
    assert_false(column_has(half, 4998));
    assert_int_equal(half->offsets[1], half->offsets[4999]);
    uint32_t code = 0;
    assert_false(column_find_code(half, &(Text){0}, &code));

    Cell spare;
    const Column *rare = segment_column(segment, key_named(graph, "rare"));
    assert_int_equal(rare->form, COLUMN_GENERAL);
    assert_int_equal(rare->slot_count, 1);
    assert_int_equal(column_cells(rare, 4500, &spare).items[0].value.integer, 9);
    assert_int_equal(column_cells(rare, 4499, &spare).count + column_cells(rare, 4501, &spare).count, 0);

    assert_int_equal(column_cells(segment_column(segment, key_named(graph, "many")), 17, &spare).count, 2);
    assert_int_equal(segment_column(segment, key_named(graph, "repeated"))->form, COLUMN_NARROW);
    assert_int_equal(column_cells(segment_column(segment, key_named(graph, "unknown")), 0, &spare).count, 0);
    graph_free(graph);
}

static void adjacency_is_single_dense_or_sparse(void **state)
{
    (void)state;
    Graph *graph = load_large();
    const Segment *segment = graph->tables[KIND_VERTEX].segments;
    assert_null(segment_adjacency(segment, DIRECTION_OUT, label_named(graph, "single"))->starts);

    const Adjacency *dense = segment_adjacency(segment, DIRECTION_IN, label_named(graph, "single"));
    assert_non_null(dense->starts);
    assert_null(dense->slots);

    const Adjacency *sparse = segment_adjacency(segment, DIRECTION_OUT, label_named(graph, "rare"));
    assert_non_null(sparse->slots);
    assert_int_equal(sparse->slot_count, 2);

    assert_null(segment_adjacency(segment, DIRECTION_OUT, label_named(graph, "vertex")));
    assert_null(segment_adjacency(segment, DIRECTION_IN, NO_NAME));
    graph_free(graph);
}

static ElementId find(const Graph *graph, Value id)
{
    ElementId found = NO_ELEMENT;
    return graph_find_element(graph, KIND_VERTEX, id, &found) ? found : NO_ELEMENT;
}

static void ids_match_across_types(void **state)
{
    (void)state;
    Graph *graph =
        load_files(FILES("{\"id\":3}{\"id\":\"4\"}{\"id\":5}{\"id\":\"5\"}{\"id\":0.5}{\"id\":[1]}"
                         "{\"id\":\"00112233-4455-6677-8899-aabbccddeeff\"}"
                         "{\"id\":{\"@type\":\"g:UUID\",\"@value\":\"ffeeddcc-4455-6677-8899-aabbccddeeff\"}}"
                         "{\"id\":9007199254740993}"));
    Arena arena = {0};
    Uuid uuid;
    assert_true(uuid_parse("00112233-4455-6677-8899-aabbccddeeff", 36, &uuid));
    const struct {
        Value id;
        ElementId element;
    } cases[] = {
        {value_long(3), 0},
        {value_double(3), 0},
        {number_parse_big(&arena, VALUE_BIG_DECIMAL, "3.00", 4), 0},
        {value_string(text_from(&arena, "3")), 0},
        {value_string(text_from(&arena, "03")), NO_ELEMENT},
        {value_int(4), 1},
        {value_int(5), 2},
        {value_string(text_from(&arena, "5")), 3},
        {number_parse_big(&arena, VALUE_BIG_DECIMAL, "0.5", 3), 4},
        {value_double(3.5), NO_ELEMENT},
        {{.type = VALUE_UUID, .uuid = &uuid}, 6},
        {value_string(text_from(&arena, "ffeeddcc-4455-6677-8899-aabbccddeeff")), 7},
        {number_parse_big(&arena, VALUE_BIG_INTEGER, "9007199254740993", 16), 8},
        {value_long(9007199254740992), NO_ELEMENT},
        {value_null(), NO_ELEMENT},
    };
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        assert_int_equal(find(graph, cases[at].id), cases[at].element);
    }
    arena_release(&arena);
    graph_free(graph);
}

static void vertex_properties_have_distinct_ids(void **state)
{
    (void)state;
    Graph *graph = load_files(FILES("~id,a:Int,b:Int[]\nu,1,1;2\nv,1,3;4\n",
                                    "{\"id\":1,\"properties\":{\"c\":[{\"value\":1},{\"id\":2,\"value\":1}]}}"));
    Arena arena = {0};
    uint64_t seen = 0;
    for (ElementId vertex = 0; vertex < 3; vertex++) {
        const List *list = graph->elements.properties(&graph->elements, value_of(VALUE_VERTEX, vertex), &arena).list;
        for (size_t at = 0; at < list->count; at++) {
            Value id = list->items[at].property->id;
            assert_int_equal(id.type, VALUE_LONG);
            assert_in_range(id.integer, 0, 63);
            seen |= UINT64_C(1) << id.integer;
        }
    }
    assert_int_equal(__builtin_popcountll(seen), 8);
    assert_true(seen & 1 << 2);
    arena_release(&arena);
    graph_free(graph);
}

static void no_source_gives_an_empty_graph(void **state)
{
    (void)state;
    Graph *graph = load_sources(NULL, 0, 4, 0);
    assert_int_equal(graph->tables[KIND_VERTEX].count + graph->tables[KIND_EDGE].count, 0);
    assert_int_equal(graph_label_count(graph) + graph_key_count(graph), 0);
    assert_int_equal(find(graph, value_int(1)), NO_ELEMENT);
    assert_int_equal(label_named(graph, "vertex"), NO_NAME);
    graph_free(graph);
}

static void labels_times_keys_is_bounded(void **state)
{
    (void)state;
    Buffer file = {0};
    for (int vertex = 0; vertex < 4200; vertex++) {
        buffer_printf(&file, "{\"id\":%d,\"label\":\"l%d\"}\n", vertex, vertex);
    }
    buffer_append_string(&file, "{\"id\":-1,\"label\":\"wide\",\"properties\":{");
    for (int key = 0; key < 16000; key++) {
        buffer_printf(&file, "%s\"k%d\":[{\"value\":1}]", key ? "," : "", key);
    }
    buffer_append_string(&file, "}}");
    expect_fault(FILES(buffer_string(&file)), ERROR_LIMIT, "a:4201: the number of labels times the number of property");
    buffer_release(&file);
}

static void labels_are_bounded(void **state)
{
    (void)state;
    Buffer file = {0};
    buffer_append_string(&file, "~id,~label\n");
    for (int vertex = 0; vertex <= 65536; vertex++) {
        buffer_printf(&file, "%d,%d\n", vertex, vertex);
    }
    expect_fault(FILES(buffer_string(&file)), ERROR_LIMIT, "a:65538: there are more than 65536 labels");
    buffer_release(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_take_the_plainest_form),
        cmocka_unit_test(adjacency_is_single_dense_or_sparse),
        cmocka_unit_test(ids_match_across_types),
        cmocka_unit_test(vertex_properties_have_distinct_ids),
        cmocka_unit_test(no_source_gives_an_empty_graph),
        cmocka_unit_test(labels_times_keys_is_bounded),
        cmocka_unit_test(labels_are_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
