// Reads an element's values from a column of any form.
#include "storage/column.h"

#include "storage/sort.h"

Cells column_cells(const Column *column, uint32_t slot, Cell *spare)
{
    if (!column) {
        return (Cells){spare, 0};
    }
    if (column->form != COLUMN_GENERAL) {
        *spare = (Cell){.value = column_value(column, slot)};
        return (Cells){spare, spare->value.type != VALUE_ABSENT};
    }
    uint32_t position = slot;
    if (column->slots && !sorted_find(column->slots, column->slot_count, slot, &position)) {
        return (Cells){spare, 0};
    }
    return (Cells){column->cells + column->starts[position], column->starts[position + 1] - column->starts[position]};
}
