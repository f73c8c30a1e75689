// Lays out rows for people to read.
#pragma once

#include "frontend/program/grid.h"

enum { TABLE_MOST_COLUMNS = 64 };

// What was last written, since an empty line sets a table apart from its neighbours.
typedef enum TableAbove { ABOVE_NOTHING, ABOVE_LINE, ABOVE_TABLE } TableAbove;

// A zeroed table is ready for use once `line_width` is set.
typedef struct Table {
    size_t line_width;
    TableAbove above;
    size_t key_width; // of pairs
} Table;

// Writes a row that is not a map, on a line of its own.
void table_write_line(Table *table, const char *bytes, size_t length, Buffer *out);

// Writes the grid's block of maps. The header is written again whenever a later block changes the layout.
void table_write_block(Table *table, Grid *grid, Buffer *out);
