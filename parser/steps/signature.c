// Matches a call's arguments against the signatures in its row of the table.
#include "parser/steps/step.h"

typedef enum Kind {
    KIND_VALUE,
    KIND_TEST,
    KIND_NAME,
    KIND_STRING,
    KIND_INTEGER,
    KIND_BOOLEAN,
    KIND_PREDICATE,
    KIND_TRAVERSAL,
    KIND_T,
    KIND_DIRECTION,
    KIND_MEMBER, // any other word of a signature is the qualifier of an enumeration
} Kind;

static const struct {
    const char *word;
    const char *shown; // where the word alone would tell a user too little
} kinds[] = {
    [KIND_VALUE] = {"value"},         [KIND_TEST] = {"test", "value or predicate"},
    [KIND_NAME] = {"name", "string"}, // or null
    [KIND_STRING] = {"string"},       [KIND_INTEGER] = {"integer"},
    [KIND_BOOLEAN] = {"boolean"},     [KIND_PREDICATE] = {"predicate"},
    [KIND_TRAVERSAL] = {"traversal"}, [KIND_T] = {"T"},
    [KIND_DIRECTION] = {"Direction"},
};

// One word of a signature.
typedef struct Slot {
    const char *word;
    size_t length;
    Kind kind;
    bool optional, repeated;
} Slot;

static bool slot_is(const Slot *slot, const char *word)
{
    return strncmp(word, slot->word, slot->length) == 0 && word[slot->length] == '\0';
}

// Returns false at the end of an overload.
static bool next_slot(const char **signature, Slot *slot)
{
    const char *at = *signature + strspn(*signature, " ");
    *slot = (Slot){.word = at, .length = strcspn(at, " |?*")};
    at += slot->length;
    slot->repeated = *at == '*';
    slot->optional = *at == '*' || *at == '?';
    *signature = at + slot->optional;
    while (slot->kind < KIND_MEMBER && !slot_is(slot, kinds[slot->kind].word)) {
        slot->kind++;
    }
    return slot->length > 0;
}

static const char *next_overload(const char *signature)
{
    const char *bar = strchr(signature, '|');
    return bar ? bar + 1 : NULL;
}

// The grammar lets these stand for a value, but no Value can hold them.
static bool is_exotic_value(const Argument *argument)
{
    return argument->kind == ARGUMENT_TRAVERSAL ||
           (argument->kind == ARGUMENT_MEMBER && argument->member->family >= FAMILY_PICK);
}

static bool fits_slot(const Argument *argument, const Slot *slot, bool exotic_values)
{
    bool is_value = argument->kind == ARGUMENT_VALUE || (exotic_values && is_exotic_value(argument));
    switch (slot->kind) {
    case KIND_VALUE:
        return is_value;
    case KIND_TEST:
        return is_value || argument->kind == ARGUMENT_PREDICATE;
    case KIND_NAME:
        return argument_is_name(argument);
    case KIND_STRING:
        return argument_has_type(argument, VALUE_STRING);
    case KIND_INTEGER:
        return argument->kind == ARGUMENT_VALUE && type_is_integer(argument->value.type);
    case KIND_BOOLEAN:
        return argument_has_type(argument, VALUE_BOOLEAN);
    case KIND_PREDICATE:
        return argument->kind == ARGUMENT_PREDICATE;
    case KIND_TRAVERSAL:
        return argument->kind == ARGUMENT_TRAVERSAL;
    case KIND_T:
        return argument_is_token(argument, TOKEN_ID, TOKEN_VALUE);
    case KIND_DIRECTION:
        return argument_is_token(argument, TOKEN_OUT, TOKEN_BOTH);
    default:
        return argument->kind == ARGUMENT_MEMBER && slot_is(slot, argument->member->qualifier);
    }
}

// Each slot takes what it can, and never gives it back. `taken` counts the arguments that found a slot.
static bool fits_overload(const Call *call, const char *signature, bool exotic_values, uint32_t *taken)
{
    Slot slot;
    while (next_slot(&signature, &slot)) {
        uint32_t first = *taken;
        while (*taken < call->count && (slot.repeated || *taken == first) &&
               fits_slot(&call->arguments[*taken], &slot, exotic_values)) {
            ++*taken;
        }
        if (*taken == first && !slot.optional) {
            return false;
        }
    }
    return *taken == call->count;
}

// `furthest` is raised to the first argument that the best overload could not take.
static bool fits(const Call *call, const char *signatures, bool exotic_values, uint32_t *furthest)
{
    for (const char *signature = signatures; signature; signature = next_overload(signature)) {
        uint32_t taken = 0;
        if (fits_overload(call, signature, exotic_values, &taken)) {
            return true;
        }
        *furthest = taken > *furthest ? taken : *furthest;
    }
    return false;
}

static void show_overload(const char *name, const char *signature, Buffer *out)
{
    buffer_printf(out, "%s(", name);
    Slot slot;
    for (const char *comma = ""; next_slot(&signature, &slot); comma = ", ") {
        bool bracketed = slot.optional && !slot.repeated;
        buffer_printf(out, "%s%s", comma, bracketed ? "[" : "");
        if (slot.kind < KIND_MEMBER && kinds[slot.kind].shown) {
            buffer_append_string(out, kinds[slot.kind].shown);
        } else {
            buffer_append(out, slot.word, slot.length);
        }
        buffer_printf(out, "%s%s", slot.repeated ? "..." : "", bracketed ? "]" : "");
    }
    buffer_append_char(out, ')');
}

static bool hint_at_overloads(const Step *step, Error *error)
{
    Buffer forms = {0};
    for (const char *signature = step->signatures; signature; signature = next_overload(signature)) {
        buffer_append_string(&forms, forms.length ? "; " : "");
        show_overload(step->name, signature, &forms);
    }
    error_hint(error, "write %s", buffer_string(&forms));
    buffer_release(&forms);
    return false;
}

bool signature_check(const Call *call, Error *error)
{
    const Step *step = call->step;
    uint32_t furthest = 0;
    if (fits(call, step->signatures, false, &furthest)) {
        return true;
    }
    uint32_t ignored = 0;
    if (fits(call, step->later_signatures, true, &ignored) || fits(call, step->signatures, true, &ignored)) {
        error_at(error, ERROR_UNSUPPORTED, call->span, "this form of %s() is not supported yet", step->name);
    } else if (furthest < call->count) {
        error_at(error, ERROR_SYNTAX, call->arguments[furthest].span, "%s() cannot take this argument", step->name);
    } else {
        error_at(error, ERROR_SYNTAX, call->span, "%s() needs %s argument", step->name, call->count ? "another" : "an");
    }
    return hint_at_overloads(step, error);
}
