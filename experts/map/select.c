// Moves values between slots: as(), constant(), and the names that select() and its kin look up.
#include "experts/batch.h"
#include "experts/path.h"

static Message *run_constant(Worker *worker, const Step *step, Message *message)
{
    bool given = step->parameter != NO_PARAMETER;
    Value value = given ? worker->query->parameters[step->parameter].value : step->constant;
    return map_finish(worker, step, message, vector_filled(worker, value, message->count));
}

static Message *run_copy(Worker *worker, const Step *step, Message *message)
{
    if (step->source == NO_SLOT || !message->columns[step->source].bits ||
        vector_is(&message->columns[step->source], VALUE_ABSENT)) {
        return run_constant(worker, step, message);
    }
    return map_finish(worker, step, message, vector_slice(worker, &message->columns[step->source], 0, message->count));
}

// select(traversal) brings the value of every effect, after its key.
static Value effect_named(const Worker *worker, const Step *step, const Message *message, uint32_t row,
                          const Text *name)
{
    for (uint32_t index = 1; index < step->slot_count; index++) {
        if (text_equal(worker->query->plan->effects[index - 1].name, name)) {
            return vector_get(&message->columns[step->slots[index]], row);
        }
    }
    return value_absent();
}

static Value look_up(Worker *worker, const Step *step, Message *message, uint32_t row, Value subject)
{
    Value key = step->name ? value_string(step->name) : vector_get(&message->columns[step->slots[0]], row);
    Value found = subject.type == VALUE_MAP ? map_get(subject.list, key) : value_absent();
    if (found.type == VALUE_ABSENT && step->other != NO_SLOT) {
        found = vector_get(&message->columns[step->other], row);
    }
    if (found.type == VALUE_ABSENT && step->searches && key.type == VALUE_STRING) {
        found = effect_named(worker, step, message, row, key.text);
        if (found.type == VALUE_ABSENT) {
            found = path_select(message_arena(worker, message), path_tip(message->columns, row), key.text, step->pop);
        }
    }
    if (found.type == VALUE_ABSENT && step->required) {
        fail_unknown_name(worker, step, step->name);
    }
    return found;
}

static bool is_plain(const Vector *vector)
{
    return vector->bits && !vector->types && vector->type != VALUE_ABSENT;
}

static Message *run_lookup(Worker *worker, const Step *step, Message *message)
{
    const Vector *subjects = &message->columns[step->source];
    bool may_be_map = !is_plain(subjects) || subjects->type == VALUE_MAP;
    if (!may_be_map && step->other != NO_SLOT && is_plain(&message->columns[step->other])) {
        return map_finish(worker, step, message,
                          vector_slice(worker, &message->columns[step->other], 0, message->count));
    }
    return map_each(worker, step, message, look_up);
}

static Value one_column(Worker *worker, const Step *step, Message *message, uint32_t row, Value value)
{
    (void)row;
    bool keys = step->token == TOKEN_KEY;
    if (value.type == VALUE_ENTRY) {
        return value.list->items[!keys];
    }
    if (value.type == VALUE_PATH) {
        return value_collection(VALUE_LIST, keys ? value.path->labels : value.path->objects);
    }
    if (value.type != VALUE_MAP) {
        return fail_type(worker, step, "a map, an entry or a path", value);
    }
    List *column = list_new(message_arena(worker, message), value.list->count / 2);
    for (size_t index = 0; index < column->count; index++) {
        column->items[index] = value.list->items[2 * index + !keys];
    }
    return value_collection(keys ? VALUE_SET : VALUE_LIST, column);
}

static Message *run_column(Worker *worker, const Step *step, Message *message)
{
    return map_each(worker, step, message, one_column);
}

const Operator constant_operator = {run_constant};
const Operator copy_operator = {run_copy};
const Operator lookup_operator = {run_lookup};
const Operator column_operator = {run_column};
