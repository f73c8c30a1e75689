// The physical plan: small steps, linked in the order in which rows pass them. It is immutable, and shared by all
// statements of one shape.
//
// Steps are a register machine over the columns of a message. Each reads and writes numbered slots, and knows which
// slots are still needed, so a message carries no column that nothing will read.
#pragma once

#include "parser/statement.h"
#include "storage/index.h"

typedef uint16_t Slot;

enum {
    SLOT_CURRENT,
    SLOT_BULK,      // how many traversers a row stands for; without the column, one
    SLOT_SCOPE,     // the parent row, or the group, that a row belongs to; without the column, zero
    SLOT_PATH,      // the tip of the path
    SLOT_ORIGIN,    // the vertex from which an edge was reached
    SLOT_GROUP_KEY, // of a row that group('name') has stored
    FIRST_FREE_SLOT,
    MOST_SLOTS = 512,
    NO_SLOT = UINT16_MAX,
};

typedef struct SlotSet {
    uint64_t words[MOST_SLOTS / 64];
} SlotSet;

static inline bool slots_have(const SlotSet *set, Slot slot)
{
    return set->words[slot / 64] >> (slot % 64) & 1;
}

// Unless a comment says otherwise a step reads `source`, and a map writes `target`. A filter drops the rows that fail,
// or that pass if `negated`; if it has a `target` it drops none and writes the outcome there.
typedef enum StepKind {
    STEP_SCAN, // all elements of `element_kind` in `segments`; perhaps only those that pass `parameter`, by `index` or
               // id
    STEP_CENSUS, // multiplies the bulk by the number of elements that a scan would give
    STEP_FIND,   // the elements whose ids `parameter` lists
    STEP_EXPAND, // neighbours, or edges if `element_kind` says so, along `hops`; only ids from `low` to `high`
    STEP_DEGREE, // multiplies the bulk by the number of edges along `hops`
    STEP_LINKED, // as STEP_EXPAND, but arrives only at the vertex in `other`
    STEP_EDGE_END,
    STEP_BOTH_ENDS,
    STEP_OTHER_END,

    STEP_HAS_VALUE, // `key`, `parameter`
    STEP_HAS_KEY,   // `key`
    STEP_HAS_LABEL, // `segments`, `names`
    STEP_HAS_TOKEN, // `token`, `parameter`
    STEP_IS,        // `parameter`
    STEP_QUANTIFY,  // all(), any() or none() of `parameter`
    STEP_COMPARE,   // `predicate`, with the values in `slots` as its operands
    STEP_MEMBER,    // is among the values of `effect`
    STEP_PRESENT,   // is not absent
    STEP_SIMPLE_PATH,
    STEP_DISTINCT_MEMBERS,
    STEP_DISCARD,
    STEP_FAIL,

    STEP_COPY,     // or writes `constant`, if there is nothing to copy
    STEP_CONSTANT, // `parameter`, or else `constant`
    STEP_PROPERTY, // the one value of `key`, or absent
    STEP_TOKEN,
    STEP_ELEMENT,
    STEP_VALUES,     // `keys`
    STEP_PROPERTIES, // `keys`
    STEP_VALUE_MAP,  // valueMap(), propertyMap() and elementMap()
    STEP_LOOKUP,     // what `name`, or else `slots[0]`, stands for: an entry of a map, or `other`, or in the path
    STEP_COLUMN,     // a map's keys if `token` is TOKEN_KEY, or else its values
    STEP_RECORD,     // a new map with the keys `names`, and values that are absent as yet
    STEP_RECORD_PUT, // sets value number `low` of the map in `target`
    STEP_TIDY,       // drops the absent values of a map; makes a path that has one absent
    STEP_PATH_EXTEND,
    STEP_PATH_LABEL,
    STEP_PATH,
    STEP_PATH_LENGTH,
    STEP_UNFOLD,
    STEP_MEMBERS, // a list of a collection's members, which may be changed
    STEP_ITEMS,   // member number `low`, and every `high`th after it, with its number in `target`
    STEP_MATH,    // the variables are in `slots`
    STEP_READ_EFFECT,
    STEP_CHECK_SIZE,
    STEP_REDUCE_LOCAL,
    STEP_RANGE_LOCAL,
    STEP_DEDUP_LOCAL,
    STEP_ORDER_LOCAL, // the lists of keys are in `slots`

    STEP_REDUCE, // count(), sum(), min(), max() or mean()
    STEP_FOLD,
    STEP_DEDUP,
    STEP_ORDER,  // by `slots`; if `high` is not -1, only that many rows are wanted
    STEP_CUTOFF, // drops the rows whose first key already keeps them out of `partner`'s first rows
    STEP_RANGE,
    STEP_TAIL,
    STEP_GROUP_KEY, // gives each pair of scope and key a new scope
    STEP_GROUP_END, // makes a map of `partner`'s groups for each outer scope
    STEP_STORE,     // adds to `effect`, as its writer number `low`
    STEP_STORED,    // the rows of `effect`, with their writers' numbers in `target`
    STEP_HOLD,      // keeps rows until nothing else moves; in a loop it then goes back to `rewind`
    STEP_WINDOW,    // merges equal rows, in order, and lets them go whenever it has `high` different ones
    STEP_INJECT,
    STEP_BULK, // merges rows on the same vertex, after letting the first `low` go by

    STEP_APPLY,    // runs `program` for a batch of rows
    STEP_RETURN,   // the end of every child program
    STEP_FALLBACK, // starts again from the parent rows whose scopes have not reached `partner`
    STEP_ENTER,    // notes the scopes that have entered a branch, for the reducers in it
    STEP_LEAVE,    // forgets those of `partner`
    STEP_FORK,     // `routes`
    STEP_COUNT_LOOP,
    STEP_SERIAL, // lets rows go on only when all before them are through; one at a time if `single`
    STEP_UNBULK,

    STEP_BUILD_INDEX,
    STEP_SINK,
    STEP_KIND_COUNT,
} StepKind;

