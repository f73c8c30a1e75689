// Sends rows down the branches of union(), choose(), branch() and repeat(), and notes which scopes went where.
#include "experts/barrier/collector.h"
#include "experts/barrier/hold.h"

enum { ROW_TAKEN = 1, ROW_UNWANTED = 2 };

static bool is_conditional(const Route *route)
{
    return route->kind != ROUTE_ALWAYS && route->kind != ROUTE_OTHERWISE;
}

VECTORISED static void test_at_least(const uint64_t *bits, int64_t least, size_t count, uint8_t *restrict admitted)
{
    for (size_t row = 0; row < count; row++) {
        admitted[row] = (int64_t)bits[row] >= least;
    }
}

static void test_route(const Worker *worker, const Route *route, const Message *message, uint8_t *admitted)
{
    const Vector *values = &message->columns[route->slot];
    if (!is_conditional(route)) {
        memset(admitted, 1, message->count);
        return;
    }
    if (route->kind == ROUTE_FLAG || route->kind == ROUTE_COUNTED) {
        test_at_least(values->bits, route->kind == ROUTE_FLAG ? 1 : route->times, message->count, admitted);
        return;
    }
    for (uint32_t row = 0; row < message->count; row++) {
        Value value = vector_get(values, row);
        if (value.type == VALUE_ABSENT || route->kind == ROUTE_ABSENT) {
            admitted[row] = value.type == VALUE_ABSENT && route->kind == ROUTE_ABSENT;
        } else {
            const Predicate *predicate = worker->query->parameters[route->parameter].predicate;
            admitted[row] = predicate_test(&worker->graph->elements, predicate, value);
        }
    }
}

VECTORISED static uint32_t settle_fates(uint8_t *restrict fates, uint8_t *restrict admitted, size_t count,
                                        uint8_t barring, uint8_t taken)
{
    uint16_t total = 0;
    for (size_t row = 0; row < count; row++) {
        admitted[row] &= !(fates[row] & barring);
        fates[row] |= admitted[row] & taken;
        total += admitted[row];
    }
    return total;
}

// Counts the rows that take a route, and lists them unless they are all. worker->flags remembers each row's fate.
static uint32_t select_route(Worker *worker, const Step *step, const Route *route, const Message *message)
{
    uint8_t *admitted = (uint8_t *)worker->words;
    uint8_t barring = ROW_UNWANTED | (step->exclusive || route->kind == ROUTE_OTHERWISE ? ROW_TAKEN : 0);
    test_route(worker, route, message, admitted);
    uint32_t count = settle_fates(worker->flags, admitted, message->count, barring, is_conditional(route));
    return count && count < message->count ? select_flagged(admitted, message->count, worker->selection) : count;
}

static Message *take_route(Worker *worker, const Step *step, uint32_t index, Message *message, bool *consumed)
{
    const Route *route = &step->routes[index];
    uint32_t count = select_route(worker, step, route, message);
    bool is_last = index + 1 == step->route_count;
    bool takes_all = count == message->count && is_conditional(route) &&
                     (step->exclusive || (index + 2 == step->route_count && route[1].kind == ROUTE_OTHERWISE));
    *consumed = is_last || takes_all;
    if (*consumed) {
        message_narrow(worker, message, worker->selection, count, route->step);
        return message_forward(worker, message, route->step);
    }
    if (!count) {
        return NULL;
    }
    Message *copy = message_derive(worker, message);
    copy->count = count;
    if (count == message->count) {
        message_copy(worker, copy, message, 0, route->step);
    } else {
        message_gather(worker, copy, message, worker->selection, route->step);
    }
    return message_forward(worker, copy, route->step);
}

static Message *run_fork(Worker *worker, const Step *step, Message *message)
{
    const Stop *stop = frame_stop(message->frame, step);
    if (!stop && step->route_count == 1 && step->routes[0].kind == ROUTE_ALWAYS) {
        return message_forward(worker, message, step->routes[0].step);
    }
    memset(worker->flags, 0, message->count);
    for (uint32_t row = 0; stop && row < message->count; row++) {
        worker->flags[row] = stop_is_done(stop, columns_scope(message->columns, row)) ? ROW_UNWANTED : 0;
    }
    // The outputs are stacked last first, so that the first branch runs first.
    Message *outputs = NULL;
    bool consumed = false;
    for (uint32_t index = 0; !consumed; index++) {
        Message *output = take_route(worker, step, index, message, &consumed);
        if (output) {
            output->below = outputs;
            outputs = output;
        }
    }
    while (outputs && outputs->below) {
        Message *earlier = outputs->below;
        worker_push(worker, outputs);
        outputs = earlier;
    }
    check_predicates(worker, step);
    return outputs;
}

typedef struct Entrance {
    pthread_mutex_t lock;
    bool *passed; // by scope
    size_t capacity;
} Entrance;

static void open_enter(Frame *frame, const Step *step, void *state)
{
    (void)frame, (void)step;
    pthread_mutex_init(&((Entrance *)state)->lock, NULL);
}

static void close_enter(Frame *frame, void *state)
{
    Entrance *entrance = state;
    pthread_mutex_destroy(&entrance->lock);
    array_release(entrance->passed, entrance->capacity, sizeof *entrance->passed, &frame->query->budget);
}

static Message *run_enter(Worker *worker, const Step *step, Message *message)
{
    Entrance *entrance = frame_state(message->frame, step);
    pthread_mutex_lock(&entrance->lock);
    entrance->passed = array_reserve(entrance->passed, &entrance->capacity, scope_count(message->frame, step),
                                     sizeof *entrance->passed, &worker->query->budget);
    for (uint32_t row = 0; row < message->count; row++) {
        entrance->passed[columns_scope(message->columns, row)] = true;
    }
    pthread_mutex_unlock(&entrance->lock);
    return message_forward(worker, message, step->next);
}

bool scope_has_passed(const Frame *frame, const Step *enter, uint32_t scope)
{
    const Entrance *entrance = frame_state(frame, enter);
    return scope < entrance->capacity && entrance->passed[scope];
}

static void finish_leave(Worker *worker, Frame *frame, const Step *step)
{
    (void)worker;
    Entrance *entrance = frame_state(frame, step->partner);
    if (entrance->passed) {
        memset(entrance->passed, 0, entrance->capacity * sizeof *entrance->passed);
    }
}

static Message *run_count_loop(Worker *worker, const Step *step, Message *message)
{
    Vector *counters = &message->columns[step->source];
    if (vector_is(counters, VALUE_INT)) {
        uint64_t *bits = counters->bits;
        for (uint32_t row = 0, count = message->count; row < count; row++) {
            bits[row]++;
        }
        return message_forward(worker, message, step->next);
    }
    // Rows that a reducer made have no counter, but such a loop goes level by level.
    int64_t level = step->partner ? hold_level(message->frame, step->partner) : 0;
    return map_finish(worker, step, message,
                      vector_filled(worker, value_of(VALUE_INT, (uint64_t)level + 1), message->count));
}

const Operator fork_operator = {run_fork};
const Operator enter_operator = {run_enter, false, sizeof(Entrance), open_enter, close_enter};
const Operator leave_operator = {.finish = finish_leave};
const Operator count_loop_operator = {run_count_loop};
