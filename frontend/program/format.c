// Reads the name of an output format, for --format and :format alike.
#include "frontend/program/format.h"

#include "base/memory.h"

#include <strings.h>

static const char *const names[] = {
    [FORMAT_TABLE] = "table", [FORMAT_JSON] = "json", [FORMAT_CSV] = "csv", [FORMAT_GRAPHSON] = "graphson"};

const char *format_name(size_t index)
{
    return index < COUNT_OF(names) ? names[index] : NULL;
}

bool format_parse(const char *name, Format *format, Error *error)
{
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        if (strcasecmp(name, names[index]) == 0) {
            *format = (Format)index;
            return true;
        }
    }
    error_set(error, ERROR_USAGE, "unknown format '%.60s'", name);
    return error_hint(error, "the formats are table, json, csv and graphson");
}
