// The names of the output formats.
#pragma once

#include "base/error.h"

typedef enum Format { FORMAT_TABLE, FORMAT_JSON, FORMAT_CSV, FORMAT_GRAPHSON } Format;

// NULL past the last.
const char *format_name(size_t index);

// Case does not count. An unknown name gets a hint.
bool format_parse(const char *name, Format *format, Error *error);
