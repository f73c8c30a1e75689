// Options, databases and connections.
#include "conf/sample.h"
#include "frontend/library/library.h"
#include "parser/rules/rules.h"
#include "runtime/pool.h"
#include "storage/load.h"

struct tendril_options {
    Settings settings;
    Arena arena;
    Source *sources;
    size_t source_count;
    Buffer error;
};

tendril_options *tendril_options_new(void)
{
    tendril_options *options = memory_zeroed(1, sizeof *options);
    options->settings = settings_default();
    return options;
}

void tendril_options_free(tendril_options *options)
{
    if (options) {
        arena_release(&options->arena);
        buffer_release(&options->error);
        memory_free(options);
    }
}

static tendril_status outcome(tendril_options *options, bool succeeded, const Error *error)
{
    options->error.length = 0;
    if (!succeeded) {
        error_render(error, NULL, 0, &options->error);
    }
    buffer_string(&options->error);
    return succeeded ? TENDRIL_OK : (tendril_status)error->code;
}

// Settings that are refused leave the options as they were.
static tendril_status adopt(tendril_options *options, bool valid, const Settings *settings, Error *error)
{
    uint32_t rules = 0;
    valid = valid && rules_without(settings->rules_off, &rules, error);
    if (valid) {
        options->settings = *settings;
    }
    return outcome(options, valid, error);
}

tendril_status tendril_options_set(tendril_options *options, const char *name, const char *value)
{
    Settings settings = options->settings;
    Error error = {0};
    bool valid = name && value ? settings_set(&settings, name, value, &error)
                               : error_set(&error, ERROR_USAGE, "a setting needs a name and a value");
    return adopt(options, valid, &settings, &error);
}

tendril_status tendril_options_read(tendril_options *options, const char *settings_path)
{
    Settings settings = options->settings;
    Error error = {0};
    return adopt(options, settings_read_file(&settings, settings_path ? settings_path : "", &error), &settings, &error);
}

static void add_source(tendril_options *options, Source source)
{
    options->sources = arena_extend(&options->arena, options->sources, options->source_count, sizeof source);
    options->sources[options->source_count++] = source;
}

void tendril_options_load(tendril_options *options, const char *path)
{
    path = path ? path : "";
    add_source(options, (Source){arena_copy(&options->arena, path, strlen(path) + 1)});
}

void tendril_options_load_sample(tendril_options *options)
{
    for (size_t index = 0; index < sample_file_count(); index++) {
        SampleFile file = sample_file(index);
        add_source(options, (Source){file.name, file.bytes, file.size});
    }
}

const char *tendril_options_error(const tendril_options *options)
{
    return options->error.length ? options->error.bytes : "";
}

tendril_status tendril_open(tendril_options *options, tendril_database **database)
{
    Error error = {0};
    uint32_t rules = 0;
    tendril_database *opened = memory_zeroed(1, sizeof *opened);
    opened->pool = pool_new(&options->settings);
    opened->graph = graph_load(options->sources, options->source_count, opened->pool->layout.worker_count, &error);
    bool ready =
        opened->graph && rules_without(options->settings.rules_off, &rules, &error) && pool_start(opened->pool, &error);
    if (ready) {
        opened->plans = plan_cache_new(opened->graph, (size_t)options->settings.plan_cache_size, rules);
    } else {
        tendril_close(opened);
    }
    *database = ready ? opened : NULL;
    return outcome(options, ready, &error);
}

void tendril_close(tendril_database *database)
{
    if (!database) {
        return;
    }
    pool_free(database->pool);
    if (database->plans) {
        plan_cache_free(database->plans);
    }
    if (database->graph) {
        graph_free(database->graph);
    }
    memory_free(database);
}

const char *tendril_name(const tendril_database *database, tendril_names names, size_t index, size_t *length)
{
    const Graph *graph = database->graph;
    const Text *text = NULL;
    const char *name = NULL;
    if (names == TENDRIL_LABELS && index < graph_label_count(graph)) {
        text = graph_label_name(graph, (NameId)index);
    } else if (names == TENDRIL_KEYS && index < graph_key_count(graph)) {
        text = graph_key_name(graph, (NameId)index);
    } else if (names == TENDRIL_STEPS) {
        name = statement_step_name(index);
    } else if (names == TENDRIL_RULES && index < RULE_COUNT) {
        name = rule_name((Rule)index);
    }
    size_t name_length = name ? strlen(name) : 0;
    if (length) {
        *length = text ? text->length : name_length;
    }
    return text ? text->bytes : name;
}

tendril_connection *tendril_connect(tendril_database *database)
{
    tendril_connection *connection = memory_zeroed(1, sizeof *connection);
    connection->database = database;
    connection->worker = worker_new(database->pool, database->pool->layout.worker_count);
    return connection;
}

void tendril_disconnect(tendril_connection *connection)
{
    if (connection) {
        worker_free(connection->worker);
        memory_free(connection);
    }
}

void tendril_cancel(tendril_connection *connection)
{
    atomic_store(&connection->cancelled, true);
}
