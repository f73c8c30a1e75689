// The header of a file in Amazon Neptune's CSV format for Gremlin, which says what each column means.
#pragma once

#include "storage/formats/format.h"

typedef enum ColumnRole {
    ROLE_ID = FIELD_ID,
    ROLE_FROM = FIELD_FROM,
    ROLE_TO = FIELD_TO,
    ROLE_LABEL,
    ROLE_PROPERTY,
    ROLE_UNNAMED, // spreadsheets leave such columns behind; they must be empty
} ColumnRole;

typedef struct Heading {
    const Text *text; // as written
    ColumnRole role;
    const Text *key;
    ValueType type;
    Cardinality cardinality;
    bool array;
} Heading;

typedef struct NeptuneHeader {
    char delimiter;
    bool padded; // a space follows each delimiter, so the spaces around strings are layout too
    RowKind kind;
    Heading *headings;
    size_t count;
    size_t label_position; // `count` if there is none
} NeptuneHeader;

bool neptune_recognises(const char *bytes, size_t length);
size_t neptune_find_cut(const void *layout, const char *bytes, size_t length, size_t wanted);
// The layout is a NeptuneHeader.
bool neptune_open(Input *input, Arena *arena, Opening *opening, Error *error);
