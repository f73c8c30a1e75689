// Parses a stream of JSON objects one at a time with json-c, and makes up for what that library loses silently.
#pragma once

#include "storage/formats/input.h"

#include <json-c/json.h>

enum { JSON_MOST_DEPTH = 200 };

// See FindCut. A record is an object that stands inside no other.
size_t json_find_cut(const void *layout, const char *bytes, size_t length, size_t wanted);

typedef struct JsonParser {
    json_tokener *tokener;
    Buffer rewritten;
} JsonParser;

// Parses the object that the bytes open with, and sets `used` to its length. Returns NULL with an error; `place` is
// that of the first byte. The caller frees the result with json_object_put(). A zeroed parser is ready for use.
json_object *json_parse_object(JsonParser *parser, const char *bytes, size_t length, Place place, size_t *used,
                               Error *error);
void json_parser_release(JsonParser *parser);

typedef struct JsonText {
    const char *bytes;
    size_t length;
} JsonText;

// The contents of a string, or a number with all the digits that the file gave.
JsonText json_text(json_object *json);
// Whether a number was written without a fraction or an exponent.
bool json_is_whole_number(json_object *json);
