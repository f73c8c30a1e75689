// Checks the shape of a GraphSON vertex and adds its rows to a batch. An edge is written at both its ends: it is taken
// from "outE", and its entry in "inE" only has to name an edge that exists.
#include "storage/formats/graphson_vertex.h"

typedef struct Star {
    Decoder *decoder;
    Batch *batch;
    Value id;
} Star;

// Reads one object from the array that stands under a key or a label.
typedef bool ReadEntry(const Star *star, const char *name, json_object *entry);

static const char *const vertex_members[] = {"id", "label", "properties", "outE", "inE", "type", NULL};
static const char *const property_members[] = {"id", "value", "properties", "label", NULL};
static const char *const outward_members[] = {"id", "inV", "properties", NULL};
static const char *const inward_members[] = {"id", "outV", "properties", NULL};

static bool complain(const Star *star, const char *subject, const char *problem)
{
    return fault_at(star->decoder->error, ERROR_FILE, star->decoder->place, "%s %s", subject, problem);
}

static bool check_members(const Star *star, json_object *object, const char *subject, const char *const *allowed)
{
    if (!json_object_is_type(object, json_type_object)) {
        return complain(star, subject, "must be a JSON object");
    }
    json_object_iter member;
    json_object_object_foreachC(object, member)
    {
        const char *const *name = allowed;
        while (*name && strcmp(*name, member.key) != 0) {
            name++;
        }
        if (!*name) {
            fault_at(star->decoder->error, ERROR_FILE, star->decoder->place, "%s has the unknown member %s", subject,
                     excerpt_of_bytes(member.key, strlen(member.key)).text);
            return error_hint(star->decoder->error,
                              "the file must be a GraphSON adjacency list, as g.io().write() makes it");
        }
    }
    return true;
}

static bool read_id(const Star *star, json_object *object, const char *subject, const char *name, Value *id)
{
    json_object *json = json_object_object_get(object, name);
    if (!json) {
        return fault_at(star->decoder->error, ERROR_FILE, star->decoder->place, "%s has no \"%s\"", subject, name);
    }
    return graphson_decode(star->decoder, json, id);
}

// The "properties" of an edge or of a vertex property; NULL if there are none. As in TinkerGraph, null is no value.
static bool read_plain_properties(const Star *star, json_object *owner, const List **map)
{
    json_object *properties = json_object_object_get(owner, "properties");
    *map = NULL;
    if (!properties) {
        return true;
    }
    if (!json_object_is_type(properties, json_type_object) || json_object_object_get(properties, "@type")) {
        return complain(star, "\"properties\"", "must be a plain JSON object");
    }
    if (json_object_object_get(properties, "")) {
        return complain(star, "a property key", "is empty");
    }
    if (!graphson_decode_members(star->decoder, properties, true, map)) {
        return false;
    }
    *map = (*map)->count ? *map : NULL;
    return true;
}

static bool read_vertex_property(const Star *star, const char *key, json_object *entry)
{
    json_object *value = NULL;
    if (!check_members(star, entry, "a vertex property", property_members)) {
        return false;
    }
    if (!json_object_object_get_ex(entry, "value", &value)) {
        return complain(star, "a vertex property", "has no \"value\"");
    }
    Cell cell = {0};
    json_object *id = json_object_object_get(entry, "id");
    if ((id && !graphson_decode(star->decoder, id, &cell.id)) || !graphson_decode(star->decoder, value, &cell.value) ||
        !read_plain_properties(star, entry, &cell.meta)) {
        return false;
    }
    if (type_is_integer(cell.id.type)) {
        cell.id.type = VALUE_LONG; // like the generated ones, and like TinkerGraph's
    }
    if (value) {
        batch_add_cell(star->batch, batch_key(star->batch, key, strlen(key), CARDINALITY_LIST), &cell);
    }
    return true;
}

static bool begin_row(const Star *star, RowKind kind, const char *label, size_t length, Value id)
{
    if (!batch_begin_row(star->batch, kind, label, length, star->decoder->place.line, star->decoder->error)) {
        return false;
    }
    batch_add(star->batch, FIELD_ID, id);
    return true;
}

static bool read_outward_edge(const Star *star, const char *label, json_object *entry)
{
    Value id = {0};
    Value target = {0};
    const List *properties = NULL;
    if (!check_members(star, entry, "an edge", outward_members) || !read_id(star, entry, "an edge", "id", &id) ||
        !read_id(star, entry, "an edge", "inV", &target) || !read_plain_properties(star, entry, &properties) ||
        !begin_row(star, ROW_EDGE, label, strlen(label), id)) {
        return false;
    }
    batch_add(star->batch, FIELD_FROM, star->id);
    batch_add(star->batch, FIELD_TO, target);
    for (size_t at = 0; properties && at < properties->count; at += 2) {
        const Text *key = properties->items[at].text;
        Field field = batch_key(star->batch, key->bytes, key->length, CARDINALITY_LIST);
        batch_add(star->batch, field, properties->items[at + 1]);
    }
    return true;
}

static bool read_inward_edge(const Star *star, const char *label, json_object *entry)
{
    Value id = {0};
    return check_members(star, entry, "an edge", inward_members) && read_id(star, entry, "an edge", "id", &id) &&
           begin_row(star, ROW_MENTION, label, strlen(label), id);
}

// Reads a member of the form {"name": [entry, ...], ...}.
static bool read_groups(const Star *star, json_object *vertex, const char *member, ReadEntry *read_entry)
{
    json_object *groups = json_object_object_get(vertex, member);
    if (!groups) {
        return true;
    }
    if (!json_object_is_type(groups, json_type_object)) {
        return complain(star, member, "must be a JSON object");
    }
    json_object_iter group;
    json_object_object_foreachC(groups, group)
    {
        if (!group.key[0] || !json_object_is_type(group.val, json_type_array)) {
            return fault_at(star->decoder->error, ERROR_FILE, star->decoder->place,
                            "the member %s of \"%s\" must have a name and be a JSON array",
                            excerpt_of_bytes(group.key, strlen(group.key)).text, member);
        }
        for (size_t at = 0; at < json_object_array_length(group.val); at++) {
            if (!read_entry(star, group.key, json_object_array_get_idx(group.val, at))) {
                return false;
            }
        }
    }
    return true;
}

static bool begin_vertex(Star *star, json_object *vertex)
{
    if (json_object_object_get(vertex, "@type") || json_object_object_get(vertex, "vertices") ||
        json_object_object_get(vertex, "edges")) {
        return fault_at(star->decoder->error, ERROR_UNSUPPORTED, star->decoder->place,
                        "reading GraphSON that is not an adjacency list is not supported yet");
    }
    if (!check_members(star, vertex, "a vertex", vertex_members) ||
        !read_id(star, vertex, "a vertex", "id", &star->id)) {
        return false;
    }
    json_object *label = json_object_object_get(vertex, "label");
    if (label && (!json_object_is_type(label, json_type_string) || !json_object_get_string_len(label))) {
        return complain(star, "a vertex's label", "must be a string that is not empty");
    }
    JsonText text = label ? json_text(label) : (JsonText){0};
    return begin_row(star, ROW_VERTEX, text.bytes, text.length, star->id);
}

bool graphson_add_vertex(Decoder *decoder, json_object *vertex, Batch *batch)
{
    Star star = {decoder, batch};
    return begin_vertex(&star, vertex) && read_groups(&star, vertex, "properties", read_vertex_property) &&
           read_groups(&star, vertex, "outE", read_outward_edge) && read_groups(&star, vertex, "inE", read_inward_edge);
}
