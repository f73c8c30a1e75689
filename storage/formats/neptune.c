// Reads the rows of Amazon Neptune's CSV format for Gremlin.
#include "storage/formats/csv.h"
#include "storage/formats/neptune_header.h"
#include "storage/scalar.h"

// Dates are parsed into an arena and then copied by the batch, so the arena is emptied now and then.
enum { SCRATCH_BYTES = 64 << 10 };

typedef struct Rows {
    const NeptuneHeader *header;
    Batch *batch;
    CsvReader reader;
    CsvField *fields;
    Field *keys; // by column
    Arena scratch;
    Error *error;
} Rows;

static CsvField trim_unless_quoted(CsvField field)
{
    return field.quoted ? field : csv_trim(field);
}

static const char *spelling_hint(ValueType type)
{
    if (type == VALUE_BOOLEAN) {
        return "write true or false";
    }
    if (type == VALUE_DATE) {
        return "write it as in 2024-03-09, 2024-03-09T17:05 or 2024-03-09T17:05:30Z";
    }
    return type_is_real(type) ? "write it as in 1234.5, 1.2345e3, NaN or -Infinity"
                              : "write digits only, with an optional sign";
}

static bool add_scalar(Rows *rows, size_t column, CsvField field)
{
    const Heading *heading = &rows->header->headings[column];
    Value value;
    ScalarStatus status = scalar_read(heading->type, field.bytes, field.length, &rows->scratch, &value);
    if (status == SCALAR_READ) {
        batch_add(rows->batch, rows->keys[column], value);
        return true;
    }
    bool malformed = status == SCALAR_MALFORMED;
    fault_at(rows->error, ERROR_FILE, rows->reader.place, "%s is %s for the column %s",
             excerpt_of_bytes(field.bytes, field.length).text, malformed ? "not a valid value" : "out of range",
             excerpt_of_text(heading->text).text);
    return error_hint(rows->error, "%s", malformed ? spelling_hint(heading->type) : "give the column a wider type");
}

static bool add_value(Rows *rows, size_t column, CsvField field)
{
    if (rows->header->headings[column].type != VALUE_STRING) {
        return add_scalar(rows, column, csv_trim(field));
    }
    batch_add_string(rows->batch, rows->keys[column], field.bytes, field.length);
    return true;
}

static bool add_array(Rows *rows, size_t column, CsvField field)
{
    char *bytes = field.bytes;
    size_t length = field.length;
    // Separators at the end add no empty items.
    while (length && bytes[length - 1] == ';' && (length == 1 || bytes[length - 2] != '\\')) {
        length--;
    }
    if (field.length && !length) {
        return true;
    }
    for (size_t at = 0; at <= length; at++) {
        CsvField item = {bytes + at};
        for (; at < length && bytes[at] != ';'; at++) {
            at += bytes[at] == '\\' && at + 1 < length && bytes[at + 1] == ';';
            item.bytes[item.length++] = bytes[at];
        }
        if (!add_value(rows, column, item)) {
            return false;
        }
    }
    return true;
}

static bool add_property(Rows *rows, size_t column, CsvField field)
{
    const Heading *heading = &rows->header->headings[column];
    if (heading->type != VALUE_STRING) {
        field = csv_trim(field);
        field.quoted = false; // only a string can be empty
    } else if (rows->header->padded) {
        field = trim_unless_quoted(field);
    }
    if (!field.quoted && !csv_trim(field).length) {
        return true;
    }
    return heading->array ? add_array(rows, column, field) : add_value(rows, column, field);
}

static bool add_id(Rows *rows, const Heading *heading, CsvField field)
{
    field = trim_unless_quoted(field);
    if (!field.length && !field.quoted) {
        return fault_at(rows->error, ERROR_FILE, rows->reader.place, "the column %s is empty",
                        excerpt_of_text(heading->text).text);
    }
    batch_add_string(rows->batch, (Field)heading->role, field.bytes, field.length);
    return true;
}