// The experts. Each kind of step belongs to one.
typedef enum Category {
    CATEGORY_TRAVERSAL,
    CATEGORY_FILTER,
    CATEGORY_MAP,
    CATEGORY_BARRIER,
    CATEGORY_BRANCH,
    CATEGORY_INDEX,
    CATEGORY_COUNT,
} Category;

typedef enum Gate {
    GATE_OPEN,
    GATE_IN_ORDER, // a message enters when all before it have passed
    GATE_ALONE,    // a message enters when all before it have ended
} Gate;

// What a parent does with the rows of its child.
typedef enum Yield {
    YIELD_EXISTS,     // filters by whether there is one; if `other` is set, one equal to the parent's value there
    YIELD_FIRST,      // writes the first value to `target`
    YIELD_VALUES,     // goes on with each value
    YIELD_TRAVERSERS, // goes on with each value, and its labels and path
    YIELD_NOTHING,
    YIELD_ITEMS, // writes the first value for each member over that member of the collection in `source`
} Yield;

typedef struct Step Step;

// The steps that one frame runs.
typedef struct Program {
    const Step *first, *last;
    const Step *first_phase;    // steps that act when no message is left, linked in plan order
    const Step *first_stateful; // steps that keep state in the frame
    uint32_t state_count;
} Program;

typedef enum RouteKind {
    ROUTE_ALWAYS,
    ROUTE_FLAG,      // `slot` is true
    ROUTE_PREDICATE, // the value in `slot` passes `parameter`
    ROUTE_ABSENT,    // `slot` is absent
    ROUTE_COUNTED,   // `slot` has reached `times`
    ROUTE_OTHERWISE, // no route above, of a kind from ROUTE_FLAG to ROUTE_COUNTED, was taken
} RouteKind;

typedef struct Route {
    RouteKind kind;
    Slot slot;
    uint32_t parameter;
    int64_t times;
    const Step *step;
} Route;

// The adjacency that a step follows from one segment's vertices.
typedef struct Hops {
    const Adjacency **items;
    uint32_t count;
} Hops;

struct Step {
    StepKind kind;
    const Step *next;
    const Node *node; // what it was made from
    uint32_t number;  // in the plan; a later step has a lower number
    uint32_t depth;   // of nesting, for display

