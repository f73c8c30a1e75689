// The names of tokens.
#pragma once

#include "base/value.h"

const char *token_family(Token token); // "T", "Direction" or "Merge"
const char *token_name(Token token);   // "id", "OUT", "onCreate"
