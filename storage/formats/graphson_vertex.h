// Reads one vertex of a GraphSON adjacency list, with its properties and edges.
#pragma once

#include "storage/builder/batch.h"
#include "storage/formats/graphson_value.h"

bool graphson_add_vertex(Decoder *decoder, json_object *vertex, Batch *batch);
