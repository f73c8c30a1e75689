// What the parser knows of each Gremlin step: one row of one table.
#pragma once

#include "parser/syntax/tree.h"

typedef struct Chain Chain;

// Where a call may stand.
typedef enum Role {
    ROLE_STEP,
    ROLE_START,     // a step that may also follow g
    ROLE_MODULATOR, // changes the step before it
    ROLE_OPTION,    // between g and the start step
    ROLE_SETTING,   // an option or a modulator, according to its place
    ROLE_TERMINAL,  // after the last step of a statement
} Role;

// Which arguments become the call's parameter. A test is a predicate; a value in its place is given as eq(), and
// several as within().
typedef enum Lift {
    LIFT_NOTHING,
    LIFT_IDS,  // all, as one flat list
    LIFT_LIST, // all, as a list
    LIFT_LAST_VALUE,
    LIFT_PREDICATE, // the first, if it is a predicate
    LIFT_FIRST_TEST,
    LIFT_VALUE_TEST, // all, as a test
    LIFT_KEY_TEST,   // likewise, of strings
    LIFT_ID_TEST,    // likewise, with lists flattened
    LIFT_HAS,        // the last, as a test
    LIFT_BOOLEANS,   // none; the parameter is true, and the one after it false
} Lift;

enum { ANY_BYS = -1 };

struct Step {
    const char *name;
    // The overloads, with " | " between them. Each names its arguments' kinds, which signature.c lists. A kind followed
    // by ? is optional, and by * may come any number of times.
    const char *signatures;
    // Gets a call that fits one of the signatures. NULL for a step that is valid Gremlin and is not built.
    bool (*build)(Chain *chain, const Call *call);
    NodeKind kind;
    Token token; // a member of T or a direction, where the name implies one
    Role role;
    Lift lift;
    int most_bys;
    const char *later_signatures; // valid overloads that are not built
};

extern const Step step_table[];
extern const size_t step_table_size;

// Fails unless the arguments fit one of the step's signatures.
bool signature_check(const Call *call, Error *error);
