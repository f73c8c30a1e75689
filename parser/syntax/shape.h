// Writes a syntax tree as bytes, leaving out what was lifted: the key of the plan cache.
#pragma once

#include "parser/syntax/tree.h"

// Sets the shape of `parsed` from its tree and parameters.
void shape_write(Arena *arena, Parsed *parsed);
