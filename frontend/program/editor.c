// Sets up libedit, and keeps the history's file.
#include "frontend/program/editor.h"

#include "base/memory.h"
#include "frontend/program/completion.h"
#include "frontend/program/output.h"
#include "frontend/program/terminal.h"

#include <ctype.h>
#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wchar.h>

enum { HISTORY_ENTRIES = 1000 };

struct Editor {
    const tendril_database *database;
    EditLine *terminal;
    History *history;
    Buffer history_path; // empty if no history is kept
    Buffer entry;        // the lines of the statement so far
    bool interrupted;
};

static Editor *editor_of(EditLine *terminal)
{
    void *editor = NULL;
    el_get(terminal, EL_CLIENTDATA, &editor);
    return editor;
}

static const char *prompt(EditLine *terminal)
{
    return editor_of(terminal)->entry.length ? "     ... " : "gremlin> ";
}

// It waits in poll(), which every signal interrupts, so that the line can be drawn again after Ctrl-Z.
static int read_key(EditLine *terminal, wchar_t *key)
{
    mbstate_t state = {0};
    for (;;) {
        if (terminal_has_resumed()) {
            el_set(terminal, EL_REFRESH);
        }
        if (poll(&(struct pollfd){STDIN_FILENO, POLLIN}, 1, -1) < 0 && errno == EINTR) {
            continue;
        }
        char byte = 0;
        ssize_t count = read(STDIN_FILENO, &byte, 1);
        if (count <= 0) {
            return (int)count;
        }
        size_t length = mbrtowc(key, &byte, 1, &state);
        if (length <= 1) {
            return 1;
        }
        state = length == (size_t)-1 ? (mbstate_t){0} : state;
    }
}

// The cursor first goes to the end and the key is taken again, or the next prompt would land within a wrapped line.
static unsigned char interrupt(EditLine *terminal, wint_t key)
{
    const LineInfoW *line = el_wline(terminal);
    if (line->cursor < line->lastchar) {
        el_cursor(terminal, (int)(line->lastchar - line->cursor));
        el_wpush(terminal, (const wchar_t[]){(wchar_t)key, L'\0'});
        return CC_CURSOR;
    }
    editor_of(terminal)->interrupted = true;
    return CC_EOF;
}

static bool ends_in_indent(const Buffer *text)
{
    size_t at = text->length;
    while (at && isblank((unsigned char)text->bytes[at - 1])) {
        at--;
    }
    return !at || text->bytes[at - 1] == '\n';
}

static unsigned char show_completion(EditLine *terminal, Completion *completion)
{
    if (completion->insertion.length) {
        return el_insertstr(terminal, buffer_string(&completion->insertion)) == 0 ? CC_REFRESH : CC_ERROR;
    }
    if (!completion->count) {
        return CC_REFRESH_BEEP;
    }
    // The rest of a wrapped line may lie below the cursor, so the screen is cleared from there down.
    (void)fputc('\n', stderr);
    el_set(terminal, EL_ECHOTC, "-s", "cd", NULL);
    Buffer list = {0};
    completion_list(completion, output_width(STDERR_FILENO), &list);
    (void)fputs(buffer_string(&list), stderr);
    buffer_release(&list);
    return CC_REDISPLAY;
}

static unsigned char complete(EditLine *terminal, wint_t key)
{
    (void)key;
    const Editor *editor = editor_of(terminal);
    const LineInfo *line = el_line(terminal);
    Buffer text = {0};
    buffer_append(&text, editor->entry.bytes, editor->entry.length);
    buffer_append(&text, line->buffer, (size_t)(line->cursor - line->buffer));
    Completion completion = {0};
    // Pasted statements are indented with tabs.
    if (ends_in_indent(&text)) {
        buffer_append_string(&completion.insertion, "    ");
    } else {
        completion = completion_find(editor->database, text.bytes, text.length);
    }
    unsigned char action = show_completion(terminal, &completion);
    completion_release(&completion);
    buffer_release(&text);
    return action;
}

// libedit sets the file's permissions when it saves, which must not happen to a device such as /dev/null.
static void find_history_path(Buffer *path)
{
    const char *chosen = getenv("TENDRIL_HISTORY");
    const char *home = getenv("HOME");
    if (chosen) {
        buffer_append_string(path, chosen);
    } else if (home && home[0]) {
        buffer_printf(path, "%s/.tendril_history", home);
    }
    struct stat status;
    if (stat(buffer_string(path), &status) == 0 && !S_ISREG(status.st_mode)) {
        path->length = 0;
    }
}

