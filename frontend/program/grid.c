// Collects the cells of rows, and finds the column of each by its key.
#include "frontend/program/grid.h"

#include "base/memory.h"

#include <string.h>

enum { BLOCK_CELLS = 16384, BLOCK_BYTES = 1 << 20 };

void grid_begin_row(Grid *grid)
{
    grid->row_count++;
    grid->columns_before_row = grid->column_count;
}

// A row may hold two keys that look alike, as elementMap() does with T.id and a property called 'id'.
static bool takes_key(const Grid *grid, const GridColumn *column, const char *bytes, size_t length)
{
    return column->last_row != grid->row_count && column->name.length == length &&
           (!length || memcmp(column->name.bytes, bytes, length) == 0);
}

// Keys mostly come in the same order in every row, so the search starts after the column of the cell before.
static size_t find_column(const Grid *grid, const char *bytes, size_t length)
{
    const Cell *before = grid->cell_count ? &grid->cells[grid->cell_count - 1] : NULL;
    size_t first = before && before->row == grid->row_count ? before->column + 1 : 0;
    for (size_t tried = 0; tried < grid->columns_before_row; tried++) {
        size_t index = (first + tried) % grid->columns_before_row;
        if (takes_key(grid, &grid->columns[index], bytes, length)) {
            return index;
        }
    }
    return grid->column_count;
}

static size_t claim_column(Grid *grid, const char *bytes, size_t length)
{
    size_t index = find_column(grid, bytes, length);
    if (index == grid->most_columns) {
        grid->has_too_many_keys = true;
        return 0;
    }
    if (index == grid->column_count) {
        grid->columns =
            array_reserve(grid->columns, &grid->column_capacity, ++grid->column_count, sizeof(GridColumn), NULL);
        buffer_append(&grid->columns[index].name, bytes, length);
    }
    grid->columns[index].last_row = grid->row_count;
    return index;
}

static Slice keep_text(Grid *grid, const char *bytes, size_t length)
{
    buffer_append(&grid->text, bytes, length);
    return (Slice){grid->text.length - length, length};
}

void grid_add_key(Grid *grid, const char *bytes, size_t length)
{
    size_t column = grid->has_too_many_keys ? 0 : claim_column(grid, bytes, length);
    grid->cells = array_reserve(grid->cells, &grid->cell_capacity, grid->cell_count + 1, sizeof(Cell), NULL);
    grid->cells[grid->cell_count++] =
        (Cell){.key = keep_text(grid, bytes, length), .row = grid->row_count, .column = column};
    grid->entry_count++;
}

void grid_add_value(Grid *grid, const char *bytes, size_t length, CellKind kind)
{
    Cell *cell = &grid->cells[grid->cell_count - 1];
    cell->value = keep_text(grid, bytes, length);
    cell->kind = kind;
}

bool grid_is_full(const Grid *grid)
{
    return grid->cell_count >= BLOCK_CELLS || grid->text.length >= BLOCK_BYTES;
}

bool grid_needs_pairs(const Grid *grid)
{
    return grid->is_pairs || grid->has_too_many_keys ||
           (grid->entry_count == grid->row_count && grid->column_count > 1);
}

bool grid_next_row(Grid *grid, size_t *next)
{
    if (*next == grid->cell_count) {
        return false;
    }
    for (size_t index = 0; index < grid->column_count; index++) {
        grid->columns[index].cell = NULL;
    }
    size_t row = grid->cells[*next].row;
    for (; *next < grid->cell_count && grid->cells[*next].row == row; ++*next) {
        grid->columns[grid->cells[*next].column].cell = &grid->cells[*next];
    }
    return true;
}

void grid_clear_block(Grid *grid)
{
    if (grid->cell_count) {
        grid->written_row = grid->cells[grid->cell_count - 1].row;
    }
    grid->cell_count = 0;
    grid->text.length = 0;
}

void grid_reset(Grid *grid)
{
    for (size_t index = 0; index < grid->column_count; index++) {
        buffer_release(&grid->columns[index].name);
    }
    memory_free(grid->columns);
    memory_free(grid->cells);
    buffer_release(&grid->text);
    *grid = (Grid){.most_columns = grid->most_columns};
}
