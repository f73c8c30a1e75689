// Reads a file, a pipe or bytes in memory from start to end, in pieces of whole records.
#pragma once

#include "storage/fault.h"
#include "storage/load.h"

// A record is a row of a table or a vertex of GraphSON. The bound keeps an unclosed quote from filling the memory.
enum { LARGEST_RECORD = 256 << 20 };

// A piece is followed by this many line ends, so that a scan may read whole words and need not test for the end.
enum { PIECE_PADDING = 8 };

typedef struct Input {
    Source source;
    int descriptor; // -1 for bytes in memory, and while suspended
    bool seekable;
    uint64_t size; // if seekable
    uint64_t offset;
    bool returns_end_lines; // as on the old Mac OS; they are read as line feeds
    bool started;           // a piece has been taken
    bool ended;             // nothing is left beyond `pending`
    Buffer pending;         // read, but not yet part of a piece
    uint64_t line;          // on which `pending` starts
} Input;

// Zero it before the first use. The next piece reuses its memory; release `text` after the last.
typedef struct Piece {
    Buffer text;
    Place place; // of the first byte
    bool first, last;
} Piece;

// Returns the first place at or after `wanted` where a record ends, or zero if none does.
typedef size_t FindCut(const void *layout, const char *bytes, size_t length, size_t wanted);

// Leaves the first bytes in `pending`, as UTF-8 without a byte-order mark. Call input_close() even after a failure.
bool input_open(Input *input, Source source, Error *error);
// Gives up the descriptor until the next read, as a folder may hold more files than a process can have open.
void input_suspend(Input *input);
void input_close(Input *input);

// Drops bytes from the start of `pending`.
void input_skip(Input *input, size_t count);

// Takes records until they amount to `wanted` bytes. The last piece holds whatever is left, which may be nothing.
bool input_next(Input *input, FindCut *find_cut, const void *layout, size_t wanted, Piece *piece, Error *error);

bool piece_check_encoding(const Piece *piece, Error *error);

uint64_t count_lines(const char *bytes, size_t length);
