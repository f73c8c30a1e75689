// A growing run of bytes.
#include "base/buffer.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

char *buffer_reserve(Buffer *buffer, size_t size)
{
    if (buffer->capacity - buffer->length <= size) {
        buffer->capacity = 2 * buffer->capacity + size + 128;
        buffer->bytes = memory_resize(buffer->bytes, buffer->capacity);
    }
    return buffer->bytes + buffer->length;
}

void buffer_append(Buffer *buffer, const void *bytes, size_t size)
{
    if (size) {
        memcpy(buffer_reserve(buffer, size), bytes, size);
        buffer->length += size;
    }
}

void buffer_append_string(Buffer *buffer, const char *string)
{
    buffer_append(buffer, string, strlen(string));
}

void buffer_append_char(Buffer *buffer, char character)
{
    *buffer_reserve(buffer, 1) = character;
    buffer->length++;
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (size <= 0) {
        return;
    }
    va_start(arguments, format);
    (void)vsnprintf(buffer_reserve(buffer, (size_t)size), (size_t)size + 1, format, arguments);
    va_end(arguments);
    buffer->length += (size_t)size;
}

const char *buffer_string(Buffer *buffer)
{
    *buffer_reserve(buffer, 0) = '\0';
    return buffer->bytes;
}

void buffer_release(Buffer *buffer)
{
    memory_free(buffer->bytes);
    *buffer = (Buffer){0};
}
