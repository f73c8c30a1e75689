// The logical plan: a traversal as a tree of Gremlin steps, with modulators attached and arguments checked.
//
// It knows nothing of a graph. Optimizer rules rewrite it in place, and lowering turns it into a plan.
#pragma once

#include "base/formula.h"
#include "base/predicate.h"

typedef struct Node Node;

// May be empty, which passes its input on.
typedef struct Traversal {
    Node *first;
} Traversal;

// A literal that was lifted out of a statement, so that one plan serves all statements of a shape. Nodes refer to it
// by number. Exactly one of the two members is set.
typedef struct Parameter {
    Value value;
    const Predicate *predicate;
} Parameter;

#define NO_PARAMETER UINT32_MAX

typedef struct NameList {
    const Text **items; // an item is NULL where Gremlin's null was given
    uint32_t count;
} NameList;

typedef enum ByKind { BY_IDENTITY, BY_KEY, BY_TOKEN, BY_KEYS, BY_VALUES, BY_TRAVERSAL } ByKind;
typedef enum Ordering { ORDER_ASCENDING, ORDER_DESCENDING, ORDER_SHUFFLE } Ordering;

typedef struct By {
    ByKind kind;
    Ordering ordering;
    const Text *key;     // BY_KEY
    Token token;         // BY_TOKEN
    Traversal traversal; // BY_TRAVERSAL
} By;

typedef enum ConditionKind {
    CONDITION_PROPERTY,     // some value of `key` passes the predicate
    CONDITION_HAS_KEY,      // has(key)
    CONDITION_LACKS_KEY,    // hasNot(key)
    CONDITION_LABEL_IN,     // hasLabel('a', 'b'), has(label, key, value) and has(T.label, 'a'): `labels`
    CONDITION_LABEL,        // hasLabel(P)
    CONDITION_ID,           // hasId(), has(T.id, ...); elements' ids are given as eq() or within()
    CONDITION_PROPERTY_KEY, // hasKey(), has(T.key, ...)
    CONDITION_VALUE,        // hasValue(), has(T.value, ...)
} ConditionKind;

typedef struct Condition {
    ConditionKind kind;
    const Text *key; // NULL for Gremlin's null, which no element has
    NameList labels;
    uint32_t predicate; // a parameter; a plain value is given as eq()
} Condition;

typedef enum Pick { PICK_MATCH, PICK_TRAVERSAL, PICK_ANY, PICK_NONE, PICK_UNPRODUCTIVE } Pick;

typedef struct Option {
    Pick pick;
    uint32_t predicate; // PICK_MATCH: a parameter; a plain value is given as eq()
    Traversal test;     // PICK_TRAVERSAL, in branch() only
    Traversal traversal;
} Option;

typedef enum Pop { POP_LAST, POP_FIRST, POP_ALL, POP_MIXED } Pop;

// When repeat() tests until(), times() or emit(): not at all, or according to the side of repeat() that it stands on.
typedef enum LoopTest { TEST_NEVER, TEST_BEFORE, TEST_AFTER } LoopTest;

typedef struct Loop {
    LoopTest until_test, emit_test;
    int64_t times;   // -1 when `until` is the test
    Traversal until; // a predicate is given as is(P)
    Traversal emit;  // empty for emit()
} Loop;

// What valueMap() adds to the properties; the numbers are those of WithOptions.
enum { WITH_IDS = 1, WITH_LABELS = 2, WITH_KEYS = 4, WITH_VALUES = 8, WITH_ALL = 15 };

