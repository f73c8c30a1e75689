// What a reader of one file format provides, and how a file's format is told from its contents.
#pragma once

#include "storage/builder/batch.h"
#include "storage/formats/input.h"

// What a format learns from the start of a file.
typedef struct Opening {
    const void *layout; // the format's own, passed to its other functions
    bool only_edges;    // so the file can wait until all vertices are known
} Opening;

typedef struct Format {
    // The bytes are the file's first few thousand, without leading white space. There is at least one.
    bool (*recognises)(const char *bytes, size_t length);
    // Consumes whatever comes before the first record.
    bool (*open)(Input *input, Arena *arena, Opening *opening, Error *error);
    FindCut *find_cut;
    // Runs on many pieces of a file at once. The piece is valid UTF-8, and may be overwritten.
    bool (*read)(const void *layout, Piece *piece, Batch *batch, Error *error);
    size_t piece_bytes; // some milliseconds of work
    bool merges;        // see Batch
} Format;

extern const Format neptune_format, graphson_format;

// Returns NULL with an error if the format is unknown, or known and not built.
const Format *format_recognise(const Input *input, Error *error);

static inline bool is_white_space(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n';
}
