// Wraps json-c, which clamps integers to 64 bits, keeps only the last of two members with one name, and cuts a name
// at a NUL, all without a word.
#include "storage/formats/json.h"

// json-c keeps the text of a number that has an exponent, so an integer that may not fit is given this one.
static const char long_integer_mark[] = "E+00000";
enum { MARK_LENGTH = sizeof long_integer_mark - 1, SAFE_DIGITS = 18 };

typedef struct Survey {
    size_t members;
    bool has_nul_in_name;
} Survey;

// `at` is the position of an opening quote. Returns that of the closing one, or `length`.
static size_t find_string_end(const char *bytes, size_t length, size_t at)
{
    for (at++; at < length && bytes[at] != '"'; at++) {
        at += bytes[at] == '\\';
    }
    return at < length ? at : length;
}

size_t json_find_cut(const void *layout, const char *bytes, size_t length, size_t wanted)
{
    (void)layout;
    int64_t depth = 0;
    for (size_t at = 0; at < length; at++) {
        if (bytes[at] == '"') {
            at = find_string_end(bytes, length, at);
        } else if (bytes[at] == '{') {
            depth++;
        } else if (bytes[at] == '}' && --depth == 0 && at + 1 >= wanted) {
            return at + 1;
        }
    }
    return 0;
}

static bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static bool has_escaped_nul(const char *bytes, size_t length)
{
    for (size_t at = 0; at + 6 <= length; at++) {
        if (bytes[at] == '\\' && memcmp(bytes + ++at, "u0000", 5) == 0) {
            return true;
        }
    }
    return false;
}

// Returns the end of the number that starts at `at`, and says whether it is an integer that may not fit.
static size_t find_number_end(const char *bytes, size_t length, size_t at, bool *is_long)
{
    size_t start = at;
    bool whole = true;
    for (; at < length && (is_digit(bytes[at]) || (bytes[at] && strchr(".eE+-", bytes[at]))); at++) {
        whole = whole && is_digit(bytes[at]);
    }
    *is_long = whole && at - start > SAFE_DIGITS;
    return at;
}

// Copies the text with its long integers marked, and counts what json-c might drop.
static Survey rewrite(const char *bytes, size_t length, Buffer *out)
{
    Survey survey = {0};
    size_t copied = 0;
    bool nul_in_string = false;
    out->length = 0;
    for (size_t at = 0; at < length; at++) {
        if (bytes[at] == '"') {
            size_t start = at;
            at = find_string_end(bytes, length, at);
            nul_in_string = has_escaped_nul(bytes + start, at - start);
        } else if (bytes[at] == ':') {
            survey.members++;
            survey.has_nul_in_name |= nul_in_string;
        } else if (is_digit(bytes[at])) {
            bool is_long = false;
            size_t end = find_number_end(bytes, length, at, &is_long);
            if (is_long) {
                buffer_append(out, bytes + copied, end - copied);
                buffer_append(out, long_integer_mark, MARK_LENGTH);
                copied = end;
            }
            at = end - 1;
        }
    }
    buffer_append(out, bytes + copied, length - copied);
    return survey;
}

static size_t count_members(json_object *json)
{
    size_t count = 0;
    if (json_object_is_type(json, json_type_array)) {
        for (size_t at = 0; at < json_object_array_length(json); at++) {
            count += count_members(json_object_array_get_idx(json, at));
        }
    } else if (json_object_is_type(json, json_type_object)) {
        json_object_iter member;
        json_object_object_foreachC(json, member)
        {
            count += 1 + count_members(member.val);
        }
    }
    return count;
}

static void report_syntax(const JsonParser *parser, Place place, Error *error)
{
    enum json_tokener_error problem = json_tokener_get_error(parser->tokener);
    const Buffer *text = &parser->rewritten;
    size_t at = json_tokener_get_parse_end(parser->tokener);
    if (problem == json_tokener_continue) {
        fault_at(error, ERROR_FILE, place, "the object that starts here never ends");
        error_hint(error, "the file may be cut short");
    } else if (problem == json_tokener_error_depth) {
        fault_at(error, ERROR_LIMIT, place, "the JSON is nested more than %d deep", JSON_MOST_DEPTH);
    } else {
        uint64_t start_line = place.line;
        place.line += count_lines(text->bytes, at);
        fault_at(error, ERROR_FILE, place, "malformed JSON: %s, at %s", json_tokener_error_desc(problem),
                 excerpt_of_bytes(text->bytes + at, text->length - at).text);
        if (place.line > start_line) {
            error_hint(error, "the object starts on line %llu", (unsigned long long)start_line);
        }
    }
}

json_object *json_parse_object(JsonParser *parser, const char *bytes, size_t length, Place place, size_t *used,
                               Error *error)
{
    if (!parser->tokener && !(parser->tokener = json_tokener_new_ex(JSON_MOST_DEPTH))) {
        fault_at(error, ERROR_MEMORY, place, "no memory is left to parse JSON");
        return NULL;
    }
    size_t cut = json_find_cut(NULL, bytes, length, 1);
    *used = cut ? cut : length;
    Survey survey = rewrite(bytes, *used, &parser->rewritten);
    json_tokener_reset(parser->tokener);
    json_tokener_set_flags(parser->tokener, JSON_TOKENER_STRICT);
    json_object *json = json_tokener_parse_ex(parser->tokener, parser->rewritten.bytes, (int)parser->rewritten.length);
    if (!json) {
        report_syntax(parser, place, error);
        return NULL;
    }
    if (survey.has_nul_in_name || count_members(json) != survey.members) {
        fault_at(error, ERROR_FILE, place, "an object has %s",
                 survey.has_nul_in_name ? "a name with a NUL character" : "two members with the same name");
        json_object_put(json);
        return NULL;
    }
    return json;
}

void json_parser_release(JsonParser *parser)
{
    if (parser->tokener) {
        json_tokener_free(parser->tokener);
    }
    buffer_release(&parser->rewritten);
}

JsonText json_text(json_object *json)
{
    const char *bytes = json_object_get_string(json);
    if (json_object_is_type(json, json_type_string)) {
        return (JsonText){bytes, (size_t)json_object_get_string_len(json)};
    }
    size_t length = strlen(bytes);
    bool marked = length > MARK_LENGTH && strcmp(bytes + length - MARK_LENGTH, long_integer_mark) == 0;
    return (JsonText){bytes, marked ? length - MARK_LENGTH : length};
}

bool json_is_whole_number(json_object *json)
{
    if (!json_object_is_type(json, json_type_double)) {
        return json_object_is_type(json, json_type_int);
    }
    JsonText text = json_text(json);
    return strspn(text.bytes, "-0123456789") == text.length;
}