    SlotSet live; // the columns that a message must bring
    bool ordered; // messages must bring their position
    bool sifted;  // perhaps few of the rows from here get as far as the stopper or the result
    Gate gate;
    const Step *stopper; // a limit, or an end of a child, that all rows from here go to; when it is done they may stop

    uint32_t state;
    const Step *next_stateful, *next_phase;
    const Step *group; // the STEP_GROUP_KEY whose groups are the scopes here; NULL if the frame's parent rows are
    const Step *entry; // the step that knows which scopes have come this way; NULL if all have
    const Step *partner;
    const Step *rewind;

    Slot source, target, other;
    const Slot *slots;
    uint32_t slot_count;

    bool negated;
    bool searches;  // STEP_LOOKUP: a label is sought in the path, by `pop`
    bool required;  // STEP_LOOKUP: a missing name is an error
    bool single;    // STEP_SERIAL: one row at a time; STEP_PROPERTY: the first value, as values() gives it
    bool fresh;     // STEP_APPLY: the child starts without labels or path
    bool spills;    // STEP_HOLD: it holds rows only to merge them, and lets them go early if they are many
    bool merging;   // STEP_HOLD: equal rows become one
    bool sorted;    // STEP_GROUP_END: keys are put in order; STEP_HOLD: rows go on in the order of their scopes
    bool last_wins; // STEP_GROUP_END: a group's value is its last row, not its first
    bool exclusive; // STEP_FORK: a row takes at most one route
    bool overshoot; // STEP_RANGE: it is done only when one row too many has come, as side effects can tell
    Yield yield;
    const Program *program;
    const Route *routes;
    uint32_t route_count;

    ElementKind element_kind;
    const bool *segments[2]; // by kind, then by segment: whether its label is wanted; NULL wants all
    const Hops *hops;        // by segment of vertices
    const Hops *back_hops;   // STEP_LINKED: the same edges from their other end
    const Index *index;
    NameId key;
    const NameId *keys; // for `names`
    NameList names;
    const Text *name;
    Token token;
    Pop pop;
    uint32_t parameter;
    Value constant;
    const Predicate *predicate;
    int64_t low, high;
    uint32_t effect;
};

typedef enum EffectKind {
    EFFECT_SEED,   // only withSideEffect() gives it a value
    EFFECT_BAG,    // aggregate()
    EFFECT_COUNTS, // groupCount()
    EFFECT_ROWS,   // group(): the rows are stored, and grouped when they are read
} EffectKind;

typedef struct Effect {
    const Text *name;
    EffectKind kind;
    uint32_t seed; // a parameter, or NO_PARAMETER
    const Node **writers;
    uint32_t writer_count;
} Effect;

typedef struct Plan {
    Arena arena;
    _Atomic uint32_t references;
    Program program;
    Report report;
    int64_t timeout_milliseconds; // the statement's own, or zero
    const Step **steps;           // by number
    uint32_t step_count;
    uint32_t slot_count;
    uint32_t widest; // the most columns that a message can have
    const Effect *effects;
    uint32_t effect_count;
    uint32_t rules_used; // a bit for each Rule
} Plan;

// `rules` has a bit for each Rule that may be used. Returns NULL with an error.
Plan *plan_new(const Graph *graph, const Parsed *parsed, uint32_t rules, Error *error);
Plan *plan_retain(Plan *plan);
void plan_release(Plan *plan);

Category step_category(const Step *step);
const char *category_name(Category category);
const char *step_kind_name(StepKind kind);

// Appends what a step does, with the values of one statement.
void step_describe(const Plan *plan, const Step *step, const Parameter *parameters, Buffer *out);

// Plans by shape, with the least recently used one dropped first. It may be used from any thread.
typedef struct PlanCache PlanCache;

PlanCache *plan_cache_new(const Graph *graph, size_t capacity, uint32_t rules);
void plan_cache_free(PlanCache *cache);
// The caller releases the plan. Returns NULL with an error.
Plan *plan_cache_get(PlanCache *cache, const Parsed *parsed, Error *error);
