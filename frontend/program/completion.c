// Completes steps, the shell's commands, and within quotes the labels or keys that the enclosing step takes.
#include "frontend/program/completion.h"

#include "base/memory.h"
#include "frontend/program/commands.h"
#include "frontend/program/format.h"
#include "frontend/program/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED = 200, DEEPEST_CALL = 64 };

// These are padded with spaces, so that a whole word can be searched for. Any other step is offered both kinds.
static const char label_steps[] = " hasLabel out in both outE inE bothE addV addE ";
static const char key_steps[] = " values valueMap elementMap properties propertyMap by hasNot hasKey property ";

// Where the end of the text stands.
typedef struct Context {
    char quote;                 // of the open string, or zero
    size_t string_start;        // after that quote
    size_t calls[DEEPEST_CALL]; // the open round brackets
    size_t depth;
    char last_sign; // outside strings and comments
    bool in_comment;
} Context;

typedef struct Search {
    const tendril_database *database;
    const char *prefix;
    char quote;
    Completion found;
} Search;

// Returns the last byte of the comment that starts at `at`.
static size_t skip_comment(const char *text, size_t length, size_t at, Context *context)
{
    const char *closer = text[at + 1] == '/' ? "\n" : "*/";
    const char *end = memmem(text + at + 2, length - at - 2, closer, strlen(closer));
    context->in_comment = !end;
    return end ? (size_t)(end - text) + strlen(closer) - 1 : length;
}

static void pass_sign(Context *context, char sign, size_t at)
{
    context->last_sign = sign;
    if (sign == '(') {
        context->calls[context->depth++ % DEEPEST_CALL] = at;
    } else if (sign == ')') {
        context->depth -= context->depth > 0;
    }
}

static Context read_context(const char *text, size_t length)
{
    Context context = {0};
    for (size_t at = 0; at < length; at++) {
        char byte = text[at];
        if (context.quote) {
            at += byte == '\\';
            context.quote = byte == context.quote ? '\0' : context.quote;
        } else if (byte == '\'' || byte == '"') {
            context.quote = byte;
            context.string_start = at + 1;
            context.last_sign = byte;
        } else if (byte == '/' && at + 1 < length && (text[at + 1] == '/' || text[at + 1] == '*')) {
            at = skip_comment(text, length, at, &context);
        } else if (ispunct((unsigned char)byte)) {
            pass_sign(&context, byte, at);
        }
    }
    return context;
}

static size_t word_start(const char *text, size_t end)
{
    while (end && (isalnum((unsigned char)text[end - 1]) || text[end - 1] == '_')) {
        end--;
    }
    return end;
}

static bool is_within(const char *text, const Context *context, const char *steps)
{
    size_t end = context->depth ? context->calls[(context->depth - 1) % DEEPEST_CALL] : 0;
    size_t start = word_start(text, end);
    Buffer padded = {0};
    buffer_printf(&padded, " %.*s ", (int)(end - start), text + start);
    bool found = strstr(steps, buffer_string(&padded));
    buffer_release(&padded);
    return found;
}

static void offer(Search *search, const char *name, size_t length)
{
    Buffer escaped = {0};
    for (size_t at = 0; at < length; at++) {
        if (search->quote && (name[at] == search->quote || name[at] == '\\')) {
            buffer_append_char(&escaped, '\\');
        }
        buffer_append_char(&escaped, name[at]);
    }
    Buffer spelled = {0};
    text_append_visible(&spelled, escaped.bytes, escaped.length);
    buffer_release(&escaped);

    Completion *found = &search->found;
    if (strncmp(buffer_string(&spelled), search->prefix, found->typed) != 0) {
        buffer_release(&spelled);
        return;
    }
    found->names = array_reserve(found->names, &found->capacity, found->count + 1, sizeof(char *), NULL);
    found->names[found->count++] = spelled.bytes;
}

static void offer_names(Search *search, tendril_names names)
{
    size_t length = 0;
    const char *name = NULL;
    for (size_t index = 0; (name = tendril_name(search->database, names, index, &length)); index++) {
        offer(search, name, length);
    }
}

static void offer_words(Search *search, const char *(*word)(size_t index))
{
    for (size_t index = 0; word(index); index++) {
        offer(search, word(index), strlen(word(index)));
    }
}

