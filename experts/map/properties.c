// by(key), values(), properties(), id(), label(), key(), value() and element(): the parts of elements.
#include "base/display.h"
#include "experts/elements.h"

static Value fail_by_key(Worker *worker, const Step *step, Value value)
{
    if (step->single) {
        return fail_type(worker, step, "an element", value);
    }
    Buffer text = {0};
    value_quote(&worker->graph->elements, value, &text);
    query_fail(worker->query, step, ERROR_EVALUATION,
               "by(\"%.*s\") can only be applied to an element or a map, but got %s (%s)",
               step->name ? (int)step->name->length : 0, step->name ? step->name->bytes : "", buffer_string(&text),
               value_type_name(value.type));
    buffer_release(&text);
    return value_absent();
}

static Value one_property(Worker *worker, const Step *step, Message *message, uint32_t row, Value value)
{
    (void)message, (void)row;
    if (value.type == VALUE_MAP && !step->single) {
        Value found = map_get(value.list, step->name ? value_string(step->name) : value_null());
        return found.type == VALUE_ABSENT ? value_null() : found;
    }
    if (!value_is_element(value)) {
        return fail_by_key(worker, step, value);
    }
    Field field;
    field_read(worker->graph, value, step->key, step->name, &field);
    if (field.cells.count > 1 && !step->single) {
        query_fail(
            worker->query, step, ERROR_EVALUATION,
            "multiple properties exist for the provided key '%.*s'; use by(values(key)) or by(values(key).fold())",
            (int)step->name->length, step->name->bytes);
    }
    return field.cells.count ? field.cells.items[0].value : value_absent();
}

static Message *run_property(Worker *worker, const Step *step, Message *message)
{
    Vector results;
    if (property_gather(worker, &message->columns[step->source], message->count, step->key, &results)) {
        return map_finish(worker, step, message, results);
    }
    return map_each(worker, step, message, one_property);
}

// The cursor's part is the key, and its offset the value of that key.
static void emit_fields(Emitter *emitter, const Step *step, Value element)
{
    Worker *worker = emitter->worker;
    Cursor *cursor = &emitter->input->cursor;
    for (uint32_t count = field_count(worker->graph, step, element); cursor->part < count; cursor->part++) {
        Field field;
        field_read_number(worker->graph, step, element, cursor->part, &field);
        for (; cursor->offset < field.cells.count; cursor->offset++) {
            if (!emitter_has_room(emitter)) {
                return;
            }
            uint32_t ordinal = (uint32_t)cursor->offset;
            emitter_add(emitter, step->kind == STEP_VALUES ? field.cells.items[ordinal].value
                                                           : field_property(worker->graph, element, &field, ordinal,
                                                                            message_arena(worker, emitter->output)));
        }
        cursor->offset = 0;
    }
    cursor_next_row(cursor);
}

static Message *run_properties(Worker *worker, const Step *step, Message *message)
{
    Emitter emitter = emitter_open(worker, message, VALUE_ABSENT);
    while (emitter_continues(&emitter)) {
        Value value = vector_get(&message->columns[SLOT_CURRENT], message->cursor.row);
        if (value_is_element(value)) {
            emit_fields(&emitter, step, value);
            continue;
        }
        if (value.type != VALUE_ABSENT) {
            fail_type(worker, step, "an element", value);
        }
        cursor_next_row(&message->cursor);
    }
    return emitter_close(&emitter);
}

// One key in typed columns gives at most one value a row, so the message is changed in place.
static Message *run_values(Worker *worker, const Step *step, Message *message)
{
    const Cursor *cursor = &message->cursor;
    Vector results;
    if (step->names.count != 1 || cursor->row || cursor->part || cursor->offset ||
        !property_gather(worker, &message->columns[SLOT_CURRENT], message->count, step->keys[0], &results)) {
        return run_properties(worker, step, message);
    }
    uint32_t kept = 0;
    for (uint32_t row = 0, count = message->count; row < count; row++) {
        worker->selection[kept] = (Row)row;
        kept += results.types[row] != VALUE_ABSENT;
    }
    message_put(worker, message, SLOT_CURRENT, results);
    message_narrow(worker, message, worker->selection, kept, step->next);
    return message_forward(worker, message, step->next);
}

static Value one_token(Worker *worker, const Step *step, Message *message, uint32_t row, Value value)
{
    (void)message, (void)row;
    Value token = element_token(worker->graph, value, step->token);
    if (token.type == VALUE_ABSENT) {
        return fail_type(worker, step, step->token <= TOKEN_LABEL ? "an element" : "a property", value);
    }
    return token;
}

static Message *run_token(Worker *worker, const Step *step, Message *message)
{
    const Vector *values = &message->columns[step->source];
    ElementKind kind = KIND_VERTEX;
    if (step->token != TOKEN_LABEL || !vector_elements(values, &kind)) {
        return map_each(worker, step, message, one_token);
    }
    Vector labels = vector_typed(worker, VALUE_STRING);
    for (uint32_t begin = 0, end = 0; begin < message->count; begin = end) {
        const Segment *segment = graph_segment(worker->graph, kind, (ElementId)values->bits[begin]);
        uint64_t label = value_string(graph_label_name(worker->graph, segment->label)).bits;
        end = segment_run_end(segment, values->bits, begin, message->count);
        for (uint32_t row = begin; row < end; row++) {
            labels.bits[row] = label;
        }
    }
    return map_finish(worker, step, message, labels);
}

static Value one_owner(Worker *worker, const Step *step, Message *message, uint32_t row, Value value)
{
    (void)message, (void)row;
    return value_is_property(value) ? value.property->owner : fail_type(worker, step, "a property", value);
}

static Message *run_element(Worker *worker, const Step *step, Message *message)
{
    return map_each(worker, step, message, one_owner);
}

const Operator property_operator = {run_property};
const Operator values_operator = {run_values, .resumable = true};
const Operator properties_operator = {run_properties, .resumable = true};
const Operator token_operator = {run_token};
const Operator element_operator = {run_element};
