// Cuts text that arrives in pieces into statements.
//
// A semicolon ends a statement at once. So does a line end, unless a bracket or string is open, the line ends in a
// dot, or, when looking ahead, the next line begins with one. Nothing counts inside strings and comments.
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

// A statement without its semicolon. Line ends are "\n", and its comments and invisible characters are spaces.
typedef struct Excerpt {
    const char *text; // valid until the splitter is given more
    size_t length;
    size_t line;         // of its first character, from 1
    const char *problem; // why it must not be run, or NULL
} Excerpt;

typedef enum SplitterPlace { IN_CODE, IN_STRING, IN_LINE_COMMENT, IN_BLOCK_COMMENT, IN_COMMAND } SplitterPlace;

// A zeroed splitter is ready for use. Only the first two fields are the caller's to set.
typedef struct Splitter {
    bool looks_ahead; // a statement that ends with its line waits for the next one, which may go on with a dot
    bool commands;    // what begins with a colon is a command of the shell, and runs to the end of its line

    Buffer text;
    size_t scanned;
    size_t start, end; // of the statement so far; equal between statements
    size_t lines_ended, start_line, comment_line;
    size_t depth;
    SplitterPlace place;
    char quote;
    bool line_is_over; // the statement is whole, unless a dot comes next
    bool after_return; // the last byte given was a carriage return
    bool finished;
} Splitter;

// To read straight into the splitter: ask for room, then say how much of it was filled.
char *splitter_room(Splitter *splitter, size_t size);
void splitter_filled(Splitter *splitter, size_t size);
void splitter_feed(Splitter *splitter, const char *bytes, size_t size);

// Says that no more text will come.
void splitter_finish(Splitter *splitter);

// Gives the next whole statement, or false if that needs more text.
bool splitter_next(Splitter *splitter, Excerpt *statement);

// Once splitter_next() has given false: whether a statement or a comment has begun and not ended.
bool splitter_is_midway(const Splitter *splitter);

// Forgets all text and frees its memory. The splitter can be used again.
void splitter_reset(Splitter *splitter);
