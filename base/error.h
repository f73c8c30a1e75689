// The one error type, from the parser to the client.
#pragma once

#include "base/buffer.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

// The numbers are those of tendril_status in the public header.
typedef enum ErrorCode {
    ERROR_NONE,
    ERROR_SYNTAX,      // the text is not Gremlin, or a step has the wrong arguments
    ERROR_UNSUPPORTED, // valid Gremlin that is not built; the message says "not supported yet"
    ERROR_EVALUATION,  // a step met a value that it cannot take
    ERROR_CANCELLED,
    ERROR_DEADLINE,
    ERROR_MEMORY,
    ERROR_LIMIT, // a fixed limit, such as the depth of nesting
    ERROR_FILE,  // a file cannot be read or is malformed
    ERROR_USAGE, // a bad setting, option or call
} ErrorCode;

// Bytes of a statement's text. A length of zero means that there is no place to show.
typedef struct Span {
    uint32_t start, length;
} Span;

typedef struct Error {
    ErrorCode code;
    Span span;
    char message[480];
    char hint[200]; // may be empty
} Error;

// These return false, so that a caller can fail in one statement. Setting an error clears its place and hint.
bool error_set(Error *error, ErrorCode code, const char *format, ...) __attribute__((format(printf, 3, 4)));
bool error_at(Error *error, ErrorCode code, Span span, const char *format, ...) __attribute__((format(printf, 4, 5)));
bool error_set_list(Error *error, ErrorCode code, Span span, const char *format, va_list arguments)
    __attribute__((format(printf, 4, 0)));
bool error_hint(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Appends the message, the line of `statement` with a caret under the place, and the hint. `statement` may be NULL.
void error_render(const Error *error, const char *statement, size_t length, Buffer *out);
