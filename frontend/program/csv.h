// Writes rows as comma-separated values.
#pragma once

#include "frontend/program/grid.h"

enum { CSV_MOST_COLUMNS = 1024 };

// Writes the grid's block, under a header if it is the first. A later block that brings new keys follows an empty line
// and a header of its own, so that nothing is lost; then this returns false.
bool csv_write_block(Grid *grid, Buffer *out);
