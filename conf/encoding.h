// Brings the text files that people write, of settings and of queries, to plain UTF-8.
#pragma once

#include "base/buffer.h"

#include <stdbool.h>

// Whether the text opens with the byte-order mark of UTF-16, as files from Notepad and PowerShell may.
bool encoding_is_utf16(const Buffer *text);

// Converts a whole file that has such a mark, and drops the mark. Returns false, changing nothing, if it is malformed.
bool encoding_convert_utf16(Buffer *text);

// The length of UTF-8's byte-order mark if the bytes open with it, or zero.
size_t encoding_mark_length(const char *bytes, size_t length);

// The length of the invisible character that the bytes open with, or zero: a no-break or zero-width space, as text
// copied from a web page has, or a byte-order mark, as files joined with cat have in their middle.
size_t encoding_blank_length(const char *bytes, size_t length);

// Whether the bytes are well-formed UTF-8 with no NUL among them.
bool encoding_is_utf8(const char *bytes, size_t length);
