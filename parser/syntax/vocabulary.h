// The names that Gremlin knows: steps, predicates and the members of enumerations.
#pragma once

#include "base/suggest.h"
#include "parser/syntax/tree.h"

typedef enum Operands {
    OPERANDS_VALUE,
    OPERANDS_STRING,
    OPERANDS_BOUNDS, // two values
    OPERANDS_LIST,   // any number of values, or one collection
    OPERANDS_TYPE,
    OPERANDS_PREDICATE,
} Operands;

typedef struct PredicateForm {
    const char *name;
    Operands operands;
    PredicateKind kind;
    PredicateKind lower, upper; // for OPERANDS_BOUNDS, the two tests that `kind` connects
} PredicateForm;

// All that a name can mean; `not`, for one, is a step and a predicate.
typedef struct Word {
    const char *name;
    size_t length;
    const Step *step;
    const PredicateForm *predicate;
    const Member *member; // written without its qualifier
} Word;

// Never NULL: an unknown name gives a word without meanings.
const Word *vocabulary_find(const char *bytes, size_t length);

// The table's own spelling of a qualifier such as "Order", or NULL.
const char *vocabulary_qualifier(const char *bytes, size_t length);
const Member *vocabulary_member(const char *qualifier, const char *bytes, size_t length);
// The member of GType that has this Java name, or NULL.
const Member *vocabulary_type(const Text *name);
size_t vocabulary_member_number(const Member *member);

void vocabulary_offer_steps(Suggestion *suggestion);
void vocabulary_offer_predicates(Suggestion *suggestion);
void vocabulary_offer_qualifiers(Suggestion *suggestion);
// With a NULL qualifier, offers all that can be written without one.
void vocabulary_offer_members(Suggestion *suggestion, const char *qualifier);
void vocabulary_offer_types(Suggestion *suggestion);