static const char *switch_word(size_t index)
{
    static const char *const words[] = {"on", "off"};
    return index < COUNT_OF(words) ? words[index] : NULL;
}

static void look_from(Search *search, const char *text, size_t start, size_t length)
{
    search->prefix = text + start;
    search->found.typed = length - start;
}

static bool begins_with(const char *text, size_t length, const char *opening)
{
    return length >= strlen(opening) && memcmp(text, opening, strlen(opening)) == 0;
}

static void search_command(Search *search, const char *text, size_t length)
{
    look_from(search, text, word_start(text, length), length);
    if (begins_with(text, length, ":format ")) {
        offer_words(search, format_name);
    } else if (begins_with(text, length, ":timing ")) {
        offer_words(search, switch_word);
    } else {
        look_from(search, text, 0, length);
        offer_words(search, commands_name);
    }
}

// Returns what closes a whole name.
static char search_statement(Search *search, const char *text, size_t length)
{
    Context context = read_context(text, length);
    if (context.quote) {
        search->quote = context.quote;
        look_from(search, text, context.string_start, length);
        if (!is_within(text, &context, key_steps)) {
            offer_names(search, TENDRIL_LABELS);
        }
        if (!is_within(text, &context, label_steps)) {
            offer_names(search, TENDRIL_KEYS);
        }
        return context.quote;
    }
    if (!context.in_comment && context.last_sign && strchr(".(,", context.last_sign)) {
        look_from(search, text, word_start(text, length), length);
        offer_names(search, TENDRIL_STEPS);
    }
    return '(';
}

static int compare_names(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

// A word may be both a label and a key.
static void sort_names(Completion *completion)
{
    qsort(completion->names, completion->count, sizeof(char *), compare_names);
    size_t kept = 1;
    for (size_t index = 1; index < completion->count; index++) {
        if (strcmp(completion->names[index], completion->names[kept - 1]) == 0) {
            memory_free(completion->names[index]);
        } else {
            completion->names[kept++] = completion->names[index];
        }
    }
    completion->count = kept;
}

// What the first and the last name share, all do. It must not end within a character.
static void find_insertion(Completion *completion, char closer)
{
    const char *first = completion->names[0];
    const char *last = completion->names[completion->count - 1];
    size_t shared = completion->typed;
    while (first[shared] && first[shared] == last[shared]) {
        shared++;
    }
    while (shared > completion->typed && ((unsigned char)first[shared] & 0xC0) == 0x80) {
        shared--;
    }
    buffer_append(&completion->insertion, first + completion->typed, shared - completion->typed);
    if (completion->count == 1) {
        buffer_append_char(&completion->insertion, closer);
    }
}

Completion completion_find(const tendril_database *database, const char *text, size_t length)
{
    for (; length && isspace((unsigned char)*text); length--) {
        text++;
    }
    Search search = {database};
    char closer = ' ';
    if (begins_with(text, length, ":")) {
        search_command(&search, text, length);
    } else {
        closer = search_statement(&search, text, length);
    }
    if (search.found.count) {
        sort_names(&search.found);
        find_insertion(&search.found, closer);
    }
    return search.found;
}

void completion_list(const Completion *completion, size_t width, Buffer *out)
{
    size_t count = completion->count < MOST_LISTED ? completion->count : MOST_LISTED;
    size_t pitch = 2;
    for (size_t index = 0; index < count; index++) {
        size_t needed = text_append_visible(NULL, completion->names[index], strlen(completion->names[index])) + 2;
        pitch = needed > pitch ? needed : pitch;
    }
    size_t across = width > pitch ? width / pitch : 1;
    size_t down = (count + across - 1) / across;
    for (size_t line = 0; line < down; line++) {
        for (size_t index = line; index < count; index += down) {
            size_t used = text_append_visible(out, completion->names[index], strlen(completion->names[index]));
            text_append_repeated(out, ' ', index + down < count ? pitch - used : 0);
        }
        buffer_append_char(out, '\n');
    }
    if (count < completion->count) {
        buffer_printf(out, "and %zu more\n", completion->count - count);
    }
}

void completion_release(Completion *completion)
{
    for (size_t index = 0; index < completion->count; index++) {
        memory_free(completion->names[index]);
    }
    memory_free(completion->names);
    buffer_release(&completion->insertion);
    *completion = (Completion){0};
}
