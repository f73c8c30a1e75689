// What the planner learns about a statement before it rewrites and lowers it.
#pragma once

#include "parser/plan.h"

#define NO_EFFECT UINT32_MAX

enum { MOST_EFFECTS = 64 };

// What is known of the rows that reach a step, within one scope.
typedef enum Order {
    ORDER_SINGLE,    // there is at most one
    ORDER_ARBITRARY, // Gremlin does not say in which order they come
    ORDER_DEFINED,
} Order;

typedef struct Stream {
    Order order;
    bool hashed;     // they are collections whose members have no defined order
    bool bags;       // they are what aggregate() has collected
    bool has_origin; // they are edges, straight from a vertex
} Stream;

// Of a node with all its children, or of a traversal. Effects are given as a bit for each.
typedef struct Summary {
    SlotSet reads; // labels, the path, the origin
    uint64_t writes, effect_reads;
    uint32_t expansions;
    bool loops;
    bool scrambles; // its rows may not come out in the order of their scopes
    // These look only at steps that run in the node's own frame.
    bool global;  // a row's fate depends on other rows
    bool reduces; // it emits rows for scopes that had none
    bool picky;   // its result depends on the order of rows
    bool dedups;
} Summary;

// What the rule "bulk" knows of a place where rows could be merged.
typedef struct Merging {
    int64_t patience; // merging pays only after this many rows
    bool is_deep;     // expansions come both before and after the one that gave the rows
    bool is_sorted;   // an order() has come before
} Merging;

typedef struct Notes {
    Stream input;
    Summary summary;
    // Effects that the node touches for each row by itself: directly, or in a child that runs for each row.
    uint64_t row_writes, row_reads;
    uint64_t later_writes; // effects that a step after it, or in a loop with it, writes
    bool order_needed;     // of its output; set by lowering

    // Set by rules.
    const NameList *labels;  // a scan or an adjacency step gives only these
    const Condition *sought; // a scan may look these up, in `index` or by id
    const Index *index;
    Merging merging;
    int64_t top;        // order() need keep only this many rows; zero for all
    bool counts_only;   // a scan's rows are only counted
    bool measures_path; // count(local) comes straight after path()
} Notes;

typedef struct Label {
    const Text *name;
    Slot slot; // NO_SLOT if no as() gives it
} Label;

typedef struct Analysis {
    Arena *arena;
    Error *error;
    Label *labels; // the names that some step reads
    uint32_t label_count;
    Slot next_slot;
    Slot stored_loops; // where group(name) keeps a row's loop counter
    bool has_unread_label, reads_path;
    uint32_t nestings; // steps that wrap values in collections

    Effect effects[MOST_EFFECTS];
    uint32_t effect_count;
    uint64_t row_writes;  // written by a child that runs for each row
    uint64_t early_reads; // read before the statement's end
    uint64_t value_reads; // read as a value, so that the order of their members shows
} Analysis;

// Finds labels and effects. With `keeps_labels`, those that nothing reads get slots too.
bool analysis_collect(Analysis *analysis, Statement *statement, bool keeps_labels);
// Fills in the notes. It is run again after the rules.
void analysis_describe(Analysis *analysis, Traversal *root);

Slot analysis_label(const Analysis *analysis, const Text *name);
uint32_t analysis_effect(const Analysis *analysis, const Text *name);
// The effect for a where(within('x')) or where(without('x')) that can ask it directly, or NO_EFFECT.
uint32_t analysis_membership(const Analysis *analysis, const Node *node);

Summary traversal_summary(const Traversal *traversal);

// Every traversal that a node holds: children, modulators, options and loop tests. Some may be empty.
uint32_t node_child_count(const Node *node);
Traversal *node_child(const Node *node, uint32_t index);
// Whether that traversal runs in the node's own frame, for all rows together.
bool node_child_is_global(const Node *node, uint32_t index);
// The names that a node looks up among a map's keys, the effects and the labels: NULL past the last.
const Text *node_name_read(const Node *node, uint32_t index);

bool label_is_named(const Graph *graph, const NameList *names, NameId label);

bool node_is_filter(const Node *node);
bool node_is_scan(const Node *node);
bool node_is_reducer(const Node *node);

static inline void slots_add(SlotSet *set, Slot slot)
{
    if (slot != NO_SLOT) {
        set->words[slot / 64] |= UINT64_C(1) << (slot % 64);
    }
}

static inline void slots_join(SlotSet *set, const SlotSet *other)
{
    for (size_t word = 0; word < COUNT_OF(set->words); word++) {
        set->words[word] |= other->words[word];
    }
}
