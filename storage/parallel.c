// Forks and joins threads that take tasks from one counter.
#include "storage/parallel.h"

#include "base/memory.h"

#include <pthread.h>

typedef struct Crew {
    Task *task;
    void *context;
    size_t count;
    _Atomic size_t next;
} Crew;

typedef struct Attempt {
    FallibleTask *task;
    void *context;
    pthread_mutex_t lock;
    _Atomic size_t lowest_failure;
    Error *error;
} Attempt;

static void *work(void *argument)
{
    Crew *crew = argument;
    for (size_t index = crew->next++; index < crew->count; index = crew->next++) {
        crew->task(crew->context, index);
    }
    return NULL;
}

void parallel_run(unsigned threads, size_t count, Task *task, void *context)
{
    Crew crew = {task, context, count};
    size_t wanted = threads < count ? threads : count;
    pthread_t *helpers = memory_zeroed(wanted, sizeof *helpers);
    size_t started = 0;
    // If the system refuses a thread, the others do its share.
    while (started + 1 < wanted && pthread_create(&helpers[started], NULL, work, &crew) == 0) {
        started++;
    }
    work(&crew);
    for (size_t helper = 0; helper < started; helper++) {
        pthread_join(helpers[helper], NULL);
    }
    memory_free(helpers);
}

static void attempt_task(void *context, size_t index)
{
    Attempt *attempt = context;
    Error error = {0};
    if (index > attempt->lowest_failure || attempt->task(attempt->context, index, &error)) {
        return;
    }
    pthread_mutex_lock(&attempt->lock);
    if (index < attempt->lowest_failure) {
        attempt->lowest_failure = index;
        *attempt->error = error;
    }
    pthread_mutex_unlock(&attempt->lock);
}

bool parallel_try(unsigned threads, size_t count, FallibleTask *task, void *context, Error *error)
{
    Attempt attempt = {task, context, PTHREAD_MUTEX_INITIALIZER, SIZE_MAX, error};
    parallel_run(threads, count, attempt_task, &attempt);
    pthread_mutex_destroy(&attempt.lock);
    return attempt.lowest_failure == SIZE_MAX;
}