static bool add_field(Rows *rows, size_t column)
{
    const Heading *heading = &rows->header->headings[column];
    CsvField field = rows->fields[column];
    switch (heading->role) {
    case ROLE_PROPERTY:
        return add_property(rows, column, field);
    case ROLE_LABEL:
        return true;
    case ROLE_UNNAMED:
        return !csv_trim(field).length ||
               fault_at(rows->error, ERROR_FILE, rows->reader.place, "%s stands in column %zu, which has no heading",
                        excerpt_of_bytes(field.bytes, field.length).text, column + 1);
    default:
        return add_id(rows, heading, field);
    }
}

static bool begin_row(Rows *rows)
{
    const NeptuneHeader *header = rows->header;
    CsvField label = {0};
    if (header->label_position < header->count) {
        label = trim_unless_quoted(rows->fields[header->label_position]);
    }
    if (header->kind == ROW_VERTEX && label.length && memchr(label.bytes, ';', label.length)) {
        fault_at(rows->error, ERROR_UNSUPPORTED, rows->reader.place,
                 "a vertex with several labels, %s, is not supported yet",
                 excerpt_of_bytes(label.bytes, label.length).text);
        return error_hint(rows->error, "keep one as the label, and put the others in a column of type String[]");
    }
    return batch_begin_row(rows->batch, header->kind, label.bytes, label.length, rows->reader.place.line, rows->error);
}

// An empty line, or a spreadsheet's empty row.
static bool is_empty_row(const Rows *rows, size_t count)
{
    for (size_t column = 0; column < count; column++) {
        if (column == rows->header->count || rows->fields[column].quoted || csv_trim(rows->fields[column]).length) {
            return false;
        }
    }
    return true;
}

static bool read_row(Rows *rows)
{
    size_t expected = rows->header->count;
    size_t count = 0;
    if (!csv_read_record(&rows->reader, rows->fields, expected, &count, rows->error)) {
        return false;
    }
    if (is_empty_row(rows, count)) {
        return true;
    }
    if (count != expected) {
        fault_at(rows->error, ERROR_FILE, rows->reader.place, "the row has %zu field%s, but the header has %zu", count,
                 count == 1 ? "" : "s", expected);
        return error_hint(rows->error, "%s",
                          count > expected ? "put a field that holds the delimiter in double quotes"
                                           : "an empty field still needs its delimiter; or the file is cut short");
    }
    bool added = begin_row(rows);
    for (size_t column = 0; added && column < count; column++) {
        added = add_field(rows, column);
    }
    return added;
}

static bool neptune_read(const void *layout, Piece *piece, Batch *batch, Error *error)
{
    const NeptuneHeader *header = layout;
    Rows rows = {.header = header,
                 .batch = batch,
                 .reader = csv_reader(piece, header->delimiter),
                 .fields = memory_zeroed(header->count, sizeof(CsvField)),
                 .keys = memory_zeroed(header->count, sizeof(Field)),
                 .error = error};
    for (size_t column = 0; column < header->count; column++) {
        const Heading *heading = &header->headings[column];
        if (heading->role == ROLE_PROPERTY) {
            rows.keys[column] = batch_key(batch, heading->key->bytes, heading->key->length, heading->cardinality);
        }
    }
    bool read = true;
    while (read && csv_has_record(&rows.reader)) {
        read = read_row(&rows);
        if (rows.scratch.reserved > SCRATCH_BYTES) {
            arena_release(&rows.scratch);
        }
    }
    arena_release(&rows.scratch);
    memory_free(rows.keys);
    memory_free(rows.fields);
    return read;
}

const Format neptune_format = {.recognises = neptune_recognises,
                               .open = neptune_open,
                               .find_cut = neptune_find_cut,
                               .read = neptune_read,
                               .piece_bytes = 2 << 20,
                               .merges = true};
