// The end of a statement: hands its rows to the caller.
#include "experts/batch.h"

static Message *run_sink(Worker *worker, const Step *step, Message *message)
{
    (void)step;
    query_deliver(worker, message);
    return NULL;
}

const Operator sink_operator = {run_sink};
