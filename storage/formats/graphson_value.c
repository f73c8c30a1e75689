// Decodes {"@type": ..., "@value": ...}, and the plain JSON that GraphSON allows in its place.
#include "storage/formats/graphson_value.h"

#include "storage/hash.h"
#include "storage/scalar.h"

typedef struct TypeName {
    const char *name;
    ValueType type;
    bool milliseconds; // a date that is written as a number
} TypeName;

static const TypeName type_names[] = {
    {"g:Int32", VALUE_INT},
    {"g:Int64", VALUE_LONG},
    {"g:Double", VALUE_DOUBLE},
    {"g:Float", VALUE_FLOAT},
    {"g:UUID", VALUE_UUID},
    {"g:Date", VALUE_DATE, true},
    {"g:Timestamp", VALUE_DATE, true},
    {"g:List", VALUE_LIST},
    {"g:Set", VALUE_SET},
    {"g:Map", VALUE_MAP},
    {"gx:Byte", VALUE_BYTE},
    {"gx:Int16", VALUE_SHORT},
    {"gx:BigInteger", VALUE_BIG_INTEGER},
    {"gx:BigDecimal", VALUE_BIG_DECIMAL},
    {"gx:OffsetDateTime", VALUE_DATE},
    {"gx:Instant", VALUE_DATE},
    {"gx:Char", VALUE_STRING},
};

static bool report_value(Decoder *decoder, json_object *json, const char *problem, const char *type_name)
{
    JsonText text = json ? json_text(json) : (JsonText){"null", 4};
    return fault_at(decoder->error, ERROR_FILE, decoder->place, "%s is %s for %s",
                    excerpt_of_bytes(text.bytes, text.length).text, problem, type_name);
}

static bool decode_scalar(Decoder *decoder, json_object *json, ValueType type, const char *type_name, Value *value)
{
    ScalarStatus status = SCALAR_MALFORMED;
    json_type form = json_object_get_type(json);
    if (type_is_integer(type) && form == json_type_int) {
        *value = (Value){.type = type, .integer = json_object_get_int64(json)};
        status = scalar_fits(type, value->integer) ? SCALAR_READ : SCALAR_OUT_OF_RANGE;
    } else if (type == VALUE_STRING && form == json_type_string) {
        JsonText text = json_text(json);
        *value = value_string(text_new(&decoder->arena, text.bytes, text.length));
        status = SCALAR_READ;
    } else if (type != VALUE_STRING &&
               (form == json_type_int || form == json_type_double || form == json_type_string)) {
        JsonText text = json_text(json);
        status = scalar_read(type, text.bytes, text.length, &decoder->arena, value);
    }
    return status == SCALAR_READ ||
           report_value(decoder, json, status == SCALAR_MALFORMED ? "not a valid value" : "out of range", type_name);
}

static bool decode_milliseconds(Decoder *decoder, json_object *json, const char *type_name, Value *value)
{
    if (!decode_scalar(decoder, json, VALUE_LONG, type_name, value)) {
        return false;
    }
    int64_t rest = value->integer % 1000;
    Date date = {value->integer / 1000 - (rest < 0), (int32_t)(rest < 0 ? rest + 1000 : rest) * 1000000, 0};
    *value = (Value){.type = VALUE_DATE, .date = arena_copy(&decoder->arena, &date, sizeof date)};
    return true;
}

// Keeps the first of each member of a set, or each key of a map with its last value, as Java's collections do.
static void drop_repeats(List *list, size_t stride)
{
    size_t bucket_count = 2 * list->count + 1;
    Value **buckets = memory_zeroed(bucket_count, sizeof *buckets);
    size_t kept = 0;
    for (size_t at = 0; at < list->count; at += stride) {
        size_t bucket = hash_bucket(hash_word(value_hash(list->items[at])), bucket_count);
        while (buckets[bucket] && !value_same(*buckets[bucket], list->items[at])) {
            bucket = hash_next_bucket(bucket, bucket_count);
        }
        if (!buckets[bucket]) {
            buckets[bucket] = &list->items[kept];
            kept += stride;
        }
        memmove(buckets[bucket], &list->items[at], stride * sizeof(Value));
    }
    list->count = kept;
    memory_free(buckets);
}

