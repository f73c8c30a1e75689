// Indexes: a lookup gives what a scan gives, for values of every kind, however the index was built.
#include "tests/storage/support.h"

#include "storage/index.h"
#include "storage/parallel.h"

#include <pthread.h>
#include <sched.h>

#define TYPED(type, value) "{\"@type\":\"" type "\",\"@value\":" value "}"

// Values that lie on the borders of promotion, ordering and equality.
// clang-format off
static const char *const awkward_values[] = {
    "0", "0.0", "-0.0", "1", "1.0", "-1", "0.1", "2.5", "16777216", "16777217", "16777218", "-16777217", "16777217.0",
    "9007199254740992", "9007199254740993", "9007199254740992.0", "9223372036854775807", "9223372036854775808",
    "1e300", TYPED("gx:Byte", "1"), TYPED("g:Int64", "16777217"), TYPED("g:Double", "\"NaN\""),
    TYPED("g:Double", "\"Infinity\""), TYPED("g:Float", "\"-Infinity\""), TYPED("g:Float", "0.1"),
    TYPED("g:Float", "-0.0"), TYPED("g:Float", "16777216"), TYPED("g:Float", "-16777216"),
    TYPED("gx:BigDecimal", "0.1"), TYPED("gx:BigDecimal", "1.00"), TYPED("gx:BigDecimal", "1.00000000000000000001"),
    TYPED("gx:BigDecimal", "1e400"), TYPED("gx:BigInteger", "0"), "true", "false", "\"\"", "\"a\"", "\"ab\"", "\"abc\"",
    "\"b\"", "\"1\"", "\"a\\uffff\"", "\"a😀\"", "\"é\"", TYPED("g:Date", "0"), TYPED("g:Date", "1"),
    TYPED("gx:OffsetDateTime", "\"1970-01-01T01:00+01:00\""), "[1]", "[1.0]", "[2]", "{\"a\":1}",
    TYPED("g:UUID", "\"00112233-4455-6677-8899-aabbccddeeff\""),
};
// clang-format on

static const PredicateKind range_kinds[] = {PREDICATE_LT, PREDICATE_LTE, PREDICATE_GT, PREDICATE_GTE};

typedef struct Trial {
    const Graph *graph;
    NameId key;
    Arena arena;
    uint32_t answered, refused;
} Trial;

static void run_piece(void *build, size_t piece)
{
    index_build_piece(build, piece);
}

static IndexBuild *begin_index(Graph *graph, const char *key, IndexKind kind)
{
    Arena arena = {0};
    IndexBuild *build = index_build_begin(graph, text_from(&arena, key), kind);
    arena_release(&arena);
    return build;
}

static void finish_index(IndexBuild *build)
{
    for (size_t pieces = index_build_round(build); pieces; pieces = index_build_round(build)) {
        parallel_run(3, pieces, run_piece, build);
    }
    index_build_end(build);
}

static void build_index(Graph *graph, const char *key, IndexKind kind)
{
    finish_index(begin_index(graph, key, kind));
}

static const Predicate *leaf(Arena *arena, PredicateKind kind, Value operand)
{
    Error error;
    const Predicate *predicate = predicate_new(arena, kind, operand, &error);
    assert_non_null(predicate);
    return predicate;
}

static bool passes(const Trial *trial, const Segment *segment, uint32_t slot, const Predicate *predicate)
{
    Cell spare;
    Cells cells = column_cells(segment_column(segment, trial->key), slot, &spare);
    bool passed = false;
    for (uint32_t at = 0; at < cells.count; at++) {
        passed |= predicate_test(&trial->graph->elements, predicate, cells.items[at].value);
    }
    return passed;
}

static void assert_equals_scan(const Trial *trial, ElementKind kind, const Predicate *predicate, Matches matches)
{
    const Table *table = &trial->graph->tables[kind];
    size_t count = 0;
    for (const Segment *segment = table->segments; segment < table->segments + table->segment_count; segment++) {
        for (uint32_t slot = 0; slot < segment->count; slot++) {
            if (passes(trial, segment, slot, predicate)) {
                assert_true(count < matches.count);
                assert_int_equal(matches.ids[count++], segment->first + slot);
            }
        }
    }
    assert_int_equal(matches.count, count);
}

