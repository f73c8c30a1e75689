// Reads a GraphSON adjacency list: one vertex after another, bare or wrapped in {"vertices": [...]}.
#include "storage/formats/format.h"
#include "storage/formats/graphson_vertex.h"

typedef struct GraphsonLayout {
    bool wrapped;
} GraphsonLayout;

typedef struct Scan {
    const char *bytes;
    size_t length, at;
    Place place;
} Scan;

static void advance(Scan *scan, size_t count)
{
    scan->place.line += count_lines(scan->bytes + scan->at, count);
    scan->at += count;
}

// Skips white space, and says whether anything follows.
static bool has_more(Scan *scan)
{
    while (scan->at < scan->length && is_white_space(scan->bytes[scan->at])) {
        advance(scan, 1);
    }
    return scan->at < scan->length;
}

static bool accept(Scan *scan, const char *token)
{
    size_t size = strlen(token);
    if (!has_more(scan) || size > scan->length - scan->at || memcmp(scan->bytes + scan->at, token, size) != 0) {
        return false;
    }
    scan->at += size;
    return true;
}

static bool report_unexpected(Scan *scan, const char *expected, Error *error)
{
    if (!has_more(scan)) {
        fault_at(error, ERROR_FILE, scan->place, "expected %s, but the file ends", expected);
        return error_hint(error, "the file may be cut short");
    }
    return fault_at(error, ERROR_FILE, scan->place, "expected %s, but found %s", expected,
                    excerpt_of_bytes(scan->bytes + scan->at, scan->length - scan->at).text);
}

static bool graphson_recognises(const char *bytes, size_t length)
{
    return length && bytes[0] == '{';
}

static bool graphson_open(Input *input, Arena *arena, Opening *opening, Error *error)
{
    Scan scan = {input->pending.bytes, input->pending.length, 0, {input->source.path, input->line}};
    GraphsonLayout *layout = arena_zeroed(arena, 1, sizeof *layout);
    *opening = (Opening){layout};
    layout->wrapped = accept(&scan, "{") && accept(&scan, "\"vertices\"") && accept(&scan, ":");
    if (!layout->wrapped) {
        return true;
    }
    if (!accept(&scan, "[")) {
        return report_unexpected(&scan, "an array of vertices", error);
    }
    input_skip(input, scan.at);
    return true;
}

static bool read_vertex(Scan *scan, JsonParser *parser, Batch *batch, Error *error)
{
    if (!has_more(scan) || scan->bytes[scan->at] != '{') {
        return report_unexpected(scan, "a vertex", error);
    }
    size_t used = 0;
    json_object *vertex =
        json_parse_object(parser, scan->bytes + scan->at, scan->length - scan->at, scan->place, &used, error);
    if (!vertex) {
        return false;
    }
    Decoder decoder = {.place = scan->place, .error = error};
    bool added = graphson_add_vertex(&decoder, vertex, batch);
    arena_release(&decoder.arena);
    json_object_put(vertex);
    advance(scan, used);
    return added;
}

static bool read_bare(Scan *scan, JsonParser *parser, Batch *batch, Error *error)
{
    bool read = true;
    while (read && has_more(scan)) {
        read = read_vertex(scan, parser, batch, error);
    }
    return read;
}

static bool read_wrapper_end(Scan *scan, Error *error)
{
    if (!accept(scan, "]")) {
        return report_unexpected(scan, "',' or ']'", error);
    }
    if (accept(scan, ",")) {
        if (!accept(scan, "\"")) {
            return report_unexpected(scan, "a name after the comma", error);
        }
        return fault_at(error, ERROR_UNSUPPORTED, scan->place,
                        "reading GraphSON with members beside \"vertices\" is not supported yet");
    }
    if (!accept(scan, "}")) {
        return report_unexpected(scan, "'}'", error);
    }
    return !has_more(scan) || report_unexpected(scan, "the end of the file", error);
}

static bool read_wrapped(Scan *scan, const Piece *piece, JsonParser *parser, Batch *batch, Error *error)
{
    bool has_vertex = piece->first ? has_more(scan) && scan->bytes[scan->at] != ']' : accept(scan, ",");
    for (; has_vertex; has_vertex = accept(scan, ",")) {
        if (!read_vertex(scan, parser, batch, error)) {
            return false;
        }
    }
    return (!piece->last && !has_more(scan)) || read_wrapper_end(scan, error);
}

static bool graphson_read(const void *layout, Piece *piece, Batch *batch, Error *error)
{
    Scan scan = {piece->text.bytes, piece->text.length, 0, piece->place};
    JsonParser parser = {0};
    bool read = ((const GraphsonLayout *)layout)->wrapped ? read_wrapped(&scan, piece, &parser, batch, error)
                                                          : read_bare(&scan, &parser, batch, error);
    json_parser_release(&parser);
    return read;
}

const Format graphson_format = {.recognises = graphson_recognises,
                                .open = graphson_open,
                                .find_cut = json_find_cut,
                                .read = graphson_read,
                                .piece_bytes = 256 << 10};
