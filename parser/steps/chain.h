// Stage two at work: a traversal under construction, and the functions that add each kind of call to it.
#pragma once

#include "parser/steps/step.h"

typedef struct Builder {
    Arena *arena;
    Error *error;
    Statement *statement;
    int repeat_depth; // how many repeat() steps enclose the call in hand
} Builder;

struct Chain {
    Builder *builder;
    Traversal traversal;
    Node **end; // where the next node is linked
    // What a modulator applies to: the last step, whatever labels follow it. NULL before the first.
    Node *subject;
    const Step *subject_step;
    bool is_root;
    bool has_infix; // it holds an and() or or() without arguments
    bool started;   // a call other than an option has been added
};

// chain.c

void chain_start(Chain *chain, Builder *builder);
// Checks the call's arguments, and hands it to its step.
bool chain_call(Chain *chain, const Call *call);
// Makes the checks and changes that need the whole chain.
bool chain_finish(Chain *chain);
void chain_link(Chain *chain, Node *node);
// Links a new node, and makes it the subject.
Node *chain_add(Chain *chain, const Call *call, NodeKind kind);

// A node that is in no traversal yet. It carries the call's name and place.
Node *builder_node(Builder *builder, const Call *call, NodeKind kind);
// Likewise, with the name and place of another node.
Node *builder_node_like(Builder *builder, const Node *origin, NodeKind kind);
void builder_add_child(Builder *builder, Node *node, Traversal child);
// The argument is a traversal, or the call's lifted predicate, which gives is(P).
bool builder_traversal(Builder *builder, const Call *call, const Argument *argument, Traversal *traversal);
// A copy of a string argument, or NULL for null.
const Text *builder_text(Builder *builder, const Argument *argument);
NameList builder_names(Builder *builder, const Argument *arguments, uint32_t count);

// plain.c

// Sorts the arguments into a node by their kinds. Strings become `names`.
bool build_plain(Chain *chain, const Call *call);
// The same, for a step whose one string becomes `name`.
bool build_named(Chain *chain, const Call *call);
bool build_inject(Chain *chain, const Call *call);
bool build_none(Chain *chain, const Call *call);
bool build_value_map(Chain *chain, const Call *call);
bool build_select(Chain *chain, const Call *call);
bool build_project(Chain *chain, const Call *call);
bool build_math(Chain *chain, const Call *call);
bool build_dedup(Chain *chain, const Call *call);
bool build_range(Chain *chain, const Call *call);
bool build_limit(Chain *chain, const Call *call);
bool build_skip(Chain *chain, const Call *call);
bool build_tail(Chain *chain, const Call *call);
bool build_aggregate(Chain *chain, const Call *call);
bool build_store(Chain *chain, const Call *call);

// filter.c

bool build_has(Chain *chain, const Call *call);
bool build_has_not(Chain *chain, const Call *call);
bool build_has_token(Chain *chain, const Call *call);
bool build_filter(Chain *chain, const Call *call);

// where.c

bool build_where(Chain *chain, const Call *call);

// connective.c

bool build_connective(Chain *chain, const Call *call);
// Gives each infix and() and or() the steps on its two sides as children.
void connect_infix(Chain *chain);

// branch.c

bool build_choose(Chain *chain, const Call *call);
bool build_option(Chain *chain, const Call *call);
bool build_repeat(Chain *chain, const Call *call);
bool build_until(Chain *chain, const Call *call);
bool build_emit(Chain *chain, const Call *call);

// modulator.c

bool build_as(Chain *chain, const Call *call);
bool build_by(Chain *chain, const Call *call);
bool build_from(Chain *chain, const Call *call);
bool build_to(Chain *chain, const Call *call);
bool build_with(Chain *chain, const Call *call);
// Fails because the modulator does not apply to the subject.
bool refuse_modulator(const Chain *chain, const Call *call);

// source.c

bool build_side_effect_seed(Chain *chain, const Call *call);
bool build_source_setting(Chain *chain, const Call *call);

// terminal.c

bool build_to_list(Chain *chain, const Call *call);
bool build_next(Chain *chain, const Call *call);
bool build_try_next(Chain *chain, const Call *call);
bool build_has_next(Chain *chain, const Call *call);
bool build_explain(Chain *chain, const Call *call);
bool build_profile(Chain *chain, const Call *call);
