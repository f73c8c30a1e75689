// A growing run of bytes, for building text.
#pragma once

#include <stddef.h>

// A zeroed buffer is empty and ready for use. Set `length` to zero to reuse it.
typedef struct Buffer {
    char *bytes;
    size_t length, capacity;
} Buffer;

// Returns room for `size` more bytes at the end. The caller adds what it wrote to `length`.
char *buffer_reserve(Buffer *buffer, size_t size);
void buffer_append(Buffer *buffer, const void *bytes, size_t size);
void buffer_append_string(Buffer *buffer, const char *string);
void buffer_append_char(Buffer *buffer, char character);
void buffer_printf(Buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));

// The contents as a C string, valid until the next change.
const char *buffer_string(Buffer *buffer);
void buffer_release(Buffer *buffer);
