// The names of tokens.
#include "base/token.h"

static const struct {
    const char *family, *name;
} tokens[] = {
    [TOKEN_ID] = {"T", "id"},
    [TOKEN_LABEL] = {"T", "label"},
    [TOKEN_KEY] = {"T", "key"},
    [TOKEN_VALUE] = {"T", "value"},
    [TOKEN_OUT] = {"Direction", "OUT"},
    [TOKEN_IN] = {"Direction", "IN"},
    [TOKEN_BOTH] = {"Direction", "BOTH"},
    [TOKEN_ON_CREATE] = {"Merge", "onCreate"},
    [TOKEN_ON_MATCH] = {"Merge", "onMatch"},
    [TOKEN_OUT_V] = {"Merge", "outV"},
    [TOKEN_IN_V] = {"Merge", "inV"},
};

const char *token_family(Token token)
{
    return tokens[token].family;
}

const char *token_name(Token token)
{
    return tokens[token].name;
}
