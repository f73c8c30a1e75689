// Writes the rows of one statement after another, in any of the formats, holding only a bounded part of each.
#pragma once

#include "frontend/program/format.h"
#include "frontend/program/output.h"
#include "frontend/program/table.h"
#include "frontend/tendril.h"

// Set `format` and `output`, and zero the rest. The format may change between statements.
typedef struct Printer {
    Format format;
    Output *output;
    Table table;
    Grid grid;
    size_t row_count;
    bool has_flushed; // part of the statement's answer has left, and cannot be taken back
} Printer;

void printer_begin(Printer *printer);

// Returns false if the output is broken, so that no more rows are wanted.
bool printer_add_row(Printer *printer, tendril_result *result, tendril_value row);

// Ends and flushes the answer. `error` is the message if the statement failed, or NULL.
void printer_end(Printer *printer, const char *error);
