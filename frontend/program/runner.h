// Runs a statement on a connection, prints its rows and reports its error.
#pragma once

#include "frontend/program/printer.h"
#include "frontend/program/splitter.h"

#include <stdatomic.h>

typedef struct Runner {
    const tendril_database *database;
    tendril_connection *connection;
    Printer printer;
    const char *origin; // the file that errors name, or NULL
    bool echoes;        // each statement is shown before its rows
    bool times;         // the count of rows and the time are shown after them
    atomic_bool interrupted;
} Runner;

// Returns false if the statement failed, or its rows could not be written.
bool runner_run(Runner *runner, const Excerpt *statement);

// Reports an error at the statement's place in its file.
void runner_report(const Runner *runner, const Excerpt *statement, const char *diagnostic);

// Cancels the running statement, and any other until `interrupted` is cleared. A signal handler may call it.
void runner_interrupt(Runner *runner);
