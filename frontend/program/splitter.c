// Finds the ends of statements with a scanner that can stop at any byte, so that no text is read twice.
#include "frontend/program/splitter.h"

#include "conf/encoding.h"

#include <string.h>

typedef enum Step { STEP_ON, STEP_STATEMENT, STEP_STARVED } Step;

static bool has_begun(const Splitter *splitter)
{
    return splitter->end > splitter->start;
}

char *splitter_room(Splitter *splitter, size_t size)
{
    size_t spent = has_begun(splitter) ? splitter->start : splitter->scanned;
    if (spent) {
        splitter->text.length -= spent;
        memmove(splitter->text.bytes, splitter->text.bytes + spent, splitter->text.length);
        splitter->scanned -= spent;
        splitter->end -= splitter->start;
        splitter->start = 0;
    }
    return buffer_reserve(&splitter->text, size);
}

// A string of several lines must have the same value whichever system saved the file.
static size_t unify_line_ends(Splitter *splitter, char *bytes, size_t size)
{
    size_t kept = 0;
    for (size_t at = 0; at < size; at++) {
        char byte = bytes[at];
        if (byte != '\n' || !splitter->after_return) {
            bytes[kept++] = byte == '\r' ? '\n' : byte;
        }
        splitter->after_return = byte == '\r';
    }
    return kept;
}

void splitter_filled(Splitter *splitter, size_t size)
{
    char *bytes = splitter->text.bytes + splitter->text.length;
    bool has_returns = splitter->after_return || memchr(bytes, '\r', size);
    splitter->text.length += has_returns ? unify_line_ends(splitter, bytes, size) : size;
}

void splitter_feed(Splitter *splitter, const char *bytes, size_t size)
{
    if (size) {
        memcpy(splitter_room(splitter, size), bytes, size);
        splitter_filled(splitter, size);
    }
}

void splitter_finish(Splitter *splitter)
{
    splitter->finished = true;
}

static size_t unscanned(const Splitter *splitter)
{
    return splitter->text.length - splitter->scanned;
}

static bool must_wait_for(const Splitter *splitter, size_t size)
{
    return unscanned(splitter) < size && !splitter->finished;
}

static bool stands_at(const Splitter *splitter, const char pair[static 2])
{
    return unscanned(splitter) >= 2 && memcmp(splitter->text.bytes + splitter->scanned, pair, 2) == 0;
}

static void take(Splitter *splitter)
{
    if (!has_begun(splitter)) {
        splitter->start = splitter->scanned;
        splitter->start_line = splitter->lines_ended + 1;
    }
    splitter->lines_ended += splitter->text.bytes[splitter->scanned] == '\n';
    splitter->end = ++splitter->scanned;
}

// Line ends stay, so that the engine shows the same line of the statement as the file has.
static void blank_out(Splitter *splitter, size_t size)
{
    for (; size; size--) {
        char *byte = &splitter->text.bytes[splitter->scanned++];
        splitter->lines_ended += *byte == '\n';
        *byte = *byte == '\n' ? '\n' : ' ';
    }
}

static Step pass_line_end(Splitter *splitter)
{
    blank_out(splitter, 1);
    if (!has_begun(splitter) || splitter->depth || splitter->text.bytes[splitter->end - 1] == '.') {
        return STEP_ON;
    }
    splitter->line_is_over = true;
    return splitter->looks_ahead ? STEP_ON : STEP_STATEMENT;
}

static Step take_code(Splitter *splitter, char byte)
{
    if (splitter->line_is_over && byte != '.') {
        return STEP_STATEMENT;
    }
    splitter->line_is_over = false;
    if (byte == '(' || byte == '[' || byte == '{') {
        splitter->depth++;
    } else if (byte == ')' || byte == ']' || byte == '}') {
        splitter->depth -= splitter->depth > 0;
    } else if (byte == '\'' || byte == '"') {
        splitter->place = IN_STRING;
        splitter->quote = byte;
    } else if (byte == ':' && splitter->commands && !has_begun(splitter)) {
        splitter->place = IN_COMMAND;
    }
    take(splitter);
    return STEP_ON;
}

static Step scan_slash(Splitter *splitter)
{
    if (must_wait_for(splitter, 2)) {
        return STEP_STARVED;
    }
    if (!stands_at(splitter, "//") && !stands_at(splitter, "/*")) {
        return take_code(splitter, '/');
    }
    splitter->place = stands_at(splitter, "//") ? IN_LINE_COMMENT : IN_BLOCK_COMMENT;
    splitter->comment_line = splitter->lines_ended + 1;
    blank_out(splitter, 2);
    return STEP_ON;
}

