// Leaves the terminal as it was found when a signal ends or suspends the shell.
#pragma once

#include <stdbool.h>

// Call it before the terminal's modes are first changed.
void terminal_guard(void);

// Whether the shell has been suspended, and has come back, since the last call.
bool terminal_has_resumed(void);
