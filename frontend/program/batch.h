// The command `query`: runs the statements of texts, files and standard input.
#pragma once

#include "frontend/program/arguments.h"
#include "frontend/program/runner.h"

// Reports a file that cannot be read, so that the user need not wait for a graph to load to learn of it.
bool batch_check_files(const Arguments *arguments);

// These return whether every statement succeeded.
bool batch_run(Runner *runner, const Arguments *arguments);
// Runs standard input as the shell does without a terminal: with its commands, and going on after errors.
bool batch_run_as_shell(Runner *runner);
