// Writes a grid as RFC 4180 has it, but with plain line feeds.
#include "frontend/program/csv.h"

#include "frontend/program/text.h"

static void write_value(const Grid *grid, const Cell *cell, Buffer *out)
{
    if (cell && cell->kind != CELL_NULL) {
        text_append_csv(out, grid_bytes(grid, cell->value), cell->value.length);
    }
}

static void write_pairs(Grid *grid, Buffer *out)
{
    buffer_append_string(out, grid->is_pairs ? "" : "key,value\n");
    grid->is_pairs = true;
    for (size_t index = 0; index < grid->cell_count; index++) {
        const Cell *cell = &grid->cells[index];
        text_append_csv(out, grid_bytes(grid, cell->key), cell->key.length);
        buffer_append_char(out, ',');
        write_value(grid, cell, out);
        buffer_append_char(out, '\n');
    }
}

static void write_columns(Grid *grid, Buffer *out)
{
    for (size_t index = 0; grid->headed_columns != grid->column_count && index < grid->column_count; index++) {
        text_append_csv(out, grid->columns[index].name.bytes, grid->columns[index].name.length);
        buffer_append_char(out, index + 1 < grid->column_count ? ',' : '\n');
    }
    grid->headed_columns = grid->column_count;
    for (size_t next = 0; grid_next_row(grid, &next);) {
        for (size_t index = 0; index < grid->column_count; index++) {
            write_value(grid, grid->columns[index].cell, out);
            buffer_append_char(out, index + 1 < grid->column_count ? ',' : '\n');
        }
    }
}

bool csv_write_block(Grid *grid, Buffer *out)
{
    if (!grid->cell_count) {
        return true;
    }
    bool as_pairs = grid_needs_pairs(grid);
    bool header_changes =
        grid->headed_columns && !grid->is_pairs && (as_pairs || grid->headed_columns != grid->column_count);
    buffer_append_string(out, header_changes ? "\n" : "");
    if (as_pairs) {
        write_pairs(grid, out);
    } else {
        write_columns(grid, out);
    }
    return !header_changes;
}
