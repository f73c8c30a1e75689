// Expands range literals, such as 1..5 and 'a1'..'a9', into lists.
#include "parser/syntax/reader.h"

#include <utf8proc.h>

// A few bytes of text ask for this much memory, so all ranges of a statement share a bound too.
enum { WIDEST_RANGE = 1000000, COST_OF_ALL_RANGES = 4 * WIDEST_RANGE };

// Both ends are included, and it may run downwards.
typedef struct Range {
    Span span;
    int64_t first, last;
} Range;

static List *new_items(Reader *reader, const Range *range, size_t item_cost)
{
    size_t width = (size_t)(range->first < range->last ? range->last - range->first : range->first - range->last);
    reader->range_cost += (width + 1) * item_cost;
    if (width > WIDEST_RANGE || reader->range_cost > COST_OF_ALL_RANGES) {
        error_at(reader->error, ERROR_LIMIT, range->span,
                 "this range is too wide: one may span %d items, and all of a statement %d", WIDEST_RANGE,
                 COST_OF_ALL_RANGES);
        return NULL;
    }
    return list_new(reader->arena, width + 1);
}

static int32_t range_item(const Range *range, size_t index)
{
    return (int32_t)(range->first < range->last ? range->first + (int64_t)index : range->first - (int64_t)index);
}

static List *integer_range(Reader *reader, const Range *range)
{
    List *list = new_items(reader, range, 1);
    for (size_t at = 0; list && at < list->count; at++) {
        list->items[at] = value_int(range_item(range, at));
    }
    return list;
}

// Returns the length of what precedes the last character. The text is not empty.
static size_t split_last_character(const Text *text, int64_t *last)
{
    size_t start = text->length - 1;
    while ((text->bytes[start] & 0xC0) == 0x80) {
        start--;
    }
    utf8proc_int32_t code = 0;
    utf8proc_iterate((const uint8_t *)text->bytes + start, (utf8proc_ssize_t)(text->length - start), &code);
    *last = code;
    return start;
}

static List *strings_with_prefix(Reader *reader, const Range *range, const char *prefix, size_t length)
{
    List *list = new_items(reader, range, 2 + length / sizeof(Value));
    if (!list) {
        return NULL;
    }
    size_t count = 0;
    for (size_t at = 0; at < list->count; at++) {
        if (utf8proc_codepoint_valid(range_item(range, at))) {
            Text *text = arena_allocate(reader->arena, sizeof *text + length + 4);
            memcpy(text->bytes, prefix, length);
            text->length = length + utf8proc_encode_char(range_item(range, at), (uint8_t *)text->bytes + length);
            list->items[count++] = value_string(text);
        }
    }
    list->count = count;
    return list;
}

static List *string_range(Reader *reader, Span span, const Text *first, const Text *last)
{
    if (!first->length && !last->length) {
        return list_new(reader->arena, 0);
    }
    if (first->length && last->length) {
        Range range = {span};
        size_t length = split_last_character(first, &range.first);
        if (length == split_last_character(last, &range.last) && memcmp(first->bytes, last->bytes, length) == 0) {
            return strings_with_prefix(reader, &range, first->bytes, length);
        }
    }
    error_at(reader->error, ERROR_SYNTAX, span, "the ends of a range of strings may differ only in the last character");
    return NULL;
}

bool read_range(Reader *reader, const Lexeme *first, Value *value)
{
    Lexer *lexer = &reader->lexer;
    lexer_advance(lexer);
    lexer_advance(lexer);
    if (lexer->current.kind != LEXEME_VALUE) {
        return reader_expected(reader, "the end of the range");
    }
    Value from = first->value;
    Value to = lexer->current.value;
    lexer_advance(lexer);
    Span span = reader_span_from(reader, first->span);
    if (from.type != to.type || (from.type != VALUE_INT && from.type != VALUE_STRING)) {
        return error_at(reader->error, ERROR_SYNTAX, span, "a range runs between two 32-bit integers or two strings");
    }
    const List *list = from.type == VALUE_INT ? integer_range(reader, &(Range){span, from.integer, to.integer})
                                              : string_range(reader, span, from.text, to.text);
    *value = value_collection(VALUE_LIST, list);
    return list != NULL;
}
