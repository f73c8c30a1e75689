// Tendril's C interface: open a database, connect, run statements, read their rows, cancel.
//
// Threads: a database may be used from any number of threads. A connection, with its result, belongs to one thread at
// a time; only tendril_cancel() may be called from elsewhere. Close a result before its connection, and every
// connection before its database.
#ifndef TENDRIL_H
#define TENDRIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tendril_options tendril_options;
typedef struct tendril_database tendril_database;
typedef struct tendril_connection tendril_connection;
typedef struct tendril_result tendril_result;

typedef enum tendril_status {
    TENDRIL_OK,
    TENDRIL_SYNTAX,      // the text is not Gremlin, or a step has the wrong arguments
    TENDRIL_UNSUPPORTED, // valid Gremlin that Tendril does not run
    TENDRIL_EVALUATION,  // a step met a value that it cannot take
    TENDRIL_CANCELLED,
    TENDRIL_DEADLINE, // the setting timeout_ms
    TENDRIL_MEMORY,   // the setting query_memory
    TENDRIL_LIMIT,    // a fixed limit, such as the depth of nesting
    TENDRIL_FILE,     // a file cannot be read or is malformed
    TENDRIL_USAGE,    // a bad setting or call
} tendril_status;

// ---- Opening ----

tendril_options *tendril_options_new(void);
void tendril_options_free(tendril_options *options);
tendril_status tendril_options_set(tendril_options *options, const char *name, const char *value);
tendril_status tendril_options_read(tendril_options *options, const char *settings_path);
// Adds a GraphSON 3 file, or a Neptune CSV folder or file, to what tendril_open() loads.
void tendril_options_load(tendril_options *options, const char *path);
// Adds the built-in sample graph.
void tendril_options_load_sample(tendril_options *options);
// Why the last call with these options failed, tendril_open() included. Valid until the next such call.
const char *tendril_options_error(const tendril_options *options);

// Loads the graph and starts the workers. The options may be freed afterwards.
tendril_status tendril_open(tendril_options *options, tendril_database **database);
void tendril_close(tendril_database *database);

typedef enum tendril_names { TENDRIL_STEPS, TENDRIL_LABELS, TENDRIL_KEYS, TENDRIL_RULES } tendril_names;

// Lists names, for completion and help: NULL past the last. They are not terminated, and live as long as the database.
const char *tendril_name(const tendril_database *database, tendril_names names, size_t index, size_t *length);

// ---- Running ----

tendril_connection *tendril_connect(tendril_database *database);
void tendril_disconnect(tendril_connection *connection);

// Starts one statement. It always gives a result, which must be closed, and which reports any error. A connection has
// one open result at a time. The text is not needed after the call.
tendril_result *tendril_run(tendril_connection *connection, const char *text, size_t length);

// Fails the connection's running statement, if there is one, with TENDRIL_CANCELLED. It may be called from any thread
// and from a signal handler.
void tendril_cancel(tendril_connection *connection);

// A row, or a part of one. It is valid until the next tendril_next() on its result, or until that is closed.
typedef struct tendril_value {
    uint64_t opaque[2];
} tendril_value;

// Waits for the next row. Rows stream, so an error can follow some of them: after false, check the status.
bool tendril_next(tendril_result *result, tendril_value *row);
tendril_status tendril_result_status(const tendril_result *result);
// The message alone, and the message with a caret under its place in the statement and a hint. Empty without an error.
const char *tendril_result_message(const tendril_result *result);
const char *tendril_result_diagnostic(const tendril_result *result);
// Stops the statement if it is still running.
void tendril_result_close(tendril_result *result);

// ---- Reading values ----

typedef enum tendril_type {
    TENDRIL_NULL,
    TENDRIL_BOOLEAN,
    TENDRIL_BYTE,
    TENDRIL_SHORT,
    TENDRIL_INT,
    TENDRIL_LONG,
    TENDRIL_BIG_INTEGER,
    TENDRIL_FLOAT,
    TENDRIL_DOUBLE,
    TENDRIL_BIG_DECIMAL,
    TENDRIL_STRING,
    TENDRIL_DATE,
    TENDRIL_UUID,
    TENDRIL_TOKEN,
    TENDRIL_VERTEX,
    TENDRIL_EDGE,
    TENDRIL_VERTEX_PROPERTY,
    TENDRIL_PROPERTY,
    TENDRIL_PATH,
    TENDRIL_LIST,
    TENDRIL_SET,
    TENDRIL_MAP, // a map's entry is a map of one
} tendril_type;

// Asked of a value of another type, or past its size, these give zero, NULL or a null value.
tendril_type tendril_type_of(tendril_value value);
int64_t tendril_integer(tendril_value value);                    // of a boolean, byte, short, int or long
double tendril_real(tendril_value value);                        // of any number
const char *tendril_string(tendril_value value, size_t *length); // UTF-8, not terminated
size_t tendril_size(tendril_value value);                        // of a path, list, set or map
tendril_value tendril_item(tendril_value value, size_t index);   // a member, a map's value, or a property's value
tendril_value tendril_key(tendril_value value, size_t index);    // a map's key, or a property's key
tendril_value tendril_id(const tendril_result *result, tendril_value element);
tendril_value tendril_label(const tendril_result *result, tendril_value element);

typedef enum tendril_format { TENDRIL_TEXT, TENDRIL_JSON, TENDRIL_GRAPHSON } tendril_format;

// Any value as text, terminated, and valid until the next call of this function on the result. `length` may be NULL.
const char *tendril_format_value(tendril_result *result, tendril_value value, tendril_format format, size_t *length);

#ifdef __cplusplus
}
#endif

#endif
