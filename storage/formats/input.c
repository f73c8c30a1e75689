// Streams a source through a small buffer. Files are read rather than mapped, since mapped pages count as resident
// memory and a mapped file that shrinks kills the process.
#include "storage/formats/input.h"

#include "conf/encoding.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utf8proc.h>

// What is read beyond the wanted size, in the hope that a record ends there.
enum { LOOKAHEAD = 8 << 10 };

static bool report_errno(const Input *input, const char *action, Error *error)
{
    char room[128];
    return fault_at(error, ERROR_FILE, (Place){input->source.path}, "cannot %s it: %s", action,
                    strerror_r(errno, room, sizeof room));
}

static bool open_descriptor(Input *input, Error *error)
{
    struct stat status;
    input->descriptor = open(input->source.path, O_RDONLY | O_CLOEXEC);
    if (input->descriptor < 0 || fstat(input->descriptor, &status) != 0) {
        return report_errno(input, "open", error);
    }
    input->seekable = S_ISREG(status.st_mode);
    input->size = (uint64_t)status.st_size;
    return true;
}

static ssize_t read_some(const Input *input, char *room, size_t size)
{
    if (input->source.bytes) {
        size_t left = input->source.size - input->offset;
        size_t count = left < size ? left : size;
        memcpy(room, input->source.bytes + input->offset, count);
        return (ssize_t)count;
    }
    return input->seekable ? pread(input->descriptor, room, size, (off_t)input->offset)
                           : read(input->descriptor, room, size);
}

static void replace_returns(Buffer *text, size_t start)
{
    for (size_t at = start; at < text->length; at++) {
        text->bytes[at] = text->bytes[at] == '\r' ? '\n' : text->bytes[at];
    }
}

// The first line decides.
static bool ends_lines_with_returns(const Buffer *text)
{
    for (size_t at = 0; at + 1 < text->length && text->bytes[at] != '\n'; at++) {
        if (text->bytes[at] == '\r' && text->bytes[at + 1] != '\r' && text->bytes[at + 1] != '\n') {
            return true;
        }
    }
    return false;
}

// Reads until `pending` holds `size` bytes or the input ends.
static bool fill(Input *input, size_t size, Error *error)
{
    size_t start = input->pending.length;
    while (!input->ended && input->pending.length < size) {
        if (!input->source.bytes && input->descriptor < 0 && !open_descriptor(input, error)) {
            return false;
        }
        size_t missing = size - input->pending.length;
        ssize_t count = read_some(input, buffer_reserve(&input->pending, missing + PIECE_PADDING), missing);
        if (count < 0 && errno != EINTR) {
            return report_errno(input, "read", error);
        }
        if (count >= 0) {
            input->ended = count == 0;
            input->offset += (uint64_t)count;
            input->pending.length += (size_t)count;
        }
    }
    if (input->returns_end_lines) {
        replace_returns(&input->pending, start);
    }
    return true;
}

static bool convert_utf16(Input *input, Error *error)
{
    Place place = {input->source.path};
    while (!input->ended) {
        if (input->pending.length > LARGEST_RECORD) {
            fault_at(error, ERROR_LIMIT, place, "a file in UTF-16 may have at most %d MiB", LARGEST_RECORD >> 20);
            return error_hint(error, "convert it: iconv -f UTF-16 -t UTF-8");
        }
        if (!fill(input, input->pending.length + input->pending.length / 4, error)) {
            return false;
        }
    }
    return encoding_convert_utf16(&input->pending) ||
           fault_at(error, ERROR_FILE, place, "the file is marked as UTF-16, but is malformed or cut short");
}

bool input_open(Input *input, Source source, Error *error)
{
    *input = (Input){.source = source, .descriptor = -1, .seekable = true, .size = source.size, .line = 1};
    if (!fill(input, LOOKAHEAD, error)) {
        return false;
    }
    if (encoding_is_utf16(&input->pending) && !convert_utf16(input, error)) {
        return false;
    }
    input_skip(input, encoding_mark_length(input->pending.bytes, input->pending.length));
    input->returns_end_lines = ends_lines_with_returns(&input->pending);
    if (input->returns_end_lines) {
        replace_returns(&input->pending, 0);
    }
    return true;
}

