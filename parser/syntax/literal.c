// Reads the literals that are more than one lexeme: lists, sets, maps, dates and UUIDs.
#include "parser/syntax/reader.h"

#include "base/date.h"
#include "parser/syntax/distinct.h"

#include <math.h>
#include <sys/random.h>
#include <time.h>

// A list whose length is not known yet.
typedef struct Growing {
    List *list;
    size_t capacity;
} Growing;

static Growing growing_new(Arena *arena)
{
    Growing growing = {list_new(arena, 4), 4};
    growing.list->count = 0;
    return growing;
}

static void growing_add(Arena *arena, Growing *growing, Value item)
{
    size_t count = growing->list->count;
    if (count == growing->capacity) {
        growing->capacity *= 2;
        List *larger = list_new(arena, growing->capacity);
        memcpy(larger->items, growing->list->items, count * sizeof(Value));
        growing->list = larger;
    }
    growing->list->items[count] = item;
    growing->list->count = count + 1;
}

Value keyword_value(const Lexeme *word)
{
    if (lexeme_is(word, "true") || lexeme_is(word, "false")) {
        return value_boolean(*word->bytes == 't');
    }
    if (lexeme_is(word, "NaN") || lexeme_is(word, "Infinity")) {
        return value_double(*word->bytes == 'N' ? NAN : INFINITY);
    }
    return lexeme_is(word, "null") ? value_null() : value_absent();
}

bool read_value(Reader *reader, Value *value)
{
    Argument argument;
    if (!read_argument(reader, &argument)) {
        return false;
    }
    if (argument.kind == ARGUMENT_VALUE) {
        *value = argument.value;
        return true;
    }
    if (argument.kind == ARGUMENT_TRAVERSAL) {
        return error_at(reader->error, ERROR_UNSUPPORTED, argument.span, "a traversal as a value is not supported yet");
    }
    if (argument.kind == ARGUMENT_PREDICATE) {
        return error_at(reader->error, ERROR_SYNTAX, argument.span, "expected a value, but found a predicate");
    }
    const Member *member = argument.member;
    if (member->family >= FAMILY_PICK) {
        return error_at(reader->error, ERROR_UNSUPPORTED, argument.span, "%s.%s as a value is not supported yet",
                        member->qualifier, member->name);
    }
    return error_at(reader->error, ERROR_SYNTAX, argument.span, "expected a value, but found %s.%s", member->qualifier,
                    member->name);
}

static bool add_value(Reader *reader, Growing *items)
{
    Value item = {0};
    if (!read_value(reader, &item)) {
        return false;
    }
    growing_add(reader->arena, items, item);
    return true;
}

static bool add_further_values(Reader *reader, Growing *items)
{
    while (lexer_accept(&reader->lexer, ',')) {
        if (!add_value(reader, items)) {
            return false;
        }
    }
    return true;
}

bool read_values(Reader *reader, char bracket, List **list)
{
    Growing items = growing_new(reader->arena);
    bool read =
        lexer_at_sign(&reader->lexer, bracket) || (add_value(reader, &items) && add_further_values(reader, &items));
    *list = items.list;
    return read;
}

// An item is `width` values, of which the first is its key. A repeated key keeps its first place and its last value.
static void merge_repeats(Arena *arena, List *list, size_t width)
{
    Distinct keys = distinct_new(arena, list->count / width);
    for (size_t at = 0; at < list->count; at += width) {
        size_t position = 0;
        distinct_add(&keys, list->items[at], &position);
        memmove(&list->items[position * width], &list->items[at], width * sizeof(Value));
    }
    list->count = keys.count * width;
}

static bool read_set(Reader *reader, Value *value)
{
    List *list = NULL;
    if (!reader_open(reader, '{') || !read_values(reader, '}', &list)) {
        return false;
    }
    merge_repeats(reader->arena, list, 1);
    *value = value_collection(VALUE_SET, list);
    return reader_close(reader, '}');
}

// Before a colon a word is a string, even `id` or `true`; brackets give it back its meaning.
static bool add_key(Reader *reader, Growing *items)
{
    Lexer *lexer = &reader->lexer;
    const Lexeme *word = &lexer->current;
    if (word->kind == LEXEME_WORD && lexer_peek(lexer) == ':' && keyword_value(word).type != VALUE_DOUBLE) {
        growing_add(reader->arena, items, value_string(text_new(reader->arena, word->bytes, word->span.length)));
        lexer_advance(lexer);
        return true;
    }
    if (!lexer_at_sign(lexer, '(')) {
        return add_value(reader, items);
    }
    return reader_open(reader, '(') && add_value(reader, items) && reader_close(reader, ')') &&
           (lexer_at_sign(lexer, ':') || reader_expected(reader, "':'"));
}

