// Generates the tests' graph, and runs statements on it.
#include "tests/runtime/support.h"

#include "parser/rules/rules.h"
#include "storage/load.h"

#include <stdlib.h>

enum { PATIENCE_MILLISECONDS = 60 * 1000, MOST_ROUNDS = 1000 * 1000 };

void pretend_machine(const char *description)
{
    assert_int_equal(description ? setenv("HWLOC_SYNTHETIC", description, 1) : unsetenv("HWLOC_SYNTHETIC"), 0);
}

static Graph *generate_graph(void)
{
    Buffer vertices = {0};
    Buffer edges = {0};
    buffer_append_string(&vertices, "~id,~label,number:Long\n");
    buffer_append_string(&edges, "~id,~from,~to,~label\n");
    for (int vertex = 0; vertex < VERTICES; vertex++) {
        buffer_printf(&vertices, "%d,node,%d\n", vertex, vertex);
        if (vertex) {
            buffer_printf(&edges, "s%d,0,%d,spoke\n", vertex, vertex);
        }
        for (int link = 1; link <= LINKS; link++) {
            buffer_printf(&edges, "l%d-%d,%d,%d,link\n", vertex, link, vertex, (vertex + link) % VERTICES);
        }
    }
    const Source sources[] = {{"vertices", vertices.bytes, vertices.length}, {"edges", edges.bytes, edges.length}};
    Error error = {0};
    Graph *graph = graph_load(sources, COUNT_OF(sources), 1, &error);
    assert_string_equal(error.message, "");
    buffer_release(&vertices);
    buffer_release(&edges);
    return graph;
}

static Settings read_settings(const char *text)
{
    Settings settings = settings_default();
    Arena arena = {0};
    char *rest = arena_copy(&arena, text, strlen(text) + 1);
    while (rest && *rest) {
        const char *name = strsep(&rest, "=");
        Error error = {0};
        settings_set(&settings, name, strsep(&rest, " "), &error);
        assert_string_equal(error.message, "");
    }
    arena_release(&arena);
    return settings;
}

tendril_database *open_by_hand(const char *settings)
{
    Settings chosen = read_settings(settings);
    uint32_t rules = 0;
    assert_true(rules_without(chosen.rules_off, &rules, &(Error){0}));
    tendril_database *database = memory_zeroed(1, sizeof *database);
    database->graph = generate_graph();
    database->pool = pool_new(&chosen);
    database->plans = plan_cache_new(database->graph, (size_t)chosen.plan_cache_size, rules);
    return database;
}

tendril_database *open_with_threads(const char *settings)
{
    tendril_database *database = open_by_hand(settings);
    assert_true(pool_start(database->pool, &(Error){0}));
    return database;
}

tendril_result *run(tendril_connection *connection, const char *text)
{
    return tendril_run(connection, text, strlen(text));
}

int64_t read_all(tendril_result *result)
{
    int64_t count = 0;
    for (tendril_value row; tendril_next(result, &row);) {
        count++;
    }
    return count;
}

int64_t take_number(tendril_result *result)
{
    tendril_value row;
    int64_t number = tendril_next(result, &row) ? tendril_integer(row) : -1;
    if (read_all(result) || tendril_result_status(result) != TENDRIL_OK) {
        print_error("expected one number: %s\n", tendril_result_diagnostic(result));
        number = -1;
    }
    tendril_result_close(result);
    return number;
}

int64_t ask_number(tendril_connection *connection, const char *text)
{
    return take_number(run(connection, text));
}

void expect_failure(tendril_result *result, tendril_status status)
{
    read_all(result);
    assert_int_equal(tendril_result_status(result), status);
    assert_string_not_equal(tendril_result_message(result), "");
    tendril_result_close(result);
}

tendril_result *launch(tendril_database *database, const char *text)
{
    tendril_result *result = run(tendril_connect(database), text);
    assert_string_equal(tendril_result_diagnostic(result), "");
    return result;
}

int64_t land(tendril_result *result)
{
    tendril_connection *connection = result->connection;
    int64_t number = take_number(result);
    tendril_disconnect(connection);
    return number;
}

void abandon(tendril_result *result)
{
    tendril_connection *connection = result->connection;
    tendril_result_close(result);
    tendril_disconnect(connection);
}

void drive(Pool *pool)
{
    bool worked = true;
    for (int round = 0; worked && round < MOST_ROUNDS; round++) {
        worked = false;
        for (uint32_t worker = 0; worker < pool->layout.worker_count; worker++) {
            worked |= pool_turn(pool, worker, SHORT_TURN);
        }
    }
    assert_false(worked);
    assert_int_equal(pool->queued, 0);
    assert_int_equal(pool->idle, pool->layout.worker_count);
}

Message *intercept(Pool *pool)
{
    Message *stack = NULL;
    for (uint32_t worker = 0; !stack && worker < pool->layout.worker_count; worker++) {
        stack = ring_take(pool->mailboxes[worker].ring);
    }
    assert_non_null(stack);
    pool->queued--;
    return stack;
}

void place(Pool *pool, uint32_t worker, Message *stack)
{
    pool->queued++;
    assert_true(ring_send(pool->mailboxes[worker].ring, stack));
}

void await(bool (*condition)(void *subject), void *subject)
{
    for (int waited = 0; !condition(subject); waited++) {
        assert_true(waited < PATIENCE_MILLISECONDS);
        rest(1);
    }
}

void rest(int milliseconds)
{
    nanosleep(&(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000L}, NULL);
}