static void try_predicate(Trial *trial, const Predicate *predicate)
{
    const Index *index = index_find(trial->graph, trial->key, predicate);
    for (ElementKind kind = KIND_VERTEX; index && kind <= KIND_EDGE; kind++) {
        Matches matches;
        if (!index_lookup(index, kind, predicate, SIZE_MAX, &trial->arena, &matches)) {
            trial->refused++;
            continue;
        }
        trial->answered++;
        assert_equals_scan(trial, kind, predicate, matches);
        size_t count = matches.count;
        assert_true(index_lookup(index, kind, predicate, count, &trial->arena, &matches));
        assert_true(count == 0 || !index_lookup(index, kind, predicate, count - 1, &trial->arena, &matches));
    }
}

static void try_operands(Trial *trial, Value one, Value other, uint64_t *random)
{
    Arena *arena = &trial->arena;
    List *members = list_new(arena, 3);
    members->items[0] = members->items[2] = one;
    members->items[1] = other;
    const Predicate *within = leaf(arena, PREDICATE_WITHIN, value_collection(VALUE_LIST, members));
    const Predicate *bound = leaf(arena, range_kinds[random_below(random, 4)], other);
    try_predicate(trial, leaf(arena, PREDICATE_EQ, one));
    try_predicate(trial, within);
    try_predicate(trial, predicate_connect(arena, PREDICATE_AND, within, bound));
    for (size_t at = 0; at < COUNT_OF(range_kinds); at++) {
        const Predicate *range = leaf(arena, range_kinds[at], one);
        try_predicate(trial, range);
        try_predicate(trial, predicate_connect(arena, PREDICATE_AND, range, bound));
    }
    if (one.type == VALUE_STRING) {
        try_predicate(trial, leaf(arena, PREDICATE_STARTING_WITH, one));
    }
}

// The first vertex holds every awkward value under "all". The key "p" has only some, since which types an index holds
// decides how it searches.
static Graph *load_awkward(uint64_t *random)
{
    Buffer file = {0};
    buffer_append_string(&file, "{\"id\":-1,\"label\":\"operands\",\"properties\":{\"all\":[");
    for (size_t at = 0; at < COUNT_OF(awkward_values); at++) {
        buffer_printf(&file, "%s{\"value\":%s}", at ? "," : "", awkward_values[at]);
    }
    buffer_append_string(&file, "]}}");
    uint32_t vertex_count = 1 + random_below(random, 30);
    for (uint32_t id = 0; id < vertex_count; id++) {
        const char *values[3];
        for (size_t at = 0; at < COUNT_OF(values); at++) {
            values[at] = awkward_values[random_below(random, COUNT_OF(awkward_values))];
        }
        buffer_printf(&file,
                      "{\"id\":%u,\"label\":\"l%u\",\"properties\":{\"p\":[{\"value\":%s},{\"value\":%s}]},"
                      "\"outE\":{\"k\":[{\"id\":%u,\"inV\":0,\"properties\":{\"p\":%s}}]}}",
                      id, id % 3, values[0], values[1], id, values[2]);
    }
    Graph *graph = load_files(FILES(buffer_string(&file)));
    buffer_release(&file);
    return graph;
}

static void lookups_equal_scans_for_awkward_values(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        uint64_t random = seed;
        Graph *graph = load_awkward(&random);
        build_index(graph, "p", seed % 3 ? INDEX_TREE : INDEX_HASH);
        Trial trial = {graph, key_named(graph, "p")};
        Cell spare;
        Cells all =
            column_cells(segment_column(graph->tables[KIND_VERTEX].segments, key_named(graph, "all")), 0, &spare);
        for (uint32_t at = 0; at < all.count; at++) {
            try_operands(&trial, all.items[at].value, all.items[random_below(&random, all.count)].value, &random);
        }
        try_operands(&trial, value_null(), value_int(1), &random);
        assert_true(trial.answered > trial.refused);
        arena_release(&trial.arena);
        graph_free(graph);
    }
}

// Enough entries for an odd number of pieces, and so for uneven merges.
static Graph *load_large(void)
{
    Buffer file = {0};
    uint64_t random = 1;
    buffer_append_string(&file, "~id,~label,number:Int,text\n");
    for (uint32_t id = 0; id < 70000; id++) {
        uint32_t number = random_below(&random, 4) ? random_below(&random, 30000) : 7;
        buffer_printf(&file, "%u,l%u,%u,a long shared prefix %u\n", id, id % 2, number, number);
    }
    Graph *graph = load_files(FILES(buffer_string(&file)));
    buffer_release(&file);
    return graph;
}

