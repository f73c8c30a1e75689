// Builds, tests and displays predicates.
#include "base/predicate.h"

#include "base/compare.h"
#include "base/display.h"
#include "base/pattern.h"

#include <math.h>

// Up to this many members, looking at each beats hashing.
enum { LONGEST_SCANNED_LIST = 6 };

typedef struct MemberSlot {
    uint32_t check;    // the high half of the hash
    uint32_t position; // in the list, counted from one; zero marks a free slot
} MemberSlot;

// The members of a within() list, by open addressing.
typedef struct MemberTable {
    bool only_integers; // then they are hashed exactly, since the equality hash lumps large ids together
    size_t mask;
    MemberSlot slots[];
} MemberTable;

static const char *const names[] = {
    [PREDICATE_EQ] = "eq",
    [PREDICATE_NEQ] = "neq",
    [PREDICATE_LT] = "lt",
    [PREDICATE_LTE] = "lte",
    [PREDICATE_GT] = "gt",
    [PREDICATE_GTE] = "gte",
    [PREDICATE_WITHIN] = "within",
    [PREDICATE_WITHOUT] = "without",
    [PREDICATE_CONTAINING] = "containing",
    [PREDICATE_NOT_CONTAINING] = "notContaining",
    [PREDICATE_STARTING_WITH] = "startingWith",
    [PREDICATE_NOT_STARTING_WITH] = "notStartingWith",
    [PREDICATE_ENDING_WITH] = "endingWith",
    [PREDICATE_NOT_ENDING_WITH] = "notEndingWith",
    [PREDICATE_REGEX] = "regex",
    [PREDICATE_NOT_REGEX] = "notRegex",
    [PREDICATE_TYPE_OF] = "typeOf",
    [PREDICATE_AND] = "and",
    [PREDICATE_OR] = "or",
    [PREDICATE_NOT] = "not",
};

static _Thread_local bool pattern_was_undecided;

static bool is_collection(Value value)
{
    return value.type == VALUE_LIST || value.type == VALUE_SET;
}

// The slot of a member that `matches` the value, or the free slot that ends the search.
static inline size_t find_slot(const MemberTable *table, const List *members, uint64_t hash, Value value,
                               bool (*matches)(Value, Value))
{
    size_t at = hash & table->mask;
    for (; table->slots[at].position; at = (at + 1) & table->mask) {
        if (table->slots[at].check == hash >> 32 && matches(value, members->items[table->slots[at].position - 1])) {
            break;
        }
    }
    return at;
}

static const MemberTable *member_table_new(Arena *arena, const List *members)
{
    size_t capacity = 16;
    while (capacity < 2 * members->count) {
        capacity *= 2;
    }
    MemberTable *table = arena_zeroed(arena, 1, sizeof *table + capacity * sizeof(MemberSlot));
    table->mask = capacity - 1;
    table->only_integers = true;
    for (size_t at = 0; at < members->count; at++) {
        table->only_integers = table->only_integers && type_is_integer(members->items[at].type);
    }
    for (size_t at = 0; at < members->count; at++) {
        Value member = members->items[at];
        uint64_t hash = table->only_integers ? hash_mix(member.bits) : value_equality_hash(member);
        // Equality is not transitive, so only an equivalent member is redundant.
        table->slots[find_slot(table, members, hash, member, value_same)] =
            (MemberSlot){.check = (uint32_t)(hash >> 32), .position = (uint32_t)at + 1};
    }
    return table;
}

static bool scan_members(const List *members, Value value)
{
    for (size_t at = 0; at < members->count; at++) {
        if (value_equal(value, members->items[at])) {
            return true;
        }
    }
    return false;
}

static bool look_up_member(const MemberTable *table, const List *members, Value value)
{
    uint64_t hash = 0;
    if (!table->only_integers) {
        hash = value_equality_hash(value);
    } else if (type_is_integer(value.type)) {
        hash = hash_mix(value.bits);
    } else if (type_is_real(value.type) && fabs(value.real) < (value.type == VALUE_FLOAT ? 0x1p24 : 0x1p53)) {
        // In this range no other integer is promoted to it.
        hash = hash_mix((uint64_t)(int64_t)value.real);
    } else {
        return type_is_number(value.type) && scan_members(members, value);
    }
    return table->slots[find_slot(table, members, hash, value, value_equal)].position != 0;
}

