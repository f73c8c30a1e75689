// Lowering turns nodes into steps. It goes backward, from the end of a traversal to its start, so that each step knows
// what those after it need: which columns, whether order, and whether a limit can stop it. Every function takes the
// step that follows, and returns the first of those it made.
#pragma once

#include "parser/planner/analysis.h"

typedef struct Counter {
    const Text *name;
    Slot slot;
    const struct Counter *outer;
} Counter;

// Where in a plan the steps being made will stand.
typedef struct Place {
    Program *program;
    const Step *group, *entry;
    const Counter *counter; // of the innermost loop
    bool in_loop;           // of this frame
    uint32_t depth;
} Place;

typedef struct Lowering {
    Plan *plan;
    Arena *arena;
    const Graph *graph;
    Analysis *analysis;
    const Node *first; // of the statement
    uint32_t rules;
    Error *error; // once it is set, the steps made are of no use
    Place place;
    const Node *node;
    Slot next_slot;
    SlotSet pinned;          // always live
    uint64_t reading_groups; // effects whose reading is being lowered
} Lowering;

// ---- Making steps ----

// A step that is not in the plan yet, so that others can point to it; step_place() puts it before `next`.
Step *step_new(Lowering *lowering, StepKind kind);
Step *step_place(Lowering *lowering, Step *step, Step *next);
// Both at once. Without `next`, the step is an end.
Step *step_before(Lowering *lowering, StepKind kind, Step *next);
// A step that reads `source` and writes `target`; either may be NO_SLOT.
Step *step_map(Lowering *lowering, StepKind kind, Slot source, Slot target, Step *next);
// A step that takes all its rows before it emits any. If it `forgets`, what it emits are new rows.
Step *step_barrier(Lowering *lowering, StepKind kind, bool forgets, Step *next);

Step *step_reads(Step *step, Slot slot);
Step *step_writes(const Lowering *lowering, Step *step, Slot slot);
Step *step_gate(Step *step, Gate gate);
Step *step_stateful(Lowering *lowering, Step *step);
Step *step_phase(Lowering *lowering, Step *step);
void step_reads_all(Lowering *lowering, Step *step, const Slot *slots, uint32_t count);
// Makes `step` need all that `branch` does.
void step_feeds(Step *step, const Step *branch);

// A slot that is free until the node being lowered is done.
Slot lowering_slot(Lowering *lowering);
bool lowering_uses(Lowering *lowering, int rule);
Step *lowering_fail(Lowering *lowering, Step *next, ErrorCode code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

// ---- Lowering ----

Step *lower_traversal(Lowering *lowering, const Traversal *traversal, Step *next);

// The nodes from `first` up to, and without, `end`.
Step *lower_nodes(Lowering *lowering, const Node *first, const Node *end, Step *next);

// By the expert that runs the node. These leave the path to lower_traversal().
Step *lower_graph_node(Lowering *lowering, const Node *node, Step *next);
Step *lower_filter_node(Lowering *lowering, const Node *node, Step *next);
Step *lower_map_node(Lowering *lowering, const Node *node, Step *next);
Step *lower_local_node(Lowering *lowering, const Node *node, Step *next);
Step *lower_barrier_node(Lowering *lowering, const Node *node, Step *next);
Step *lower_branch_node(Lowering *lowering, const Node *node, Step *next);
Step *lower_repeat(Lowering *lowering, const Node *node, Step *next);

const bool *lower_segments(Lowering *lowering, ElementKind kind, const NameList *labels);
NameId lower_key(const Lowering *lowering, const Text *key);

// Drops the rows that are absent in `slot`.
Step *lower_present(Lowering *lowering, Slot slot, Step *next);
Step *lower_path_extension(Lowering *lowering, Step *next);
// Writes to `target` whether a traversal gives anything for the value in `source`.
Step *lower_test(Lowering *lowering, const Traversal *test, Slot source, Slot target, Step *next);

// A node's modulator for its value number `index`, going round them; NULL if it has none.
const By *node_by(const Node *node, size_t index);
// Writes what `by` gives for `source`, or absent. If `fresh`, it sees that value alone and not the rest of the row.
Step *lower_by(Lowering *lowering, const By *by, Slot source, Slot target, bool fresh, Step *next);
// Replaces member number `first` of the collection in `slot`, and every `stride`th after it, by what `by` gives for it.
Step *lower_by_items(Lowering *lowering, const By *by, Slot slot, int64_t first, int64_t stride, Step *next);
// Writes the row's path, with the node's from(), to() and by(); absent if a by() gives nothing.
Step *lower_path_value(Lowering *lowering, const Node *node, Slot target, Step *next);
// Writes what a name stands for, or absent; a `required` one is an error then.
Step *lower_lookup(Lowering *lowering, const Text *name, Pop pop, bool required, Slot target, Step *next);
// Writes a map from each of the node's names to what it stands for, after by(). Drops rows that lack one.
Step *lower_selection(Lowering *lowering, const Node *node, bool required, Slot target, Step *next);
Step *lower_effect(Lowering *lowering, uint32_t effect, Slot target, Step *next);
// Writes a row's key, and drops the row if it has none.
Step *lower_row_key(Lowering *lowering, const By *by, Slot slot, Step *next);
Step *lower_count(Lowering *lowering, Step *next);
Step *lower_fold(Lowering *lowering, Step *next);
// Groups rows by `key`, with the value modulator of one of the `nodes`: if they are several, `writer` says which.
Step *lower_grouping(Lowering *lowering, const Node *const *nodes, uint32_t count, Slot key, Slot writer, bool sorted,
                     Step *next);

// A child program is made between these two. The first returns its end; the second the step that runs it.
typedef struct Child {
    Place outer;
    Step *apply, *next;
    SlotSet fallback_reads;
} Child;

Step *child_begin(Lowering *lowering, Child *child, Yield yield, Step *next);
Step *child_end(Lowering *lowering, Child *child, Step *first, Slot source, Slot target);

// Tries each child of a node for the rows for which those before it sent nothing to `witness`.
Step *lower_alternatives(Lowering *lowering, const Node *node, Child *child, Step *witness);
// Lowers a node so that it gives all rows for one input row before any for the next.
Step *lower_row_by_row(Lowering *lowering, const Node *node, Step *(*lower)(Lowering *, const Node *, Step *),
                       Step *next);
// A traversal that runs in its parent's frame, where only the scopes that enter it count for its reducers.
Step *lower_global_child(Lowering *lowering, const Traversal *traversal, Step *next);
Step *lower_fork(Lowering *lowering, const Route *routes, uint32_t count);
Step *lower_hold(Lowering *lowering, Step *next);
