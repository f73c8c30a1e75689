// Runs the independent tasks of a load on threads of its own, since a load may precede the pool of workers.
#pragma once

#include "base/error.h"

typedef bool FallibleTask(void *context, size_t index, Error *error);
typedef void Task(void *context, size_t index);

// Runs tasks 0 to `count` - 1 on at most `threads` threads, the caller's among them, and starts them in that order.
void parallel_run(unsigned threads, size_t count, Task *task, void *context);

// The same, but stops after a failure. The error is that of the lowest task that fails, whatever the timing.
bool parallel_try(unsigned threads, size_t count, FallibleTask *task, void *context, Error *error);
