// Leaves the terminal as it was found when a signal ends or suspends the shell.
#pragma once

// Call it before the terminal's modes are first changed.
void terminal_guard(void);
