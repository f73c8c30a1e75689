// One property of one segment's elements, and how to read it.
#pragma once

#include "base/value.h"

typedef enum ColumnForm {
    COLUMN_NARROW,  // int32_t for each element: booleans, bytes, shorts and ints
    COLUMN_WIDE,    // eight bytes for each element: longs, and floats and doubles as doubles
    COLUMN_TEXT,    // uint32_t for each element: where its Text lies in `heap`, in units of four bytes
    COLUMN_GENERAL, // anything else: sparse, mixed, multi-valued, or with ids or meta-properties
} ColumnForm;

// One value in the general form.
typedef struct Cell {
    Value value;
    Value id;         // a vertex property's id if its file gave one, or VALUE_ABSENT
    const List *meta; // laid out as a map with string keys; may be NULL
} Cell;

typedef struct Column {
    ColumnForm form;
    ValueType type;          // of every value; not used by the general form
    const uint64_t *present; // a bit for each element, or NULL if all have a value; not used by the general form
    union {                  // zero for an element without a value
        const int32_t *narrow;
        const uint64_t *wide;
        const uint32_t *offsets;
    };
    const char *heap;
    // Set when equal strings share one offset, which then serves as their code. See column_find_code().
    const struct Dictionary *dictionary;

    // The general form. Element `slots[i]`, or element i if `slots` is NULL, has the cells from starts[i] to
    // starts[i + 1], in the order they were given.
    const uint32_t *slots; // ascending
    uint32_t slot_count;
    const uint32_t *starts;
    const Cell *cells;

    // A vertex property without a stored id has this one plus its slot, or plus its place in `cells`.
    int64_t first_property_id;
} Column;

typedef struct Cells {
    const Cell *items;
    uint32_t count;
} Cells;

static inline bool column_has(const Column *column, uint32_t slot)
{
    return !column->present || (column->present[slot / 64] >> (slot % 64) & 1);
}

static inline const Text *column_text(const Column *column, uint32_t slot)
{
    return (const Text *)(column->heap + (size_t)column->offsets[slot] * 4);
}

// The value of an element in any form but the general one, or VALUE_ABSENT.
static inline Value column_value(const Column *column, uint32_t slot)
{
    if (!column_has(column, slot)) {
        return value_absent();
    }
    if (column->form == COLUMN_TEXT) {
        return value_string(column_text(column, slot));
    }
    return value_of(column->type,
                    column->form == COLUMN_WIDE ? column->wide[slot] : (uint64_t)(int64_t)column->narrow[slot]);
}

// An element's values, in any form. `spare` holds the cell of a typed form. `column` may be NULL.
Cells column_cells(const Column *column, uint32_t slot, Cell *spare);

// Finds the offset that all strings equal to `text` have in a column with a dictionary.
bool column_find_code(const Column *column, const Text *text, uint32_t *offset);
