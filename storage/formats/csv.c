// The syntax of CSV. A quote opens a field only at its start, after optional spaces; elsewhere it is a plain
// character. Finding a cut and reading a record must agree on that.
#include "storage/formats/csv.h"

#include <endian.h>

static bool opens_field(char delimiter, const char *start, const char *quote)
{
    while (quote > start && quote[-1] == ' ') {
        quote--;
    }
    return quote == start || quote[-1] == delimiter || quote[-1] == '\n';
}

// `next` follows an opening quote. Returns NULL if the field does not end.
static const char *find_closing_quote(const char *next, const char *end)
{
    const char *quote = memchr(next, '"', (size_t)(end - next));
    while (quote && quote + 1 < end && quote[1] == '"') {
        quote = memchr(quote + 2, '"', (size_t)(end - quote - 2));
    }
    return quote;
}

size_t csv_find_cut(char delimiter, const char *bytes, size_t length, size_t wanted)
{
    const char *end = bytes + length;
    const char *next = bytes;
    const char *line_end = memchr(bytes + wanted - 1, '\n', length - (wanted - 1));
    while (line_end) {
        const char *quote = memchr(next, '"', (size_t)(line_end - next));
        if (!quote) {
            return (size_t)(line_end + 1 - bytes);
        }
        if (opens_field(delimiter, bytes, quote)) {
            quote = find_closing_quote(quote + 1, end);
        }
        if (!quote) {
            break;
        }
        next = quote + 1;
        if (next > line_end) {
            line_end = memchr(next, '\n', (size_t)(end - next));
        }
    }
    return 0;
}

CsvReader csv_reader(Piece *piece, char delimiter)
{
    return (CsvReader){delimiter, piece->text.bytes, piece->text.bytes + piece->text.length, piece->place.line,
                       piece->place};
}

// The lowest bit that is set marks the first byte of the word that equals `byte`.
static uint64_t mark_equal(uint64_t word, char byte)
{
    const uint64_t ones = UINT64_C(0x0101010101010101);
    uint64_t difference = word ^ (ones * (unsigned char)byte);
    return (difference - ones) & ~difference & (ones << 7);
}

// Eight bytes at a time. The piece's padding ends the search.
static char *find_field_end(char *next, char delimiter)
{
    for (;; next += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, next, sizeof word);
        word = le64toh(word);
        uint64_t marks = mark_equal(word, delimiter) | mark_equal(word, '\n');
        if (marks) {
            return next + __builtin_ctzll(marks) / 8;
        }
    }
}

// A line break becomes LF, so that a file gives the same values after a change of its line ends.
static void unescape(CsvReader *reader, CsvField *field)
{
    size_t kept = 0;
    for (size_t at = 0; at < field->length; at++) {
        char byte = field->bytes[at];
        if (byte != '\r' || field->bytes[at + 1] != '\n') {
            field->bytes[kept++] = byte;
        }
        at += byte == '"';
        reader->next_line += byte == '\n';
    }
    field->length = kept;
}

static bool read_quoted(CsvReader *reader, char *quote, CsvField *field, Error *error)
{
    Place place = {reader->place.path, reader->next_line};
    const char *closing = find_closing_quote(quote + 1, reader->end);
    if (!closing) {
        fault_at(error, ERROR_FILE, place, "a quoted field is never closed");
        return error_hint(error, "a quote may be missing, or the file cut short");
    }
    *field = (CsvField){quote + 1, (size_t)(closing - quote - 1), true};
    char *next = field->bytes + field->length + 1;
    if (memchr(field->bytes, '"', field->length) || memchr(field->bytes, '\n', field->length)) {
        unescape(reader, field);
    }
    while (*next != reader->delimiter && (csv_is_blank(*next) || *next == '\r')) {
        next++;
    }
    reader->next = next;
    if (*next != reader->delimiter && *next != '\n') {
        fault_at(error, ERROR_FILE, place, "the quoted field %s goes on after its closing quote",
                 excerpt_of_bytes(field->bytes, field->length).text);
        return error_hint(error, "write a quote inside a field as two quotes");
    }
    return true;
}

// Leaves the reader on the delimiter or line end that follows.
static bool read_field(CsvReader *reader, CsvField *field, Error *error)
{
    char *start = reader->next;
    char *first = start;
    while (*first == ' ') {
        first++;
    }
    if (*first == '"') {
        return read_quoted(reader, first, field, error);
    }
    char *end = reader->next = find_field_end(first, reader->delimiter);
    while (*reader->next == '\n' && end > start && end[-1] == '\r') {
        end--;
    }
    *field = (CsvField){start, (size_t)(end - start), false};
    return true;
}

bool csv_read_record(CsvReader *reader, CsvField *fields, size_t capacity, size_t *count, Error *error)
{
    reader->place.line = reader->next_line;
    size_t found = 0;
    do {
        CsvField surplus;
        if (!read_field(reader, found < capacity ? &fields[found] : &surplus, error)) {
            return false;
        }
        found++;
    } while (*reader->next++ != '\n');
    reader->next_line++;
    *count = found;
    return true;
}