static bool decode_collection(Decoder *decoder, json_object *json, ValueType type, const char *type_name, Value *value)
{
    if (!json_object_is_type(json, json_type_array) || (type == VALUE_MAP && json_object_array_length(json) % 2)) {
        return report_value(decoder, json, "not a valid value", type_name);
    }
    List *list = list_new(&decoder->arena, json_object_array_length(json));
    for (size_t at = 0; at < list->count; at++) {
        if (!graphson_decode(decoder, json_object_array_get_idx(json, at), &list->items[at])) {
            return false;
        }
    }
    if (type != VALUE_LIST) {
        drop_repeats(list, type == VALUE_MAP ? 2 : 1);
    }
    *value = value_collection(type, list);
    return true;
}

static bool decode_typed(Decoder *decoder, const char *name, json_object *json, Value *value)
{
    for (const TypeName *known = type_names; known < type_names + COUNT_OF(type_names); known++) {
        if (strcmp(known->name, name) != 0) {
            continue;
        }
        if (known->milliseconds) {
            return decode_milliseconds(decoder, json, name, value);
        }
        return known->type >= VALUE_SET ? decode_collection(decoder, json, known->type, name, value)
                                        : decode_scalar(decoder, json, known->type, name, value);
    }
    return fault_at(decoder->error, ERROR_UNSUPPORTED, decoder->place, "the GraphSON type %s is not supported yet",
                    excerpt_of_bytes(name, strlen(name)).text);
}

bool graphson_decode_members(Decoder *decoder, json_object *object, bool skips_nulls, const List **map)
{
    List *list = list_new(&decoder->arena, 2 * (size_t)json_object_object_length(object));
    list->count = 0;
    json_object_iter member;
    json_object_object_foreachC(object, member)
    {
        if (member.val || !skips_nulls) {
            list->items[list->count++] = value_string(text_from(&decoder->arena, member.key));
            if (!graphson_decode(decoder, member.val, &list->items[list->count++])) {
                return false;
            }
        }
    }
    *map = list;
    return true;
}

static bool decode_object(Decoder *decoder, json_object *json, Value *value)
{
    json_object *type = NULL;
    json_object *inner = NULL;
    if (!json_object_object_get_ex(json, "@type", &type)) {
        *value = value_collection(VALUE_MAP, NULL);
        return graphson_decode_members(decoder, json, false, &value->list);
    }
    if (!json_object_is_type(type, json_type_string) || !json_object_object_get_ex(json, "@value", &inner) ||
        json_object_object_length(json) != 2) {
        return fault_at(decoder->error, ERROR_FILE, decoder->place,
                        "a typed value must have a string \"@type\", a \"@value\" and nothing else");
    }
    return decode_typed(decoder, json_object_get_string(type), inner, value);
}

// A whole number gets the narrowest of int, long and big integer that holds it.
static bool decode_number(Decoder *decoder, json_object *json, Value *value)
{
    ValueType type = VALUE_DOUBLE;
    if (json_is_whole_number(json)) {
        JsonText text = json_text(json);
        int64_t integer = 0;
        type = VALUE_BIG_INTEGER;
        if (scalar_read_long(text.bytes, text.length, &integer) == SCALAR_READ) {
            type = scalar_fits(VALUE_INT, integer) ? VALUE_INT : VALUE_LONG;
        }
    }
    return decode_scalar(decoder, json, type, "a number", value);
}

bool graphson_decode(Decoder *decoder, json_object *json, Value *value)
{
    switch (json_object_get_type(json)) {
    case json_type_null:
        *value = value_null();
        return true;
    case json_type_boolean:
        *value = value_boolean(json_object_get_boolean(json));
        return true;
    case json_type_string:
        return decode_scalar(decoder, json, VALUE_STRING, "a string", value);
    case json_type_array:
        return decode_collection(decoder, json, VALUE_LIST, "a list", value);
    case json_type_object:
        return decode_object(decoder, json, value);
    default:
        return decode_number(decoder, json, value);
    }
}
