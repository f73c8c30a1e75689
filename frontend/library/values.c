// Reads the values of rows.
#include "base/display.h"
#include "base/number.h"
#include "experts/elements.h"
#include "frontend/library/library.h"
#include "net/graphson.h"

tendril_type tendril_type_of(tendril_value value)
{
    static const tendril_type types[VALUE_INTERNAL + 1] = {
        [VALUE_BOOLEAN] = TENDRIL_BOOLEAN,
        [VALUE_BYTE] = TENDRIL_BYTE,
        [VALUE_SHORT] = TENDRIL_SHORT,
        [VALUE_INT] = TENDRIL_INT,
        [VALUE_LONG] = TENDRIL_LONG,
        [VALUE_FLOAT] = TENDRIL_FLOAT,
        [VALUE_DOUBLE] = TENDRIL_DOUBLE,
        [VALUE_VERTEX] = TENDRIL_VERTEX,
        [VALUE_EDGE] = TENDRIL_EDGE,
        [VALUE_TOKEN] = TENDRIL_TOKEN,
        [VALUE_STRING] = TENDRIL_STRING,
        [VALUE_BIG_INTEGER] = TENDRIL_BIG_INTEGER,
        [VALUE_BIG_DECIMAL] = TENDRIL_BIG_DECIMAL,
        [VALUE_DATE] = TENDRIL_DATE,
        [VALUE_UUID] = TENDRIL_UUID,
        [VALUE_VERTEX_PROPERTY] = TENDRIL_VERTEX_PROPERTY,
        [VALUE_PROPERTY] = TENDRIL_PROPERTY,
        [VALUE_PATH] = TENDRIL_PATH,
        [VALUE_SET] = TENDRIL_SET,
        [VALUE_LIST] = TENDRIL_LIST,
        [VALUE_MAP] = TENDRIL_MAP,
        [VALUE_ENTRY] = TENDRIL_MAP,
    };
    return types[from_public(value).type];
}

int64_t tendril_integer(tendril_value value)
{
    Value own = from_public(value);
    return own.type == VALUE_BOOLEAN || type_is_integer(own.type) ? own.integer : 0;
}

double tendril_real(tendril_value value)
{
    return type_is_number(from_public(value).type) ? number_to_double(from_public(value)) : 0;
}

const char *tendril_string(tendril_value value, size_t *length)
{
    Value own = from_public(value);
    if (length) {
        *length = own.type == VALUE_STRING ? own.text->length : 0;
    }
    return own.type == VALUE_STRING ? own.text->bytes : NULL;
}

size_t tendril_size(tendril_value value)
{
    Value own = from_public(value);
    if (tendril_type_of(value) == TENDRIL_MAP) {
        return own.list->count / 2;
    }
    return value_members(own) ? value_members(own)->count : 0;
}

tendril_value tendril_item(tendril_value value, size_t index)
{
    Value own = from_public(value);
    if (value_is_property(own)) {
        return to_public(own.property->value);
    }
    if (index >= tendril_size(value)) {
        return to_public(value_null());
    }
    return to_public(value_members(own) ? value_members(own)->items[index] : own.list->items[2 * index + 1]);
}

tendril_value tendril_key(tendril_value value, size_t index)
{
    Value own = from_public(value);
    if (value_is_property(own)) {
        return to_public(value_string(own.property->key));
    }
    bool has_key = tendril_type_of(value) == TENDRIL_MAP && index < tendril_size(value);
    return to_public(has_key ? own.list->items[2 * index] : value_null());
}

static tendril_value token_of(const tendril_result *result, tendril_value element, Token token)
{
    Value value = element_token(result->connection->database->graph, from_public(element), token);
    return to_public(value.type == VALUE_ABSENT ? value_null() : value);
}

tendril_value tendril_id(const tendril_result *result, tendril_value element)
{
    return token_of(result, element, TOKEN_ID);
}

tendril_value tendril_label(const tendril_result *result, tendril_value element)
{
    return token_of(result, element, TOKEN_LABEL);
}

const char *tendril_format_value(tendril_result *result, tendril_value value, tendril_format format, size_t *length)
{
    const Elements *elements = &result->connection->database->graph->elements;
    Buffer *out = &result->formatted;
    out->length = 0;
    if (format == TENDRIL_GRAPHSON) {
        graphson_write(elements, from_public(value), out);
    } else if (format == TENDRIL_JSON) {
        json_write(elements, from_public(value), out);
    } else {
        value_display(elements, from_public(value), out);
    }
    if (length) {
        *length = out->length;
    }
    return buffer_string(out);
}
