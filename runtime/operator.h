// All that the runtime knows of an expert: how it runs each of its kinds of step.
#pragma once

#include "runtime/message.h"

typedef struct Operator {
    // Takes a message, and returns the one that this worker should run next, or NULL. It must forward, end, park or
    // push the message it was given, and do bounded work.
    Message *(*run)(Worker *worker, const Step *step, Message *message);
    // It may yield many messages from one, keeping its place in the cursor, and the rows can be shared among workers.
    bool resumable;

    // For a step that keeps state in its frame. The state starts zeroed; each function is optional.
    size_t state_size;
    void (*open)(Frame *frame, const Step *step, void *state);
    void (*close)(Frame *frame, void *state);
    // For a phase: called when the frame has no message left, and may emit some. In a loop that is once a level.
    void (*finish)(Worker *worker, Frame *frame, const Step *step);
} Operator;
