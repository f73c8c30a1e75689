// Orders and hashes the values in an index.
#include "storage/index/entry.h"

#include "base/number.h"
#include "storage/hash.h"
#include "storage/pages.h"

#include <math.h>

static double approximate(Value number)
{
    if (type_is_integer(number.type)) {
        return (double)number.integer;
    }
    return type_is_real(number.type) ? number.real : number_to_double(number);
}

Family family_of(Value value)
{
    switch (value.type) {
    case VALUE_STRING:
        return FAMILY_STRING;
    case VALUE_DATE:
        return FAMILY_DATE;
    case VALUE_BOOLEAN:
        return FAMILY_BOOLEAN;
    case VALUE_FLOAT:
    case VALUE_DOUBLE:
        return isnan(value.real) ? FAMILY_OTHER : FAMILY_NUMBER;
    default:
        return type_is_number(value.type) ? FAMILY_NUMBER : FAMILY_OTHER;
    }
}

uint64_t entry_hash(Value value)
{
    switch (family_of(value)) {
    case FAMILY_NUMBER:
        return hash_word(value_double(approximate(value) + 0.0).bits); // the addition turns -0.0 into 0.0
    case FAMILY_STRING:
        return hash_bytes(value.text->bytes, value.text->length);
    default:
        return hash_word(value_equality_hash(value));
    }
}

Entry entry_new(Value value, uint64_t hash, ElementId element)
{
    return (Entry){value.bits, element, value.type, hash & ((1U << TAG_BITS) - 1)};
}

static int order_in_family(Family family, Value left, Value right)
{
    switch (family) {
    case FAMILY_NUMBER: {
        double left_real = approximate(left);
        double right_real = approximate(right);
        return (left_real > right_real) - (left_real < right_real);
    }
    case FAMILY_STRING:
        return text_compare(left.text, right.text);
    case FAMILY_DATE:
    case FAMILY_BOOLEAN:
        return value_order(NULL, left, right);
    default: {
        uint64_t left_hash = entry_hash(left);
        uint64_t right_hash = entry_hash(right);
        return (left_hash > right_hash) - (left_hash < right_hash);
    }
    }
}

int entry_order(IndexKind kind, const Entry *left, const Entry *right)
{
    if (kind == INDEX_HASH && left->tag != right->tag) {
        return left->tag < right->tag ? -1 : 1;
    }
    if (left->type == right->type && left->bits == right->bits) {
        return 0;
    }
    Family left_family = family_of(entry_value(left));
    Family right_family = family_of(entry_value(right));
    if (left_family != right_family) {
        return left_family < right_family ? -1 : 1;
    }
    return order_in_family(left_family, entry_value(left), entry_value(right));
}

void index_free(Index *index)
{
    for (ElementKind kind = KIND_VERTEX; kind <= KIND_EDGE; kind++) {
        pages_free(index->entries[kind].items);
        pages_free((void *)index->entries[kind].runs);
    }
    memory_free(index);
}
