// Reads and checks the header of a Neptune CSV file: ~id, ~from, ~to, ~label, and name:Type(cardinality)[].
#include "storage/formats/neptune_header.h"

#include "storage/formats/csv.h"
#include "storage/scalar.h"

enum { MOST_COLUMNS = 65536 };

static const char *const system_names[] = {
    [ROLE_ID] = "~id", [ROLE_FROM] = "~from", [ROLE_TO] = "~to", [ROLE_LABEL] = "~label"};

static const struct {
    const char *name;
    ValueType type;
} type_names[] = {
    {"string", VALUE_STRING}, {"bool", VALUE_BOOLEAN}, {"boolean", VALUE_BOOLEAN}, {"byte", VALUE_BYTE},
    {"short", VALUE_SHORT},   {"int", VALUE_INT},      {"long", VALUE_LONG},       {"float", VALUE_FLOAT},
    {"double", VALUE_DOUBLE}, {"date", VALUE_DATE},    {"datetime", VALUE_DATE},
};

static size_t line_length(const char *bytes, size_t length)
{
    const char *end = memchr(bytes, '\n', length);
    return end ? (size_t)(end - bytes) : length;
}

// Where the line first names a system column; or `length`.
static size_t find_system_name(const char *line, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        for (size_t role = 0; line[at] == '~' && role < COUNT_OF(system_names); role++) {
            size_t size = strlen(system_names[role]);
            if (size <= length - at && scalar_is_word(line + at, size, system_names[role])) {
                return at;
            }
        }
    }
    return length;
}

bool neptune_recognises(const char *bytes, size_t length)
{
    length = line_length(bytes, length);
    return find_system_name(bytes, length) < length && !memchr(bytes, '\0', length);
}

static bool is_delimiter(char byte)
{
    return byte == ',' || byte == ';' || byte == '\t' || byte == '|';
}

// A system column's name holds no delimiter, so the nearest one beside it is the file's.
static char find_delimiter(const char *line, size_t length)
{
    size_t name = find_system_name(line, length);
    for (size_t at = name; at < length; at++) {
        if (is_delimiter(line[at])) {
            return line[at];
        }
    }
    while (name > 0 && !is_delimiter(line[name - 1])) {
        name--;
    }
    return name ? line[name - 1] : ',';
}

size_t neptune_find_cut(const void *layout, const char *bytes, size_t length, size_t wanted)
{
    return csv_find_cut(((const NeptuneHeader *)layout)->delimiter, bytes, length, wanted);
}

static bool strip_suffix(CsvField *field, const char *suffix)
{
    size_t size = strlen(suffix);
    if (field->length < size || !scalar_is_word(field->bytes + field->length - size, size, suffix)) {
        return false;
    }
    field->length -= size;
    *field = csv_trim(*field);
    return true;
}

static bool read_type(CsvField type, RowKind kind, Heading *heading, Place place, Error *error)
{
    heading->array = strip_suffix(&type, "[]");
    bool single = strip_suffix(&type, "(single)");
    bool set = !single && strip_suffix(&type, "(set)");
    heading->array = heading->array || strip_suffix(&type, "[]");
    heading->cardinality = single ? CARDINALITY_SINGLE : CARDINALITY_SET;
    Excerpt shown = excerpt_of_text(heading->text);
    if (single && heading->array) {
        return fault_at(error, ERROR_FILE, place, "the column %s cannot be both single and an array", shown.text);
    }
    if (kind == ROW_EDGE && (set || heading->array)) {
        return fault_at(error, ERROR_FILE, place, "the column %s allows several values, but an edge's property has one",
                        shown.text);
    }
    for (size_t at = 0; at < COUNT_OF(type_names); at++) {
        if (scalar_is_word(type.bytes, type.length, type_names[at].name)) {
            heading->type = type_names[at].type;
            return true;
        }
    }
    fault_at(error, ERROR_FILE, place, "the column %s has the unknown type %s", shown.text,
             excerpt_of_bytes(type.bytes, type.length).text);
    return error_hint(error, "the types are Bool, Byte, Short, Int, Long, Float, Double, String, Date and Datetime, "
                             "followed by (single), (set) or []; write a colon in a name as \\:");
}

// The position of the last colon that is not escaped; or the field's length.
static size_t find_type_colon(CsvField field)
{
    for (size_t at = field.length; at-- > 0;) {
        if (field.bytes[at] == ':' && (at == 0 || field.bytes[at - 1] != '\\')) {
            return at;
        }
    }
    return field.length;
}

static const Text *unescape_key(CsvField name, Arena *arena)
{
    size_t kept = 0;
    for (size_t at = 0; at < name.length; at++) {
        at += name.bytes[at] == '\\' && at + 1 < name.length && name.bytes[at + 1] == ':';
        name.bytes[kept++] = name.bytes[at];
    }
    return text_new(arena, name.bytes, kept);
}

