// Tells a file's format from its first bytes, whatever its name.
#include "storage/formats/format.h"

static const Format *const formats[] = {&graphson_format, &neptune_format};

typedef struct Signature {
    const char *bytes;
    bool anywhere; // in the first line, and not only at its start
    const char *name;
    const char *hint;
} Signature;

static const Signature unbuilt[] = {
    {"<", false, "GraphML", "write the graph as GraphSON 3 or as Neptune CSV"},
    {"\x1F\x8B", false, "a file compressed with gzip", "unpack it with gunzip, or load it through a pipe"},
    {"\x28\xB5\x2F\xFD", false, "a file compressed with zstd", "unpack it with unzstd, or load it through a pipe"},
    {"PK\x03\x04", false, "a zip archive or a workbook", "unpack it, or save it as CSV"},
    {"gio", false, "Gryo", "write the graph as GraphSON 3"},
    {":ID", true, "Neo4j's import CSV", "name the columns ~id and ~label"},
    {":START_ID", true, "Neo4j's import CSV", "name the columns ~id, ~from, ~to and ~label"},
};

static bool has_signature(const Signature *signature, const char *line, size_t length)
{
    const char *found = memmem(line, length, signature->bytes, strlen(signature->bytes));
    return found && (signature->anywhere || found == line);
}

static void report_unknown(Place place, const char *bytes, size_t length, Error *error)
{
    const char *line_end = memchr(bytes, '\n', length);
    length = line_end ? (size_t)(line_end - bytes) : length;
    for (size_t at = 0; at < COUNT_OF(unbuilt); at++) {
        if (has_signature(&unbuilt[at], bytes, length)) {
            fault_at(error, ERROR_UNSUPPORTED, place, "reading %s is not supported yet", unbuilt[at].name);
            error_hint(error, "%s", unbuilt[at].hint);
            return;
        }
    }
    if (memchr(bytes, '\0', length)) {
        fault_at(error, ERROR_FILE, place, "unknown format: the file is binary, or UTF-16 without a byte-order mark");
    } else {
        fault_at(error, ERROR_FILE, place, "unknown format: the file starts with %s",
                 excerpt_of_bytes(bytes, length).text);
    }
    error_hint(error, "Neptune CSV starts with a header that has ~id, and GraphSON with {; both are text in UTF-8");
}

const Format *format_recognise(const Input *input, Error *error)
{
    const char *bytes = input->pending.bytes;
    size_t length = input->pending.length;
    size_t start = 0;
    while (start < length && is_white_space(bytes[start])) {
        start++;
    }
    if (start == length) {
        fault_at(error, ERROR_FILE, (Place){input->source.path}, "the file %s",
                 input->ended ? "is empty" : "starts with thousands of blanks");
        return NULL;
    }
    for (size_t at = 0; at < COUNT_OF(formats); at++) {
        if (formats[at]->recognises(bytes + start, length - start)) {
            return formats[at];
        }
    }
    report_unknown((Place){input->source.path, 1 + count_lines(bytes, start)}, bytes + start, length - start, error);
    return NULL;
}
