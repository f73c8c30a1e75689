// Errors that name a place in a file.
#pragma once

#include "base/error.h"
#include "base/value.h"

typedef struct Place {
    const char *path;
    uint64_t line; // from one; zero for the file as a whole
} Place;

// Sets "path:line: message", and returns false. A long path loses its beginning rather than the message its end.
bool fault_at(Error *error, ErrorCode code, Place place, const char *format, ...) __attribute__((format(printf, 4, 5)));

// Users' data, cut short for a message. Being returned by value, `.text` can be passed straight to a format.
typedef struct Excerpt {
    char text[144];
} Excerpt;

Excerpt excerpt_of_bytes(const char *bytes, size_t length); // in quotes
Excerpt excerpt_of_text(const Text *text);                  // in quotes
Excerpt excerpt_of_value(Value value);
Excerpt excerpt_of_place(Place place);
