// Stage two for a whole statement: the options of its source, its steps, and how it ends.
#include "parser/steps/chain.h"

#include "parser/syntax/distinct.h"

bool build_side_effect_seed(Chain *chain, const Call *call)
{
    Builder *builder = chain->builder;
    Statement *statement = builder->statement;
    statement->seeds = arena_extend(builder->arena, statement->seeds, statement->seed_count, sizeof(Seed));
    statement->seeds[statement->seed_count++] = (Seed){builder_text(builder, call->arguments), call->parameter};
    return true;
}

// A name that is seeded twice keeps its last value.
static void merge_seeds(Statement *statement)
{
    Arena scratch = {0};
    Distinct names = distinct_new(&scratch, statement->seed_count);
    for (uint32_t at = 0; at < statement->seed_count; at++) {
        size_t position = 0;
        distinct_add(&names, value_string(statement->seeds[at].name), &position);
        statement->seeds[position] = statement->seeds[at];
    }
    statement->seed_count = (uint32_t)names.count;
    arena_release(&scratch);
}

// Like the reference, this passes over any key that it does not know: such keys are hints to some other database.
bool build_source_setting(Chain *chain, const Call *call)
{
    Builder *builder = chain->builder;
    const Text *key = call->arguments->value.text;
    Value value = call->count == 2 ? call->arguments[1].value : value_boolean(true);
    if (text_is(key, "evaluationTimeout")) {
        if (!type_is_integer(value.type) || value.integer < 0) {
            return error_at(builder->error, ERROR_SYNTAX, call->arguments[call->count - 1].span,
                            "evaluationTimeout takes a number of milliseconds");
        }
        builder->statement->timeout_milliseconds = value.integer;
    }
    if (text_is(key, "materializeProperties") && !(value.type == VALUE_STRING && text_is(value.text, "all"))) {
        return error_at(builder->error, ERROR_UNSUPPORTED, call->span,
                        "materializeProperties in with() is not supported yet");
    }
    return true;
}

static bool build_source(Chain *chain, const Call **cursor)
{
    const Call *call = *cursor;
    for (; call->next && (call->step->role == ROLE_OPTION || call->step->role == ROLE_SETTING); call = call->next) {
        if (!chain_call(chain, call)) {
            return false;
        }
    }
    if (call->step->role != ROLE_START) {
        Error *error = chain->builder->error;
        error_at(error, ERROR_SYNTAX, call->span, "a traversal cannot start with %s() alone", call->step->name);
        return error_hint(error, "its first step is V(), E(), inject() or union()");
    }
    if (chain->builder->statement->seed_count > 1) {
        merge_seeds(chain->builder->statement);
    }
    chain->started = true;
    *cursor = call;
    return true;
}

// profile() has one result, so fetching that changes nothing.
static bool fetches_report(const Call *call)
{
    return !call->next && !call->count && (call->step->build == build_to_list || call->step->build == build_next);
}

static bool build_ending(Chain *chain, const Call *call)
{
    Error *error = chain->builder->error;
    if (!chain_call(chain, call)) {
        return false;
    }
    if (call->next && call->step->build == build_profile) {
        return fetches_report(call->next) ||
               error_at(error, ERROR_UNSUPPORTED, call->next->span, "a step after profile() is not supported yet");
    }
    return !call->next ||
           error_at(error, ERROR_SYNTAX, call->next->span, "%s() cannot follow %s(), which ends a statement",
                    call->next->step->name, call->step->name);
}

static bool build_root(Builder *builder, const Call *call)
{
    Chain chain;
    chain_start(&chain, builder);
    chain.is_root = true;
    if (!build_source(&chain, &call)) {
        return false;
    }
    for (; call && call->step->role != ROLE_TERMINAL; call = call->next) {
        if (!chain_call(&chain, call)) {
            return false;
        }
    }
    // The ending comes after this, so that it stays outside an infix and() or or().
    if (!chain_finish(&chain) || (call && !build_ending(&chain, call))) {
        return false;
    }
    builder->statement->traversal = chain.traversal;
    return true;
}

bool statement_build(Arena *arena, const Parsed *parsed, Statement *statement, Error *error)
{
    const Syntax *syntax = parsed->syntax;
    *statement = (Statement){.kind = syntax->kind};
    if (syntax->kind == STATEMENT_CREATE_INDEX) {
        statement->index_key = text_new(arena, syntax->index_key->bytes, syntax->index_key->length);
        statement->index_is_hash = syntax->index_is_hash;
        return true;
    }
    return build_root(&(Builder){arena, error, statement}, syntax->calls);
}
