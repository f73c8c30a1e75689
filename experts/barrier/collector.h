// What barriers share: rows gathered by each worker apart, and the scopes for which a reducer must answer.
#pragma once

#include "experts/batch.h"
#include "runtime/rows.h"

// Behind a gate one message runs at a time, and all share one part, which keeps their order.
static inline uint32_t partial_index(const Worker *worker, const Step *step)
{
    return step->gate == GATE_OPEN ? worker->index : 0;
}

// The state of a barrier that keeps rows begins with this.
typedef struct Collector {
    Rows **parts;
} Collector;

void collector_open(Frame *frame, const Step *step, void *state);
void collector_close(Frame *frame, void *state);
// Adds a message's rows to the worker's part, and returns that. The message is left to the caller.
Rows *collector_add(Worker *worker, const Step *step, const Message *message);
// Adds the rows and ends the message: all that many barriers do with one.
Message *collector_run(Worker *worker, const Step *step, Message *message);
// Joins all parts, and leaves the collector empty. Gives NULL if there were no rows.
Rows *collector_take(Frame *frame, const Step *step);

// Scopes are numbered below this. Within a group it is known only once the frame is quiet.
uint32_t scope_count(const Frame *frame, const Step *step);
// Whether a scope has come the way of this step, even if all its rows were dropped.
bool scope_entered(const Frame *frame, const Step *step, uint32_t scope);
// Whether any row of a scope has passed a STEP_ENTER.
bool scope_has_passed(const Frame *frame, const Step *enter, uint32_t scope);

// Whether all rows that reach a step are of one scope.
static inline bool is_unscoped(const Frame *frame, const Step *step)
{
    return frame->scope_count == 1 && !step->group;
}
