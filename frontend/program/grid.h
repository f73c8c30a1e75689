// Holds a bounded block of rows as keyed cells of text, and sorts the cells into columns, for tables and CSV.
//
// A result of any size passes through block by block. The columns outlast a block, so that later rows line up.
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

typedef enum CellKind { CELL_TEXT, CELL_NUMBER, CELL_NULL } CellKind;

// Bytes of the grid's `text`.
typedef struct Slice {
    size_t start, length;
} Slice;

typedef struct Cell {
    Slice key, value;
    CellKind kind;
    size_t row;    // in the result, from 1
    size_t column; // meaningless if the grid has too many keys
} Cell;

typedef struct GridColumn {
    Buffer name;
    size_t last_row;  // that has a cell here
    const Cell *cell; // see grid_next_row()
    size_t width;     // for the writer to keep
    bool has_text;    // likewise
} GridColumn;

// Set `most_columns` and zero the rest.
typedef struct Grid {
    size_t most_columns;
    Buffer text;
    Cell *cells;
    size_t cell_count, cell_capacity;
    GridColumn *columns;
    size_t column_count, column_capacity;
    size_t row_count, entry_count; // in all blocks so far
    size_t written_row;            // of the last cell of the block before
    size_t columns_before_row;
    size_t headed_columns; // how many the last header named: for the writer to keep
    bool has_too_many_keys;
    bool is_pairs; // the writer has chosen a line for each key and value
} Grid;

void grid_begin_row(Grid *grid);
// Each key is followed by its value. They are copied, and are given apart since one may overwrite the other.
void grid_add_key(Grid *grid, const char *bytes, size_t length);
void grid_add_value(Grid *grid, const char *bytes, size_t length, CellKind kind);

// Whether the block should be written and cleared. A block may end within a row only if there are too many keys.
bool grid_is_full(const Grid *grid);

// Whether columns would be useless: the keys are too many, or the rows are single entries with different keys.
bool grid_needs_pairs(const Grid *grid);

// Points each column's `cell` at its part of the row that starts with cell number `*next`, or at NULL, and moves on.
bool grid_next_row(Grid *grid, size_t *next);

static inline const char *grid_bytes(const Grid *grid, Slice slice)
{
    return slice.length ? grid->text.bytes + slice.start : "";
}

void grid_clear_block(Grid *grid);
// Forgets the columns too, and frees all memory. The grid can be used again.
void grid_reset(Grid *grid);