static void lookups_equal_scans_in_a_large_index(void **state)
{
    (void)state;
    Graph *graph = load_large();
    uint64_t random = 2;
    for (int round = 0; round < 4; round++) {
        const char *key = round % 2 ? "text" : "number";
        build_index(graph, key, round < 2 ? INDEX_HASH : INDEX_TREE);
        Trial trial = {graph, key_named(graph, key)};
        const Column *column = segment_column(graph->tables[KIND_VERTEX].segments, trial.key);
        for (uint32_t slot = 0; slot < 4; slot++) {
            try_operands(&trial, column_value(column, slot), column_value(column, slot + 100), &random);
        }
        assert_true(trial.answered > 0);
        assert_int_equal(trial.refused, 0);
        arena_release(&trial.arena);
    }
    graph_free(graph);
}

static void an_index_serves_the_shapes_of_its_kind(void **state)
{
    (void)state;
    Graph *graph = load_files(FILES("~id,n:Int,m:Int\nv,1,1\n"));
    Arena arena = {0};
    NameId key = key_named(graph, "n");
    const Predicate *equal = leaf(&arena, PREDICATE_EQ, value_int(1));
    const Predicate *less = leaf(&arena, PREDICATE_LT, value_int(1));
    const Predicate *unequal = leaf(&arena, PREDICATE_NEQ, value_int(1));
    assert_null(index_find(graph, key, equal));

    build_index(graph, "n", INDEX_HASH);
    assert_int_equal(index_kind(index_find(graph, key, equal)), INDEX_HASH);
    assert_null(index_find(graph, key, less));

    build_index(graph, "n", INDEX_TREE);
    assert_int_equal(index_kind(index_find(graph, key, less)), INDEX_TREE);
    assert_null(index_find(graph, key, unequal));
    assert_null(index_find(graph, key, predicate_connect(&arena, PREDICATE_AND, less, unequal)));
    assert_null(index_find(graph, key_named(graph, "m"), equal));
    assert_null(index_find(graph, NO_NAME, equal));
    assert_int_equal(index_generation(graph), 2);
    arena_release(&arena);
    graph_free(graph);
}

static void only_a_finished_new_index_is_published(void **state)
{
    (void)state;
    Graph *graph = load_files(FILES("~id,n:Int\nv,1\n"));
    build_index(graph, "unknown", INDEX_TREE);
    IndexBuild *abandoned = begin_index(graph, "n", INDEX_TREE);
    assert_int_equal(index_build_round(abandoned), 1);
    index_build_piece(abandoned, 0);
    assert_int_equal(index_build_round(abandoned), 1);
    index_build_end(abandoned);
    assert_int_equal(index_generation(graph), 0);

    IndexBuild *overtaken = begin_index(graph, "n", INDEX_TREE);
    build_index(graph, "n", INDEX_TREE);
    finish_index(overtaken);
    build_index(graph, "n", INDEX_TREE);
    build_index(graph, "n", INDEX_HASH);
    assert_int_equal(index_generation(graph), 1);
    graph_free(graph);
}

static void *build_number_index(void *graph)
{
    build_index(graph, "number", INDEX_TREE);
    return NULL;
}

static void a_reader_sees_an_index_whole(void **state)
{
    (void)state;
    Graph *graph = load_large();
    Trial trial = {graph, key_named(graph, "number")};
    const Predicate *predicate = leaf(&trial.arena, PREDICATE_EQ, value_int(7));
    pthread_t builder = 0;
    assert_int_equal(pthread_create(&builder, NULL, build_number_index, graph), 0);
    while (!trial.answered) {
        try_predicate(&trial, predicate);
        sched_yield();
    }
    assert_int_equal(pthread_join(builder, NULL), 0);
    arena_release(&trial.arena);
    graph_free(graph);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lookups_equal_scans_for_awkward_values),
        cmocka_unit_test(lookups_equal_scans_in_a_large_index),
        cmocka_unit_test(an_index_serves_the_shapes_of_its_kind),
        cmocka_unit_test(only_a_finished_new_index_is_published),
        cmocka_unit_test(a_reader_sees_an_index_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
