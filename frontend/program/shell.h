// The command `shell`.
#pragma once

#include "frontend/program/arguments.h"
#include "frontend/program/runner.h"

// Runs until the user leaves. Without a terminal it reads plain lines, and returns whether all of them succeeded.
bool shell_run(Runner *runner, const Arguments *arguments);
