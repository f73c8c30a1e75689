// Turns GraphSON's typed JSON into values.
#pragma once

#include "storage/formats/json.h"

typedef struct Decoder {
    Arena arena; // holds the values
    Place place;
    Error *error;
} Decoder;

bool graphson_decode(Decoder *decoder, json_object *json, Value *value);

// An object's members, as a map with string keys. Those that are null are left out if `skips_nulls` is set.
bool graphson_decode_members(Decoder *decoder, json_object *object, bool skips_nulls, const List **map);