// Starts after the first key.
static bool add_entries(Reader *reader, Growing *items)
{
    for (;;) {
        if (!lexer_accept(&reader->lexer, ':')) {
            return reader_expected(reader, "':'");
        }
        if (!add_value(reader, items)) {
            return false;
        }
        if (!lexer_accept(&reader->lexer, ',')) {
            merge_repeats(reader->arena, items->list, 2);
            return true;
        }
        if (!add_key(reader, items)) {
            return false;
        }
    }
}

static bool read_list_or_map(Reader *reader, Value *value)
{
    Lexer *lexer = &reader->lexer;
    if (!reader_open(reader, '[')) {
        return false;
    }
    Growing items = growing_new(reader->arena);
    bool is_map = lexer_accept(lexer, ':');
    if (!is_map && !lexer_at_sign(lexer, ']')) {
        if (!add_key(reader, &items)) {
            return false;
        }
        is_map = lexer_at_sign(lexer, ':');
        if (!(is_map ? add_entries(reader, &items) : add_further_values(reader, &items))) {
            return false;
        }
    }
    *value = value_collection(is_map ? VALUE_MAP : VALUE_LIST, items.list);
    return reader_close(reader, ']');
}

bool read_literal(Reader *reader, Value *value)
{
    Lexer *lexer = &reader->lexer;
    if (lexer->current.kind == LEXEME_VALUE) {
        Lexeme first = lexer->current;
        *value = first.value;
        lexer_advance(lexer);
        return lexer_at_sign(lexer, '.') && lexer_peek(lexer) == '.' ? read_range(reader, &first, value) : true;
    }
    if (lexer_at_sign(lexer, '[')) {
        return read_list_or_map(reader, value);
    }
    return lexer_at_sign(lexer, '{') ? read_set(reader, value) : reader_expected(reader, "an argument");
}

// Without a string, it is the present moment.
static bool make_date(Reader *reader, const Text *text, Span span, Value *value)
{
    Date *date = arena_zeroed(reader->arena, 1, sizeof *date);
    *value = (Value){.type = VALUE_DATE, .date = date};
    if (!text) {
        struct timespec now;
        clock_gettime(CLOCK_REALTIME, &now);
        *date = (Date){.seconds = now.tv_sec, .nanoseconds = (int32_t)now.tv_nsec};
    } else if (!date_parse(text->bytes, text->length, date)) {
        error_at(reader->error, ERROR_SYNTAX, span, "'%.*s' is not a date", quoted_length(text->length), text->bytes);
        return error_hint(reader->error, "write it as in '2024-03-09' or '2024-03-09T14:30:00Z'");
    }
    return true;
}

// Without a string, it is a random one: version 4, variant 1.
static bool make_uuid(Reader *reader, const Text *text, Span span, Value *value)
{
    Uuid *uuid = arena_zeroed(reader->arena, 1, sizeof *uuid);
    *value = (Value){.type = VALUE_UUID, .uuid = uuid};
    if (text) {
        return uuid_parse(text->bytes, text->length, uuid) ||
               error_at(reader->error, ERROR_SYNTAX, span, "'%.*s' is not a UUID", quoted_length(text->length),
                        text->bytes);
    }
    if (getrandom(uuid, sizeof *uuid, 0) != sizeof *uuid) {
        return error_at(reader->error, ERROR_EVALUATION, span, "the system gave no random bytes for UUID()");
    }
    uuid->high = (uuid->high & ~UINT64_C(0xF000)) | 0x4000;
    uuid->low = uuid->low >> 2 | UINT64_C(1) << 63;
    return true;
}

bool is_constructor(const Lexeme *word)
{
    return lexeme_is(word, "datetime") || lexeme_is(word, "DateTime") || lexeme_is(word, "UUID");
}

bool read_constructor(Reader *reader, Value *value)
{
    Lexer *lexer = &reader->lexer;
    bool is_uuid = lexeme_is(&lexer->current, "UUID");
    lexer_advance(lexer);
    if (!reader_open(reader, '(')) {
        return false;
    }
    Span span = lexer->current.span;
    const Text *text = NULL;
    if (lexer->current.kind == LEXEME_VALUE && lexer->current.value.type == VALUE_STRING) {
        text = lexer->current.value.text;
        lexer_advance(lexer);
    } else if (!lexer_at_sign(lexer, ')')) {
        return reader_expected(reader, "a string");
    }
    return (is_uuid ? make_uuid : make_date)(reader, text, span, value) && reader_close(reader, ')');
}
