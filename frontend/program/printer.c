// Turns the engine's rows into lines of JSON, or into the cells of tables and CSV.
#include "frontend/program/printer.h"

#include "frontend/program/csv.h"
#include "frontend/program/text.h"

#include <string.h>

// A line of GraphSON is either a result or an error, and which is known only at the end. So it is held back, up to the
// size at which that would put memory at risk.
enum { FLUSH_BYTES = 64 << 10, GRAPHSON_FLUSH_BYTES = 64 << 20 };

typedef struct CellText {
    const char *bytes;
    size_t length;
    CellKind kind;
} CellText;

static CellKind kind_of(tendril_type type)
{
    if (type == TENDRIL_NULL) {
        return CELL_NULL;
    }
    return type >= TENDRIL_BYTE && type <= TENDRIL_BIG_DECIMAL ? CELL_NUMBER : CELL_TEXT;
}

// In CSV a collection is JSON, which the program that reads it can take apart again.
static CellText cell_text(const Printer *printer, tendril_result *result, tendril_value value)
{
    tendril_type type = tendril_type_of(value);
    CellText text = {.kind = kind_of(type)};
    if (type == TENDRIL_STRING) {
        text.bytes = tendril_string(value, &text.length);
        return text;
    }
    bool is_collection = type == TENDRIL_LIST || type == TENDRIL_SET || type == TENDRIL_MAP;
    tendril_format format = printer->format == FORMAT_CSV && is_collection ? TENDRIL_JSON : TENDRIL_TEXT;
    text.bytes = tendril_format_value(result, value, format, &text.length);
    return text;
}

static bool flush_beyond(Printer *printer, size_t size)
{
    if (printer->output->pending.length >= size) {
        printer->has_flushed = true;
        output_flush(printer->output);
    }
    return !printer->output->broken;
}

static void write_block(Printer *printer)
{
    Buffer *out = &printer->output->pending;
    if (printer->format == FORMAT_TABLE) {
        printer->table.line_width = output_width(printer->output->descriptor);
        table_write_block(&printer->table, &printer->grid, out);
    } else if (!csv_write_block(&printer->grid, out)) {
        report("warning: later rows have other keys, so the CSV goes on under a new header\n"
               "hint: project() gives every row the same keys");
    }
    grid_clear_block(&printer->grid);
}

static void finish_grid(Printer *printer)
{
    if (printer->grid.row_count) {
        write_block(printer);
        grid_reset(&printer->grid);
    }
}

static void add_map(Printer *printer, tendril_result *result, tendril_value map)
{
    Grid *grid = &printer->grid;
    grid_begin_row(grid);
    size_t size = tendril_size(map);
    for (size_t index = 0; index < size && !printer->output->broken; index++) {
        CellText key = cell_text(printer, result, tendril_key(map, index));
        grid_add_key(grid, key.bytes, key.length);
        CellText value = cell_text(printer, result, tendril_item(map, index));
        grid_add_value(grid, value.bytes, value.length, value.kind);
        if (grid->has_too_many_keys && grid_is_full(grid)) {
            write_block(printer);
            flush_beyond(printer, FLUSH_BYTES);
        }
    }
}

static void add_cells(Printer *printer, tendril_result *result, tendril_value row)
{
    if (tendril_type_of(row) == TENDRIL_MAP && tendril_size(row)) {
        add_map(printer, result, row);
    } else if (printer->format == FORMAT_TABLE) {
        finish_grid(printer);
        CellText text = cell_text(printer, result, row);
        table_write_line(&printer->table, text.bytes, text.length, &printer->output->pending);
    } else {
        grid_begin_row(&printer->grid);
        grid_add_key(&printer->grid, "value", strlen("value"));
        CellText text = cell_text(printer, result, row);
        grid_add_value(&printer->grid, text.bytes, text.length, text.kind);
    }
    if (grid_is_full(&printer->grid)) {
        write_block(printer);
    }
}

static void add_json(Printer *printer, tendril_result *result, tendril_value row, tendril_format format)
{
    size_t length = 0;
    const char *text = tendril_format_value(result, row, format, &length);
    if (printer->row_count > 1) {
        buffer_append(&printer->output->pending, ", ", 2);
    }
    buffer_append(&printer->output->pending, text, length);
}

void printer_begin(Printer *printer)
{
    printer->row_count = 0;
    printer->has_flushed = false;
    printer->grid.most_columns = printer->format == FORMAT_CSV ? CSV_MOST_COLUMNS : TABLE_MOST_COLUMNS;
    if (printer->format == FORMAT_GRAPHSON) {
        buffer_append_string(&printer->output->pending, "{\"result\": {\"@type\": \"g:List\", \"@value\": [");
    } else if (printer->format == FORMAT_JSON) {
        buffer_append_char(&printer->output->pending, '[');
    }
}

bool printer_add_row(Printer *printer, tendril_result *result, tendril_value row)
{
    printer->row_count++;
    if (printer->format == FORMAT_GRAPHSON) {
        add_json(printer, result, row, TENDRIL_GRAPHSON);
        return flush_beyond(printer, GRAPHSON_FLUSH_BYTES);
    }
    if (printer->format == FORMAT_JSON) {
        add_json(printer, result, row, TENDRIL_JSON);
    } else {
        add_cells(printer, result, row);
    }
    return flush_beyond(printer, FLUSH_BYTES);
}

static void end_graphson(const Printer *printer, const char *error, Buffer *out)
{
    if (!error) {
        buffer_append_string(out, "]}}\n");
        return;
    }
    if (!printer->has_flushed) {
        out->length = 0;
    }
    buffer_append_string(out, printer->has_flushed ? "]}, \"error\": " : "{\"error\": ");
    text_append_json(out, error);
    buffer_append_string(out, "}\n");
}

// After an error the array stays open, so that no reader takes a part for the whole.
static void end_json(const Printer *printer, const char *error, Buffer *out)
{
    if (error && !printer->has_flushed) {
        out->length = 0;
    } else {
        buffer_append_string(out, error ? "\n" : "]\n");
    }
}

void printer_end(Printer *printer, const char *error)
{
    if (printer->format == FORMAT_GRAPHSON) {
        end_graphson(printer, error, &printer->output->pending);
    } else if (printer->format == FORMAT_JSON) {
        end_json(printer, error, &printer->output->pending);
    } else {
        finish_grid(printer);
    }
    output_flush(printer->output);
}
