// Makes any bytes safe to show on a terminal, or to put in JSON or CSV.
#pragma once

#include "base/buffer.h"

// Appends the text with control characters and bad encodings spelled out, as \n, \u001b or \xff.
// Returns its width on a terminal. With NULL for `out` it only measures.
size_t text_append_visible(Buffer *out, const char *bytes, size_t length);

void text_append_repeated(Buffer *out, char character, size_t count);

// A JSON string with its quotes, from UTF-8.
void text_append_json(Buffer *out, const char *string);

// A field of RFC 4180, quoted only where a reader needs it.
void text_append_csv(Buffer *out, const char *bytes, size_t length);