static bool read_property(CsvField field, RowKind kind, Arena *arena, Heading *heading, Place place, Error *error)
{
    if (field.bytes[0] == '~') {
        fault_at(error, ERROR_FILE, place, "%s is not a system column", excerpt_of_text(heading->text).text);
        return error_hint(error, "those are ~id, ~label, ~from and ~to, without a type");
    }
    size_t colon = find_type_colon(field);
    heading->key = unescape_key(csv_trim((CsvField){field.bytes, colon}), arena);
    if (!heading->key->length) {
        return fault_at(error, ERROR_FILE, place, "the column %s has no name", excerpt_of_text(heading->text).text);
    }
    heading->type = VALUE_STRING;
    heading->cardinality = CARDINALITY_SET;
    return colon == field.length || read_type(csv_trim((CsvField){field.bytes + colon + 1, field.length - colon - 1}),
                                              kind, heading, place, error);
}

static ColumnRole role_of(CsvField field)
{
    for (ColumnRole role = 0; role < COUNT_OF(system_names); role++) {
        if (scalar_is_word(field.bytes, field.length, system_names[role])) {
            return role;
        }
    }
    return field.length ? ROLE_PROPERTY : ROLE_UNNAMED;
}

static bool check_system_columns(NeptuneHeader *header, Place place, Error *error)
{
    size_t counts[ROLE_UNNAMED + 1] = {0};
    header->label_position = header->count;
    for (size_t at = 0; at < header->count; at++) {
        counts[header->headings[at].role]++;
        header->label_position = header->headings[at].role == ROLE_LABEL ? at : header->label_position;
    }
    header->kind = counts[ROLE_FROM] || counts[ROLE_TO] ? ROW_EDGE : ROW_VERTEX;
    for (ColumnRole role = 0; role < COUNT_OF(system_names); role++) {
        bool required = role == ROLE_ID || (role != ROLE_LABEL && header->kind == ROW_EDGE);
        if (counts[role] > 1 || (required && !counts[role])) {
            fault_at(error, ERROR_FILE, place, "the header %s the column %s", counts[role] ? "repeats" : "lacks",
                     system_names[role]);
            return error_hint(error, "vertices need ~id, and edges ~id, ~from and ~to, each without a type");
        }
    }
    return true;
}

static bool check_distinct_keys(const NeptuneHeader *header, Place place, Error *error)
{
    Names keys = {0};
    const Text *repeated = NULL;
    for (size_t at = 0; at < header->count && !repeated; at++) {
        const Text *key = header->headings[at].key;
        uint32_t known = keys.count;
        repeated = key && names_add(&keys, key->bytes, key->length) < known ? key : NULL;
    }
    names_release(&keys);
    return !repeated ||
           fault_at(error, ERROR_FILE, place, "the header repeats the property %s", excerpt_of_text(repeated).text);
}

static bool read_headings(NeptuneHeader *header, const CsvField *fields, Arena *arena, Place place, Error *error)
{
    header->headings = arena_zeroed(arena, header->count, sizeof *header->headings);
    header->padded = header->count > 1 && !fields[1].quoted && fields[1].length && fields[1].bytes[0] == ' ';
    for (size_t at = 0; at < header->count; at++) {
        CsvField field = csv_trim(fields[at]);
        if (memchr(field.bytes, '\r', field.length)) {
            return fault_at(error, ERROR_FILE, place, "the header has a stray carriage return");
        }
        header->headings[at] = (Heading){text_new(arena, field.bytes, field.length), role_of(field)};
    }
    if (!check_system_columns(header, place, error)) {
        return false;
    }
    for (size_t at = 0; at < header->count; at++) {
        Heading *heading = &header->headings[at];
        if (heading->role == ROLE_PROPERTY &&
            !read_property(csv_trim(fields[at]), header->kind, arena, heading, place, error)) {
            return false;
        }
    }
    return check_distinct_keys(header, place, error);
}

static bool read_header(NeptuneHeader *header, Piece *piece, Arena *arena, Error *error)
{
    size_t capacity = piece->text.length < MOST_COLUMNS ? piece->text.length + 1 : MOST_COLUMNS;
    CsvField *fields = memory_zeroed(capacity, sizeof *fields);
    CsvReader reader = csv_reader(piece, header->delimiter);
    bool read = csv_read_record(&reader, fields, capacity, &header->count, error);
    if (read && header->count > capacity) {
        read = fault_at(error, ERROR_LIMIT, piece->place, "the header has more than %d columns", MOST_COLUMNS);
    }
    read = read && read_headings(header, fields, arena, piece->place, error);
    memory_free(fields);
    return read;
}

bool neptune_open(Input *input, Arena *arena, Opening *opening, Error *error)
{
    size_t line_start = 0;
    for (size_t at = 0; is_white_space(input->pending.bytes[at]); at++) {
        line_start = input->pending.bytes[at] == '\n' ? at + 1 : line_start;
    }
    input_skip(input, line_start);
    NeptuneHeader *header = arena_zeroed(arena, 1, sizeof *header);
    header->delimiter = find_delimiter(input->pending.bytes, line_length(input->pending.bytes, input->pending.length));
    Piece piece = {0};
    bool opened = input_next(input, neptune_find_cut, header, 1, &piece, error) &&
                  piece_check_encoding(&piece, error) && read_header(header, &piece, arena, error);
    buffer_release(&piece.text);
    *opening = (Opening){header, header->kind == ROW_EDGE};
    return opened;
}
