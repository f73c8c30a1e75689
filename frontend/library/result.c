// Runs a statement, and streams its rows.
#include "experts/experts.h"
#include "frontend/library/library.h"

// One row with a vast bulk can keep a reader busy long after the workers are done, so the reader checks too.
enum { ROWS_PER_CHECK = 256 };

static void fail(tendril_result *result, const Error *error)
{
    result->error = *error;
    error_render(error, result->text, result->length, &result->diagnostic);
    buffer_string(&result->diagnostic);
}

static void drop_message(tendril_result *result)
{
    if (result->message) {
        message_free(result->connection->worker, result->message, result->plan->slot_count);
        result->message = NULL;
    }
}

static void finish(tendril_result *result)
{
    drop_message(result);
    if (result->running) {
        query_stop(&result->query, result->connection->worker);
        result->running = false;
        if (result->query.error.code != ERROR_NONE) {
            fail(result, &result->query.error);
        }
    }
}

static void start(tendril_result *result, const Parsed *parsed)
{
    tendril_connection *connection = result->connection;
    const Plan *plan = result->plan;
    Query *query = &result->query;
    query->plan = plan;
    query->graph = connection->database->graph;
    query->operators = experts_operators();
    query->parameters = parsed->parameters;
    query->call_spans = parsed->call_spans;
    query->cancelled = &connection->cancelled;
    if (plan->report == REPORT_EXPLAIN) {
        result->report = report_rows(&result->arena, query, 0);
        return;
    }
    if (plan->report == REPORT_PROFILE) {
        query->profile = arena_zeroed(&result->arena, plan->step_count, sizeof *query->profile);
        query->discards_rows = true;
    }
    int64_t began = clock_nanoseconds();
    query_open(query, connection->database->pool);
    effects_open(query);
    result->opened = result->running = true;
    query_start(query, connection->worker);
    if (query->profile) {
        query_next(query, connection->worker);
        finish(result);
        result->report = result->error.code ? NULL : report_rows(&result->arena, query, clock_nanoseconds() - began);
    }
}

tendril_result *tendril_run(tendril_connection *connection, const char *text, size_t length)
{
    tendril_result *result = memory_aligned(sizeof *result);
    result->connection = connection;
    Error error;
    if (connection->has_result || (!text && length)) {
        error_set(&error, ERROR_USAGE,
                  text ? "close the connection's open result before running another statement"
                       : "the statement is NULL");
        fail(result, &error);
        return result;
    }
    result->owns_connection = connection->has_result = true;
    atomic_store(&connection->cancelled, false);
    result->text = arena_copy(&result->arena, text, length);
    result->length = length;
    Parsed parsed;
    if (statement_parse(&result->arena, result->text, length, &parsed, &error)) {
        result->plan = plan_cache_get(connection->database->plans, &parsed, &error);
    }
    if (result->plan) {
        start(result, &parsed);
    } else {
        fail(result, &error);
    }
    return result;
}

// Rows that were made before an error in a step are still given; after a cancellation or a deadline they are not.
static bool is_interrupted(tendril_result *result)
{
    Query *query = &result->query;
    bool cancelled = atomic_load_explicit(query->cancelled, memory_order_relaxed);
    if (!cancelled &&
        (!query->deadline || ++result->since_check % ROWS_PER_CHECK || clock_nanoseconds() <= query->deadline)) {
        return false;
    }
    return !query_check(query, clock_nanoseconds());
}

static bool advance(tendril_result *result)
{
    if (!result->message || ++result->row == result->message->count) {
        drop_message(result);
        result->message = query_next(&result->query, result->connection->worker);
        result->row = 0;
    }
    result->repeats = result->message ? columns_bulk(result->message->columns, result->row) : 0;
    return result->message;
}

bool tendril_next(tendril_result *result, tendril_value *row)
{
    if (result->report && result->row < result->report->count) {
        *row = to_public(result->report->items[result->row++]);
        return true;
    }
    if (!result->running || (!result->repeats && !advance(result)) || is_interrupted(result)) {
        finish(result);
        return false;
    }
    result->repeats--;
    *row = to_public(vector_get(&result->message->columns[SLOT_CURRENT], result->row));
    return true;
}

tendril_status tendril_result_status(const tendril_result *result)
{
    return (tendril_status)result->error.code;
}

const char *tendril_result_message(const tendril_result *result)
{
    return result->error.message;
}

const char *tendril_result_diagnostic(const tendril_result *result)
{
    return result->diagnostic.length ? result->diagnostic.bytes : "";
}

void tendril_result_close(tendril_result *result)
{
    if (!result) {
        return;
    }
    finish(result);
    if (result->opened) {
        effects_close(&result->query);
        query_close(&result->query);
    }
    if (result->owns_connection) {
        result->connection->has_result = false;
    }
    plan_release(result->plan);
    arena_release(&result->arena);
    buffer_release(&result->diagnostic);
    buffer_release(&result->formatted);
    memory_free(result);
}
