// Aligns maps in columns under their keys, or as pairs of key and value where columns would not be readable.
#include "frontend/program/table.h"

#include "frontend/program/text.h"

#include <string.h>

// A longer cell is written whole and pushes the rest of its own row aside, rather than widening every row.
enum { WIDEST_COLUMN = 100 };

static const char divider[] = " | ";

static size_t widened(size_t width, const char *bytes, size_t length)
{
    size_t needed = text_append_visible(NULL, bytes, length);
    needed = needed < WIDEST_COLUMN ? needed : WIDEST_COLUMN;
    return needed > width ? needed : width;
}

static void pad(Buffer *out, size_t used, size_t width)
{
    text_append_repeated(out, ' ', width > used ? width - used : 0);
}

// Padding and dividers with nothing after them would be trailing spaces. Those of the text itself are kept.
static void end_line(Buffer *out, size_t text_end)
{
    while (out->length > text_end && out->bytes[out->length - 1] == ' ') {
        out->length--;
    }
    buffer_append_char(out, '\n');
}

static void begin_table(Table *table, Buffer *out)
{
    if (table->above != ABOVE_NOTHING) {
        buffer_append_char(out, '\n');
    }
    table->above = ABOVE_TABLE;
}

void table_write_line(Table *table, const char *bytes, size_t length, Buffer *out)
{
    if (table->above == ABOVE_TABLE) {
        buffer_append_char(out, '\n');
    }
    table->above = ABOVE_LINE;
    text_append_visible(out, bytes, length);
    buffer_append_char(out, '\n');
}

// Returns the width of a whole line, which grows if and only if the layout changes.
static size_t line_width(const Grid *grid)
{
    size_t width = 0;
    for (size_t index = 0; index < grid->column_count; index++) {
        width += grid->columns[index].width + (index ? strlen(divider) : 0);
    }
    return width;
}

static void measure_columns(Grid *grid)
{
    for (size_t index = grid->headed_columns; index < grid->column_count; index++) {
        GridColumn *column = &grid->columns[index];
        column->width = widened(1, column->name.bytes, column->name.length);
    }
    for (size_t index = 0; index < grid->cell_count; index++) {
        const Cell *cell = &grid->cells[index];
        GridColumn *column = &grid->columns[cell->column];
        column->width = widened(column->width, grid_bytes(grid, cell->value), cell->value.length);
        column->has_text |= cell->kind == CELL_TEXT;
    }
}

// Returns where the text ends, before its padding.
static size_t write_aligned(const GridColumn *column, const char *bytes, size_t length, Buffer *out)
{
    if (!column->has_text) {
        pad(out, text_append_visible(NULL, bytes, length), column->width);
    }
    size_t used = text_append_visible(out, bytes, length);
    size_t text_end = out->length;
    if (column->has_text) {
        pad(out, used, column->width);
    }
    return text_end;
}

static void write_row(const Grid *grid, bool is_header, Buffer *out)
{
    size_t text_end = out->length;
    for (size_t index = 0; index < grid->column_count; index++) {
        const GridColumn *column = &grid->columns[index];
        Slice value = !is_header && column->cell ? column->cell->value : (Slice){0};
        size_t length = is_header ? column->name.length : value.length;
        buffer_append_string(out, index ? divider : "");
        size_t end = write_aligned(column, is_header ? column->name.bytes : grid_bytes(grid, value), length, out);
        text_end = length ? end : text_end;
    }
    end_line(out, text_end);
}

static void write_header(Table *table, Grid *grid, Buffer *out)
{
    begin_table(table, out);
    write_row(grid, true, out);
    for (size_t index = 0; index < grid->column_count; index++) {
        buffer_append_string(out, index ? "-+-" : "");
        text_append_repeated(out, '-', grid->columns[index].width);
    }
    buffer_append_char(out, '\n');
    grid->headed_columns = grid->column_count;
}

static void write_pairs_header(Table *table, const Grid *grid, Buffer *out)
{
    size_t value_width = strlen("value");
    for (size_t index = 0; index < grid->cell_count; index++) {
        Slice value = grid->cells[index].value;
        value_width = widened(value_width, grid_bytes(grid, value), value.length);
    }
    size_t taken = table->key_width + strlen(divider);
    if (taken < table->line_width && taken + value_width > table->line_width) {
        value_width = table->line_width - taken;
    }
    begin_table(table, out);
    buffer_printf(out, "%-*s%svalue\n", (int)table->key_width, "key", divider);
    text_append_repeated(out, '-', table->key_width);
    buffer_append_string(out, "-+-");
    text_append_repeated(out, '-', value_width);
    buffer_append_char(out, '\n');
}

static void write_pairs(Table *table, Grid *grid, Buffer *out)
{
    size_t width_before = grid->is_pairs ? table->key_width : 0;
    table->key_width = widened(width_before, "key", strlen("key"));
    for (size_t index = 0; index < grid->cell_count; index++) {
        Slice key = grid->cells[index].key;
        table->key_width = widened(table->key_width, grid_bytes(grid, key), key.length);
    }
    bool rows_are_entries = grid->entry_count == grid->row_count;
    size_t row_before = grid->written_row;
    if (table->key_width != width_before) {
        write_pairs_header(table, grid, out);
        row_before = grid->cells[0].row;
    }
    for (size_t index = 0; index < grid->cell_count; index++) {
        const Cell *cell = &grid->cells[index];
        if (cell->row != row_before && !rows_are_entries) {
            buffer_append_char(out, '\n');
        }
        row_before = cell->row;
        pad(out, text_append_visible(out, grid_bytes(grid, cell->key), cell->key.length), table->key_width);
        buffer_append_string(out, cell->value.length ? divider : " |");
        text_append_visible(out, grid_bytes(grid, cell->value), cell->value.length);
        buffer_append_char(out, '\n');
    }
    grid->is_pairs = true;
}

void table_write_block(Table *table, Grid *grid, Buffer *out)
{
    if (!grid->cell_count) {
        return;
    }
    if (grid_needs_pairs(grid)) {
        write_pairs(table, grid, out);
        return;
    }
    size_t width_before = line_width(grid);
    measure_columns(grid);
    // One map that is too wide, as from groupCount(), reads better downwards.
    if (grid->row_count == 1 && grid->column_count > 1 && line_width(grid) > table->line_width) {
        write_pairs(table, grid, out);
        return;
    }
    if (line_width(grid) != width_before) {
        write_header(table, grid, out);
    }
    for (size_t next = 0; grid_next_row(grid, &next);) {
        write_row(grid, false, out);
    }
}