static void close_descriptor(Input *input)
{
    if (input->descriptor >= 0) {
        (void)close(input->descriptor);
        input->descriptor = -1;
    }
}

void input_suspend(Input *input)
{
    if (input->seekable) {
        close_descriptor(input);
    }
}

void input_close(Input *input)
{
    close_descriptor(input);
    buffer_release(&input->pending);
}

uint64_t count_lines(const char *bytes, size_t length)
{
    // Counting in bytes, a block at a time, lets the compiler use whole vectors.
    enum { BLOCK = 240 };
    uint64_t count = 0;
    for (size_t start = 0; start < length; start += BLOCK) {
        size_t size = length - start < BLOCK ? length - start : BLOCK;
        uint8_t in_block = 0;
        for (size_t at = 0; at < size; at++) {
            in_block += bytes[start + at] == '\n';
        }
        count += in_block;
    }
    return count;
}

void input_skip(Input *input, size_t count)
{
    if (count) {
        input->line += count_lines(input->pending.bytes, count);
        input->pending.length -= count;
        memmove(input->pending.bytes, input->pending.bytes + count, input->pending.length);
    }
}

// The piece takes the buffer that holds its bytes, so only what follows them is copied.
static void hand_over(Input *input, size_t size, Piece *piece)
{
    Buffer rest = piece->text;
    rest.length = 0;
    if (size < input->pending.length) {
        buffer_append(&rest, input->pending.bytes + size, input->pending.length - size);
    }
    piece->text = input->pending;
    piece->text.length = size;
    memset(buffer_reserve(&piece->text, PIECE_PADDING), '\n', PIECE_PADDING);
    piece->place = (Place){input->source.path, input->line};
    piece->first = !input->started;
    input->started = true;
    input->pending = rest;
    input->line += count_lines(piece->text.bytes, size);
}

static bool report_long_record(const Input *input, FindCut *find_cut, const void *layout, Error *error)
{
    const Buffer *pending = &input->pending;
    size_t start = 0;
    for (size_t size = 1; size; start += size) {
        size = find_cut(layout, pending->bytes + start, pending->length - start, 1);
    }
    start += start < pending->length && pending->bytes[start] == '\n';
    fault_at(error, ERROR_LIMIT, (Place){input->source.path, input->line + count_lines(pending->bytes, start)},
             "a record is longer than %d MiB", LARGEST_RECORD >> 20);
    return error_hint(error, "a quote or bracket may be left open");
}

bool input_next(Input *input, FindCut *find_cut, const void *layout, size_t wanted, Piece *piece, Error *error)
{
    for (size_t lookahead = LOOKAHEAD; lookahead <= LARGEST_RECORD; lookahead *= 2) {
        if (!fill(input, wanted + lookahead, error)) {
            return false;
        }
        size_t length = input->pending.length;
        size_t cut = length > wanted ? find_cut(layout, input->pending.bytes, length, wanted) : 0;
        if (cut || input->ended) {
            piece->last = !cut;
            hand_over(input, cut ? cut : length, piece);
            return true;
        }
    }
    return report_long_record(input, find_cut, layout, error);
}

bool piece_check_encoding(const Piece *piece, Error *error)
{
    const uint8_t *bytes = (const uint8_t *)piece->text.bytes;
    size_t length = piece->text.length;
    for (size_t at = 0; at < length;) {
        uint64_t word = 0;
        memcpy(&word, bytes + at, sizeof word);
        if (!(word & UINT64_C(0x8080808080808080))) {
            at += sizeof word;
            continue;
        }
        utf8proc_int32_t code = 0;
        utf8proc_ssize_t used = utf8proc_iterate(bytes + at, (utf8proc_ssize_t)(length - at), &code);
        if (used <= 0) {
            Place place = {piece->place.path, piece->place.line + count_lines(piece->text.bytes, at)};
            fault_at(error, ERROR_FILE, place, "the byte 0x%02X is not valid UTF-8", bytes[at]);
            return error_hint(error, "save the file as UTF-8, or convert it: iconv -f WINDOWS-1252 -t UTF-8");
        }
        at += (size_t)used;
    }
    return true;
}