static History *load_history(Buffer *path)
{
    History *loaded = history_init();
    HistEvent event;
    history(loaded, &event, H_SETSIZE, HISTORY_ENTRIES);
    history(loaded, &event, H_SETUNIQUE, 1);
    if (path->length) {
        history(loaded, &event, H_LOAD, buffer_string(path));
    }
    return loaded;
}

// The file is read again each time, so that shells that run side by side keep each other's entries.
static void save_entry(Buffer *path, const char *entry)
{
    History *saved = load_history(path);
    HistEvent event;
    history(saved, &event, H_ENTER, entry);
    if (history(saved, &event, H_SAVE, buffer_string(path)) < 0) {
        report("warning: cannot keep the history in %s: %s", buffer_string(path), strerror(errno));
        path->length = 0;
    }
    history_end(saved);
}

// While a line is edited Ctrl-C is a key and not a signal, so it keeps its place among the keys around it.
static void bind_keys(EditLine *terminal)
{
    el_set(terminal, EL_EDITOR, "emacs");
    // The narrow form of this call copies the names, and never frees them.
    el_wset(terminal, EL_ADDFN, L"tendril-complete", L"Complete a step, label or key", complete);
    el_wset(terminal, EL_ADDFN, L"tendril-interrupt", L"Clear the statement", interrupt);
    el_set(terminal, EL_BIND, "^I", "tendril-complete", NULL);
    el_set(terminal, EL_BIND, "^C", "tendril-interrupt", NULL);
    el_set(terminal, EL_SETTY, "-d", "-intr", NULL);
    el_set(terminal, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(terminal, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_set(terminal, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
    el_set(terminal, EL_BIND, "\\e[1~", "ed-move-to-beg", NULL);
    el_set(terminal, EL_BIND, "\\e[4~", "ed-move-to-end", NULL);
    el_set(terminal, EL_BIND, "\\e[1;5C", "em-next-word", NULL);
    el_set(terminal, EL_BIND, "\\e[1;5D", "ed-prev-word", NULL);
}

Editor *editor_open(const tendril_database *database)
{
    // Statements are UTF-8 whatever the environment says. In the C locale libedit would drop every other character.
    if (!setlocale(LC_CTYPE, "C.UTF-8")) {
        (void)setlocale(LC_CTYPE, "");
    }
    Editor *editor = memory_zeroed(1, sizeof(Editor));
    editor->database = database;
    find_history_path(&editor->history_path);
    editor->history = load_history(&editor->history_path);
    terminal_guard();
    editor->terminal = el_init("tendril", stdin, stderr, stderr);
    el_set(editor->terminal, EL_CLIENTDATA, editor);
    el_set(editor->terminal, EL_PROMPT, prompt);
    el_set(editor->terminal, EL_HIST, history, editor->history);
    el_wset(editor->terminal, EL_GETCFN, read_key);
    bind_keys(editor->terminal);
    el_source(editor->terminal, NULL);
    return editor;
}

void editor_close(Editor *editor)
{
    el_end(editor->terminal);
    history_end(editor->history);
    buffer_release(&editor->history_path);
    buffer_release(&editor->entry);
    memory_free(editor);
}

EditorEvent editor_read(Editor *editor, const char **line)
{
    editor->interrupted = false;
    el_resize(editor->terminal);
    (void)terminal_has_resumed();
    // Left to itself, libedit shows the prompt before the terminal is ready for the keys that answer it.
    el_set(editor->terminal, EL_PREP_TERM, 1);
    int length = 0;
    const char *typed = el_gets(editor->terminal, &length);
    if (editor->interrupted) {
        report("^C");
        return EDITOR_INTERRUPT;
    }
    if (!typed || length <= 0) {
        report("%s", "");
        return EDITOR_END;
    }
    size_t start = editor->entry.length;
    buffer_append_string(&editor->entry, typed);
    *line = buffer_string(&editor->entry) + start;
    return EDITOR_LINE;
}

void editor_remember(Editor *editor)
{
    Buffer *entry = &editor->entry;
    while (entry->length && isspace((unsigned char)entry->bytes[entry->length - 1])) {
        entry->length--;
    }
    if (entry->length) {
        HistEvent event;
        history(editor->history, &event, H_ENTER, buffer_string(entry));
    }
    if (entry->length && editor->history_path.length) {
        save_entry(&editor->history_path, buffer_string(entry));
    }
    entry->length = 0;
}
