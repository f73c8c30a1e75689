// What stands behind the handles of tendril.h.
#pragma once

#include "conf/settings.h"
#include "frontend/tendril.h"
#include "runtime/worker.h"

struct tendril_database {
    Graph *graph;
    Pool *pool;
    PlanCache *plans;
};

struct tendril_connection {
    tendril_database *database;
    Worker *worker;
    atomic_bool cancelled;
    bool has_result;
};

struct tendril_result {
    Query query; // first, for its alignment
    tendril_connection *connection;
    bool owns_connection; // false if it was refused because another result is open
    bool opened, running;
    Arena arena;
    const char *text;
    size_t length;
    Plan *plan;

    Message *message; // being read
    uint32_t row;
    int64_t repeats; // of that row, still to be given
    uint32_t since_check;
    const List *report; // the rows of explain() or profile()

    Error error;
    Buffer diagnostic, formatted;
};

// One map for each step of the plan, with its figures if the query has a profile, and a last one for the whole.
const List *report_rows(Arena *arena, const Query *query, int64_t nanoseconds);

static inline tendril_value to_public(Value value)
{
    return (tendril_value){{value.type, value.bits}};
}

static inline Value from_public(tendril_value value)
{
    return value_of((ValueType)value.opaque[0], value.opaque[1]);
}