static bool is_within(const MemberTable *table, Value operand, Value value)
{
    if (table) {
        return look_up_member(table, operand.list, value);
    }
    return is_collection(operand) ? scan_members(operand.list, value) : value_equal(value, operand);
}

static bool refuse_operand(const Predicate *predicate, const char *wanted, Error *error)
{
    return error_set(error, ERROR_SYNTAX, "%s() takes %s, not %s", names[predicate->kind], wanted,
                     value_type_name(predicate->operand.type));
}

static bool prepare(Arena *arena, Predicate *predicate, Error *error)
{
    PredicateKind kind = predicate->kind;
    Value operand = predicate->operand;
    if (kind == PREDICATE_WITHIN || kind == PREDICATE_WITHOUT) {
        if (!is_collection(operand)) {
            return refuse_operand(predicate, "a list", error);
        }
        predicate->prepared = operand.list->count > LONGEST_SCANNED_LIST ? member_table_new(arena, operand.list) : NULL;
    } else if (kind == PREDICATE_REGEX || kind == PREDICATE_NOT_REGEX) {
        if (operand.type != VALUE_STRING) {
            return refuse_operand(predicate, "a string", error);
        }
        predicate->prepared = pattern_compile(arena, operand.text, error);
        return predicate->prepared != NULL;
    } else if (kind >= PREDICATE_CONTAINING && kind <= PREDICATE_NOT_ENDING_WITH) {
        return operand.type == VALUE_STRING || operand.type == VALUE_NULL ||
               refuse_operand(predicate, "a string", error);
    }
    return true;
}

const Predicate *predicate_new(Arena *arena, PredicateKind kind, Value operand, Error *error)
{
    Predicate predicate = {.kind = kind, .operand = operand};
    return prepare(arena, &predicate, error) ? arena_copy(arena, &predicate, sizeof predicate) : NULL;
}

const Predicate *predicate_connect(Arena *arena, PredicateKind kind, const Predicate *left, const Predicate *right)
{
    Predicate predicate = {.kind = kind, .left = left, .right = right};
    return arena_copy(arena, &predicate, sizeof predicate);
}

static bool has_part(PredicateKind kind, const Text *text, const Text *part)
{
    if (part->length > text->length) {
        return false;
    }
    if (kind == PREDICATE_CONTAINING || kind == PREDICATE_NOT_CONTAINING) {
        return memmem(text->bytes, text->length, part->bytes, part->length) != NULL;
    }
    bool at_end = kind == PREDICATE_ENDING_WITH || kind == PREDICATE_NOT_ENDING_WITH;
    return memcmp(text->bytes + (at_end ? text->length - part->length : 0), part->bytes, part->length) == 0;
}

// Null holds no text and is part of none, so it passes the negated tests.
static bool test_text(PredicateKind kind, bool negated, Value value, Value operand)
{
    if (value.type == VALUE_STRING && operand.type == VALUE_STRING) {
        return has_part(kind, value.text, operand.text) != negated;
    }
    return negated && (value.type == VALUE_NULL || (value.type == VALUE_STRING && operand.type == VALUE_NULL));
}

static bool test_pattern(const Pattern *pattern, PatternResult wanted, Value value)
{
    if (value.type != VALUE_STRING) {
        return false;
    }
    PatternResult result = pattern_find(pattern, value.text);
    if (result == PATTERN_UNDECIDED) {
        pattern_was_undecided = true;
    }
    return result == wanted;
}

bool predicate_check_limits(Error *error)
{
    if (!pattern_was_undecided) {
        return true;
    }
    pattern_was_undecided = false;
    error_set(error, ERROR_LIMIT, "a regular expression takes too many steps to match");
    return error_hint(error, "a repetition inside another, as in (a+)+, has too many ways to match");
}

