// The shell's own commands, which begin with a colon.
#pragma once

#include "frontend/program/runner.h"

// Runs a command, or else a statement. Returns false if it failed, and sets `quit` if it asks to leave.
bool commands_run(Runner *runner, const Excerpt *statement, bool *quit);

// With its colon: NULL past the last.
const char *commands_name(size_t index);
