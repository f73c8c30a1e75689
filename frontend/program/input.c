// Feeds a splitter from a descriptor: one read for a statement that arrives in one piece, and no copy.
#include "frontend/program/input.h"

#include "conf/encoding.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { READ_SIZE = 64 << 10 };

// Gives zero at the end, and after a failure.
static size_t read_some(Input *input, char *room)
{
    for (;;) {
        ssize_t size = read(input->descriptor, room, READ_SIZE);
        if (size >= 0) {
            return (size_t)size;
        }
        if (errno == EAGAIN) {
            (void)poll(&(struct pollfd){.fd = input->descriptor, .events = POLLIN}, 1, -1);
        } else if (errno != EINTR) {
            input->failure = strerror(errno);
            return 0;
        }
    }
}

// Returns false if the input ended before the text had that length.
static bool read_at_least(Input *input, Buffer *text, size_t length)
{
    while (text->length < length) {
        size_t size = read_some(input, buffer_reserve(text, READ_SIZE));
        if (!size) {
            return false;
        }
        text->length += size;
    }
    return true;
}

// UTF-16 comes from editors and not from programs that await an answer, so it can be converted whole.
static void read_utf16(Input *input, Buffer *text)
{
    if (read_at_least(input, text, LONGEST_STATEMENT + 1)) {
        input->failure = "a file in UTF-16 may hold at most 64 MiB; save it as UTF-8";
    } else if (!input->failure && !encoding_convert_utf16(text)) {
        input->failure = "it starts as UTF-16, but is cut short or malformed; save it as UTF-8";
    }
}

static bool read_opening(Input *input)
{
    Buffer text = {0};
    bool goes_on = read_at_least(input, &text, 2);
    if (encoding_is_utf16(&text)) {
        read_utf16(input, &text);
        goes_on = false;
    }
    splitter_feed(&input->splitter, text.bytes, text.length);
    buffer_release(&text);
    input->encoding_is_known = true;
    return goes_on;
}

static bool read_more(Input *input)
{
    char *room = splitter_room(&input->splitter, READ_SIZE);
    if (input->splitter.text.length > LONGEST_STATEMENT) {
        input->failure = "a statement is longer than 64 MiB; is a quote or a bracket left open?";
        return false;
    }
    size_t size = read_some(input, room);
    splitter_filled(&input->splitter, size);
    return size > 0;
}

bool input_next_statement(Input *input, Excerpt *statement)
{
    // After a failure the text in hand may be the first part of a statement, which could do more than the whole.
    while (!input->failure) {
        if (splitter_next(&input->splitter, statement)) {
            return true;
        }
        if (input->splitter.finished) {
            break;
        }
        if (!(input->encoding_is_known ? read_more(input) : read_opening(input))) {
            splitter_finish(&input->splitter);
        }
    }
    return false;
}