// Patterns and type masks are fixed when the predicate is made, whatever `operand` is.
static inline bool test_leaf(const Elements *elements, const Predicate *predicate, Value value, Value operand,
                             const MemberTable *table)
{
    switch (predicate->kind) {
    case PREDICATE_EQ:
        return value_equal(value, operand);
    case PREDICATE_NEQ:
        return !value_equal(value, operand);
    case PREDICATE_LT:
        return value_compare(elements, value, operand) == COMPARES_LESS;
    case PREDICATE_LTE:
        return value_compare(elements, value, operand) <= COMPARES_EQUAL;
    case PREDICATE_GT:
        return value_compare(elements, value, operand) == COMPARES_GREATER;
    case PREDICATE_GTE:
        return value_compare(elements, operand, value) <= COMPARES_EQUAL;
    case PREDICATE_WITHIN:
        return is_within(table, operand, value);
    case PREDICATE_WITHOUT:
        return !is_within(table, operand, value);
    case PREDICATE_CONTAINING:
    case PREDICATE_STARTING_WITH:
    case PREDICATE_ENDING_WITH:
        return test_text(predicate->kind, false, value, operand);
    case PREDICATE_NOT_CONTAINING:
    case PREDICATE_NOT_STARTING_WITH:
    case PREDICATE_NOT_ENDING_WITH:
        return test_text(predicate->kind, true, value, operand);
    case PREDICATE_REGEX:
        return test_pattern(predicate->prepared, PATTERN_FOUND, value);
    case PREDICATE_NOT_REGEX:
        return test_pattern(predicate->prepared, PATTERN_MISSING, value);
    default:
        return predicate->operand.bits >> value.type & 1;
    }
}

bool predicate_test(const Elements *elements, const Predicate *predicate, Value value)
{
    switch (predicate->kind) {
    case PREDICATE_AND:
        return predicate_test(elements, predicate->left, value) && predicate_test(elements, predicate->right, value);
    case PREDICATE_OR:
        return predicate_test(elements, predicate->left, value) || predicate_test(elements, predicate->right, value);
    case PREDICATE_NOT:
        return !predicate_test(elements, predicate->left, value);
    default:
        return test_leaf(elements, predicate, value, predicate->operand, predicate->prepared);
    }
}

// Both sides of a connective are always tested, since each leaf must take its operand.
static bool test_taking(const Elements *elements, const Predicate *predicate, Value value, const Value **operands)
{
    if (predicate->kind < PREDICATE_AND) {
        return test_leaf(elements, predicate, value, *(*operands)++, NULL);
    }
    bool left = test_taking(elements, predicate->left, value, operands);
    if (predicate->kind == PREDICATE_NOT) {
        return !left;
    }
    bool right = test_taking(elements, predicate->right, value, operands);
    return predicate->kind == PREDICATE_AND ? left && right : left || right;
}

bool predicate_test_against(const Elements *elements, const Predicate *predicate, Value value, const Value *operands)
{
    return test_taking(elements, predicate, value, &operands);
}

static void display_types(uint64_t mask, Buffer *out)
{
    uint64_t numbers = 0;
    for (ValueType type = VALUE_NULL; type < VALUE_INTERNAL; type++) {
        numbers |= (uint64_t)type_is_number(type) << type;
    }
    const char *separator = "";
    if ((mask & numbers) == numbers) {
        buffer_append_string(out, "Number");
        mask &= ~numbers;
        separator = "|";
    }
    for (ValueType type = VALUE_NULL; type < VALUE_INTERNAL; type++) {
        if (mask >> type & 1) {
            buffer_printf(out, "%s%s", separator, value_type_name(type));
            separator = "|";
        }
    }
}

void predicate_display(const Predicate *predicate, Buffer *out)
{
    bool joins_two = predicate->kind == PREDICATE_AND || predicate->kind == PREDICATE_OR;
    if (joins_two) {
        predicate_display(predicate->left, out);
        buffer_append_char(out, '.');
    }
    buffer_printf(out, "%s(", names[predicate->kind]);
    if (predicate->kind >= PREDICATE_AND) {
        predicate_display(joins_two ? predicate->right : predicate->left, out);
    } else if (predicate->kind == PREDICATE_TYPE_OF) {
        display_types(predicate->operand.bits, out);
    } else {
        value_quote(NULL, predicate->operand, out);
    }
    buffer_append_char(out, ')');
}
