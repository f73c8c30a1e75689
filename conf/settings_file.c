// Reads a settings file with inih, which is fed one tidied line at a time so that errors can name their line.
#include "conf/encoding.h"
#include "conf/settings.h"

#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <string.h>
#include <strings.h>

enum { LARGEST_FILE = 1 << 20 };

typedef struct Reading {
    const char *next, *end;
    int line;
    Settings settings;
    Error error; // the first, after which no more lines are read
} Reading;

static bool read_whole(const char *path, Buffer *text, Error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return error_set(error, ERROR_FILE, "cannot read %s: %s", path, strerror(errno));
    }
    text->length = fread(buffer_reserve(text, LARGEST_FILE + 1), 1, LARGEST_FILE + 1, file);
    int failure = ferror(file) ? errno : 0;
    (void)fclose(file);
    if (failure) {
        return error_set(error, ERROR_FILE, "cannot read %s: %s", path, strerror(failure));
    }
    if (text->length > LARGEST_FILE) {
        return error_set(error, ERROR_FILE, "%s: a settings file may hold at most 1 MiB", path);
    }
    if ((encoding_is_utf16(text) && !encoding_convert_utf16(text)) || memchr(text->bytes, '\0', text->length)) {
        error_set(error, ERROR_FILE, "%s: this is not text in a known encoding", path);
        return error_hint(error, "save it as UTF-8");
    }
    return true;
}

static size_t length_before_comment(const char *line, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        if ((line[at] == '#' || line[at] == ';') && (at == 0 || isblank((unsigned char)line[at - 1]))) {
            return at;
        }
    }
    return length;
}

// inih would take an indented line as more of the value above, and the end of a long comment as a line of its own, so
// it is shown neither indents nor comments.
static char *next_line(char *line, int size, void *stream)
{
    Reading *reading = stream;
    if (reading->next == reading->end || reading->error.code) {
        return NULL;
    }
    reading->line++;
    const char *start = reading->next + strspn(reading->next, " \t");
    size_t length = strcspn(start, "\r\n");
    reading->next = start + length;
    reading->next += *reading->next == '\r';
    reading->next += *reading->next == '\n';

    length = length_before_comment(start, length);
    while (length && isblank((unsigned char)start[length - 1])) {
        length--;
    }
    if (length >= (size_t)size) {
        error_set(&reading->error, ERROR_FILE, "the line is longer than %d bytes", size - 1);
        return NULL;
    }
    memcpy(line, start, length);
    line[length] = '\0';
    return line;
}

static int take_setting(void *user, const char *section, const char *name, const char *value)
{
    Reading *reading = user;
    if (section[0] && strcasecmp(section, "tendril") != 0) {
        error_set(&reading->error, ERROR_USAGE, "'%s' stands in the unknown section [%s]", name, section);
        return error_hint(&reading->error, "settings need no section, or [tendril]");
    }
    size_t length = strlen(value);
    size_t quoted = length >= 2 && (value[0] == '"' || value[0] == '\'') && value[length - 1] == value[0];
    Buffer bare = {0};
    buffer_append(&bare, value + quoted, length - 2 * quoted);
    bool accepted = settings_set(&reading->settings, name, buffer_string(&bare), &reading->error);
    buffer_release(&bare);
    return accepted;
}

static void make_blanks_plain(Buffer *text)
{
    size_t kept = 0;
    for (size_t at = 0; at < text->length;) {
        size_t blank = encoding_blank_length(text->bytes + at, text->length - at);
        text->bytes[kept++] = blank ? ' ' : text->bytes[at];
        at += blank ? blank : 1;
    }
    text->length = kept;
}

static bool parse_text(Settings *settings, const char *path, Buffer *text, Error *error)
{
    make_blanks_plain(text);
    const char *bytes = buffer_string(text);
    Reading reading = {.next = bytes, .end = bytes + text->length, .settings = *settings};
    int first_bad_line = ini_parse_stream(next_line, &reading, take_setting, &reading);
    if (first_bad_line && (!reading.error.code || first_bad_line < reading.line)) {
        return error_set(error, ERROR_FILE, "%s:%d: expected a line of the form 'name = value'", path, first_bad_line);
    }
    if (reading.error.code) {
        error_set(error, reading.error.code, "%s:%d: %s", path, reading.line, reading.error.message);
        return error_hint(error, "%s", reading.error.hint);
    }
    *settings = reading.settings;
    return true;
}

bool settings_read_file(Settings *settings, const char *path, Error *error)
{
    Buffer text = {0};
    bool accepted = read_whole(path, &text, error) && parse_text(settings, path, &text, error);
    buffer_release(&text);
    return accepted;
}
