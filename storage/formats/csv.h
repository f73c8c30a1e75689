// Splits delimited text into records and fields, as RFC 4180 describes it.
#pragma once

#include "storage/formats/input.h"

typedef struct CsvField {
    char *bytes; // in the piece, without quotes and escapes
    size_t length;
    bool quoted;
} CsvField;

typedef struct CsvReader {
    char delimiter;
    char *next, *end;
    uint64_t next_line;
    Place place; // of the record just read
} CsvReader;

// See FindCut.
size_t csv_find_cut(char delimiter, const char *bytes, size_t length, size_t wanted);

CsvReader csv_reader(Piece *piece, char delimiter);

static inline bool csv_has_record(const CsvReader *reader)
{
    return reader->next < reader->end;
}

// Sets `count` to the number of fields, and stores the first `capacity` of them.
bool csv_read_record(CsvReader *reader, CsvField *fields, size_t capacity, size_t *count, Error *error);

static inline bool csv_is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

// Without the blanks around it, even inside quotes.
static inline CsvField csv_trim(CsvField field)
{
    while (field.length && csv_is_blank(field.bytes[0])) {
        field.bytes++;
        field.length--;
    }
    while (field.length && csv_is_blank(field.bytes[field.length - 1])) {
        field.length--;
    }
    return field;
}