static Step scan_possible_blank(Splitter *splitter, char byte)
{
    if (must_wait_for(splitter, 3)) {
        return STEP_STARVED;
    }
    size_t length = encoding_blank_length(splitter->text.bytes + splitter->scanned, unscanned(splitter));
    blank_out(splitter, length);
    return length ? STEP_ON : take_code(splitter, byte);
}

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\f' || byte == '\v';
}

static Step scan_code(Splitter *splitter, char byte)
{
    switch (byte) {
    case ';':
        splitter->scanned++;
        return has_begun(splitter) ? STEP_STATEMENT : STEP_ON;
    case '\n':
        return pass_line_end(splitter);
    case '/':
        return scan_slash(splitter);
    case '\xC2':
    case '\xE2':
    case '\xEF':
        return scan_possible_blank(splitter, byte);
    default:
        splitter->scanned += is_blank(byte);
        return is_blank(byte) ? STEP_ON : take_code(splitter, byte);
    }
}

static Step scan_string(Splitter *splitter, char byte)
{
    if (byte == '\\' && must_wait_for(splitter, 2)) {
        return STEP_STARVED;
    }
    take(splitter);
    if (byte == '\\' && unscanned(splitter)) {
        take(splitter);
    } else if (byte == splitter->quote) {
        splitter->place = IN_CODE;
    }
    return STEP_ON;
}

static Step scan_comment(Splitter *splitter, char byte)
{
    bool is_block = splitter->place == IN_BLOCK_COMMENT;
    if (is_block && byte == '*' && must_wait_for(splitter, 2)) {
        return STEP_STARVED;
    }
    if (is_block ? stands_at(splitter, "*/") : byte == '\n') {
        splitter->place = IN_CODE;
        blank_out(splitter, is_block ? 2 : 0);
    } else {
        blank_out(splitter, 1);
    }
    return STEP_ON;
}

static Step scan_command(Splitter *splitter, char byte)
{
    if (byte == '\n' || byte == ';') {
        return STEP_STATEMENT;
    }
    if (is_blank(byte)) {
        splitter->scanned++;
    } else {
        take(splitter);
    }
    return STEP_ON;
}

static Step scan(Splitter *splitter)
{
    Step step = STEP_ON;
    while (step == STEP_ON && unscanned(splitter)) {
        char byte = splitter->text.bytes[splitter->scanned];
        if (splitter->place == IN_CODE) {
            step = scan_code(splitter, byte);
        } else if (splitter->place == IN_STRING) {
            step = scan_string(splitter, byte);
        } else {
            step = splitter->place == IN_COMMAND ? scan_command(splitter, byte) : scan_comment(splitter, byte);
        }
    }
    return step;
}

static Excerpt cut_statement(Splitter *splitter)
{
    Excerpt statement = {splitter->text.bytes + splitter->start, splitter->end - splitter->start, splitter->start_line};
    if (!encoding_is_utf8(statement.text, statement.length)) {
        statement.problem = "the statement is not text in UTF-8; save the file as UTF-8";
    }
    splitter->start = splitter->end;
    splitter->depth = 0;
    splitter->line_is_over = false;
    return statement;
}

bool splitter_next(Splitter *splitter, Excerpt *statement)
{
    if (scan(splitter) != STEP_STATEMENT && !(splitter->finished && splitter_is_midway(splitter))) {
        return false;
    }
    // The parser explains an open string or bracket. An open comment would hide the rest of the file in silence.
    bool in_comment = splitter->place == IN_BLOCK_COMMENT;
    bool was_whole = splitter->line_is_over;
    *statement = cut_statement(splitter);
    if (in_comment && was_whole) {
        return true;
    }
    if (in_comment) {
        statement->line = splitter->comment_line;
        statement->problem = "the comment that opens with /* is never closed";
    }
    splitter->place = IN_CODE;
    return true;
}

bool splitter_is_midway(const Splitter *splitter)
{
    return has_begun(splitter) || splitter->place == IN_BLOCK_COMMENT;
}

void splitter_reset(Splitter *splitter)
{
    buffer_release(&splitter->text);
    *splitter = (Splitter){.looks_ahead = splitter->looks_ahead, .commands = splitter->commands};
}
