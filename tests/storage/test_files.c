// Loading from the file system: folders, pipes, missing paths, other formats, and real data where it is at hand.
#include "tests/storage/support.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

// Each test runs in a fresh folder of its own.
static int enter_scratch(void **state)
{
    char *folder = strdup("/tmp/tendril-storage-XXXXXX");
    *state = folder;
    return !folder || !mkdtemp(folder) || chdir(folder) != 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *position)
{
    (void)status;
    (void)kind;
    (void)position;
    return remove(path);
}

static int leave_scratch(void **state)
{
    int failed = chdir("/") != 0 || nftw(*state, remove_entry, 4, FTW_DEPTH | FTW_PHYS) != 0;
    free(*state);
    return failed;
}

static void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fputs(text, file) >= 0);
    assert_int_equal(fclose(file), 0);
}

static void expect_path(const char *path, const char *description)
{
    Graph *graph = load_sources(&(Source){path}, 1, 2, 0);
    Buffer actual = {0};
    describe_graph(graph, &actual);
    assert_string_equal(buffer_string(&actual), description);
    buffer_release(&actual);
    graph_free(graph);
}

static void expect_path_fault(const char *path, const char *message)
{
    Error error;
    assert_null(graph_load(&(Source){path}, 1, 2, &error));
    assert_string_equal(error.message, message);
}

static void reads_a_folder_in_order_of_name(void **state)
{
    (void)state;
    write_file("z.CSV", "~id\nlast\n");
    write_file("b.csv", "~id\nfirst\n");
    write_file("a.csv", "~id,~from,~to\ne,last,first\n");
    write_file("README", "not a graph");
    write_file("._b.csv", "left by a file manager");
    expect_path(".", "first vertex\nlast vertex\ne edge last>first\n");
    expect_path("b.csv", "first vertex\n");
    write_file("c.csv.gz", "\x1F\x8B\x08");
    expect_path_fault("./", "./c.csv.gz:1: reading a file compressed with gzip is not supported yet");
}

static void names_a_path_that_holds_no_graph(void **state)
{
    (void)state;
    expect_path_fault("missing", "missing: cannot open it: No such file or directory");
    expect_path_fault(".", ".: the folder has no .csv files");
    write_file("empty.csv", "");
    expect_path_fault(".", "./empty.csv: the file is empty");
    expect_fault(FILES("<?xml version=\"1.0\"?>\n<graphml/>"), ERROR_UNSUPPORTED,
                 "a:1: reading GraphML is not supported yet");
    expect_fault(FILES("id:ID,:LABEL\n"), ERROR_UNSUPPORTED, "a:1: reading Neo4j's import CSV is not supported yet");
}

static void reads_a_pipe(void **state)
{
    (void)state;
    static const char text[] = "~id\nv\n";
    int ends[2];
    char path[32];
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(write(ends[1], text, sizeof text - 1), sizeof text - 1);
    close(ends[1]);
    (void)snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    expect_path(path, "v vertex\n");
    close(ends[0]);
}

static void reads_more_files_than_can_be_open(void **state)
{
    (void)state;
    enum { FILE_COUNT = 80, ROW_COUNT = 2000 };
    Buffer text = {0};
    for (int file = 0; file < FILE_COUNT; file++) {
        char name[32];
        text.length = 0;
        buffer_append_string(&text, "~id\n");
        for (int row = 0; row < ROW_COUNT; row++) {
            buffer_printf(&text, "vertex-%d-%d\n", file, row);
        }
        (void)snprintf(name, sizeof name, "%d.csv", file);
        write_file(name, buffer_string(&text));
    }
    buffer_release(&text);
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_NOFILE, &usual), 0);
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &(struct rlimit){FILE_COUNT / 2, usual.rlim_max}), 0);
    Graph *graph = load_sources(&(Source){"."}, 1, 3, 0);
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &usual), 0);
    assert_int_equal(graph->tables[KIND_VERTEX].count, FILE_COUNT * ROW_COUNT);
    graph_free(graph);
}

static void refuses_an_endless_record(void **state)
{
    (void)state;
    write_file("open.csv", "~id,text\nu,fine\nv,\"never closed");
    assert_int_equal(truncate("open.csv", 300 << 20), 0);
    expect_path_fault("open.csv", "open.csv:3: a record is longer than 256 MiB");
}

static void reads_the_shared_graphs(void **state)
{
    (void)state;
    static const struct {
        const char *path;
        uint64_t vertices, edges;
    } graphs[] = {
        {"data/air-routes", 3749, 57645},
        {"data/snb-tiny", 34735, 70842},
        {"gremlin-suite/graphs/crew.json", 6, 14},
        {"gremlin-suite/graphs/grateful.json", 808, 8049},
    };
    const char *shared = getenv("TENDRIL_SHARED");
    if (!shared || chdir(shared) != 0) {
        print_message("skipped: TENDRIL_SHARED does not name the folder of shared data\n");
        skip();
    }
    for (size_t at = 0; at < COUNT_OF(graphs); at++) {
        Graph *graph = load_sources(&(Source){graphs[at].path}, 1, 2, 0);
        assert_int_equal(graph->tables[KIND_VERTEX].count, graphs[at].vertices);
        assert_int_equal(graph->tables[KIND_EDGE].count, graphs[at].edges);
        graph_free(graph);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(reads_a_folder_in_order_of_name, enter_scratch, leave_scratch),
        cmocka_unit_test_setup_teardown(names_a_path_that_holds_no_graph, enter_scratch, leave_scratch),
        cmocka_unit_test_setup_teardown(reads_more_files_than_can_be_open, enter_scratch, leave_scratch),
        cmocka_unit_test_setup_teardown(refuses_an_endless_record, enter_scratch, leave_scratch),
        cmocka_unit_test(reads_a_pipe),
        cmocka_unit_test(reads_the_shared_graphs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