// The comments name the members of Node that each kind uses.
typedef enum NodeKind {
    NODE_VERTICES,     // V(): parameter, a list of ids with nested lists flattened, or NO_PARAMETER for all
    NODE_EDGES,        // E(): likewise
    NODE_INJECT,       // parameter: a list
    NODE_ADJACENT,     // out(), in(), both(), to(Direction): direction, names
    NODE_INCIDENT,     // outE(), inE(), bothE(), toE(): direction, names
    NODE_EDGE_END,     // outV(), inV(), bothV(), toV(): direction
    NODE_OTHER_VERTEX, //

    NODE_HAS, // the whole family: conditions, all of which must hold
    NODE_IS,  // is(), filter(P): parameter, a predicate
    NODE_ALL, // all(P), any(P), none(P): parameter, a predicate
    NODE_ANY,
    NODE_NONE,
    NODE_WHERE,  // where([name,] P): name or NULL; predicate; names, the key in each of its leaves in order; bys
    NODE_FILTER, // filter(), and where() of a traversal without labels at its ends: children[0]
    // where() of a traversal with a label at its start or end. children[0] is the traversal without these labels, with
    // and(), or() and not() at its start left outside: `from` and `to` are the labels, or NULL.
    NODE_WHERE_TRAVERSAL,
    NODE_AND, // children; the infix forms too
    NODE_OR,
    NODE_NOT,
    NODE_SIMPLE_PATH, // from, to, bys
    NODE_CYCLIC_PATH,
    NODE_DISCARD, // discard(), iterate()
    NODE_FAIL,    // name: the message, or NULL

    NODE_AS,    // name: one label; as('a', 'b') gives two nodes
    NODE_TOKEN, // id(), label(), key(), value(): token
    NODE_ELEMENT,
    NODE_VALUES,        // names: the keys, or none for all
    NODE_PROPERTIES,    // names
    NODE_VALUE_MAP,     // names, tokens, bys (at most one)
    NODE_PROPERTY_MAP,  // names, bys (at most one)
    NODE_ELEMENT_MAP,   // names
    NODE_SELECT,        // names (one or more), pop, bys
    NODE_SELECT_BY,     // select(traversal): children[0], pop, bys
    NODE_SELECT_KEYS,   // select(Column.keys)
    NODE_SELECT_VALUES, // select(Column.values)
    NODE_PROJECT,       // names, bys
    NODE_PATH,          // from, to, bys
    NODE_CONSTANT,      // parameter
    NODE_IDENTITY,
    NODE_UNFOLD,
    NODE_MATH,  // formula, bys
    NODE_LOOPS, // name or NULL

    NODE_COUNT, // local
    NODE_SUM,
    NODE_MIN,
    NODE_MAX,
    NODE_MEAN,
    NODE_FOLD,
    NODE_DEDUP,       // local, names, bys (at most one)
    NODE_ORDER,       // local, bys (at least one: order() alone gets by(identity))
    NODE_RANGE,       // range(), limit(), skip(): local, low, high (-1 for no end)
    NODE_TAIL,        // local, high: how many
    NODE_GROUP,       // name of the side effect or NULL, bys (at most two)
    NODE_GROUP_COUNT, // name or NULL, bys (at most one)
    NODE_AGGREGATE,   // name, bys (at most one); aggregate(local, x) and store(x) are given as local(aggregate(x))
    NODE_CAP,         // names
    NODE_BARRIER,

    NODE_UNION,    // children
    NODE_COALESCE, // children
    NODE_OPTIONAL, // children[0]
    NODE_IF,       // choose(test, then[, else]): three children; a predicate is given as is(P)
    NODE_CHOOSE,   // choose(x).option(): children[0] gives the choice; options, in order, as written
    NODE_BRANCH,   // branch(x).option(): likewise
    NODE_LOCAL,    // children[0]
    NODE_MAP,
    NODE_FLAT_MAP,
    NODE_SIDE_EFFECT,
    NODE_REPEAT, // children[0], loop, name or NULL

    // Only optimizer rules make these.
    NODE_DEGREE, // keeps the vertex, with its bulk multiplied by its number of edges: direction, names
    NODE_LINKED, // an adjacency step that may only arrive at the vertex labelled `name`: direction, names
    NODE_BULK,   // merges equal traversers, if that is cheap
} NodeKind;

struct Node {
    NodeKind kind;
    Node *next;
    const char *step_name; // as Gremlin spells it, without brackets; static
    Span span;             // of that name in the statement
    uint32_t call_number;  // of that call among the statement's calls, which finds it in a statement of equal shape

    const Text *name;
    NameList names;
    const Text *from, *to;
    uint32_t parameter;
    Token direction; // TOKEN_OUT, TOKEN_IN or TOKEN_BOTH
    Token token;
    Pop pop;
    bool local; // Scope.local
    int tokens;
    int64_t low, high;
    const Predicate *predicate;
    const Formula *formula;
    Loop *loop;

    Traversal *children;
    uint32_t child_count;
    By *bys;
    uint32_t by_count;
    Condition *conditions;
    uint32_t condition_count;
    Option *options;
    uint32_t option_count;

    struct Notes *notes; // the planner's own; NULL until it looks at the node
};
