// The rest of the has() family: whether a key is there, and tests of labels, ids, and properties' keys and values.
#include "base/display.h"
#include "experts/elements.h"

#include <errno.h>
#include <stdlib.h>

static bool has_key(Worker *worker, const Step *step, Value value)
{
    if (!value_is_element(value)) {
        if (value.type != VALUE_ABSENT) {
            fail_type(worker, step, "an element", value);
        }
        return false;
    }
    Field field;
    field_read(worker->graph, value, step->key, step->name, &field);
    return field.cells.count;
}

static Message *run_has_key(Worker *worker, const Step *step, Message *message)
{
    for (uint32_t row = 0; row < message->count; row++) {
        worker->flags[row] = has_key(worker, step, vector_get(&message->columns[step->source], row));
    }
    return filter_finish(worker, step, message);
}

static bool require_testable(Worker *worker, const Step *step, Value value)
{
    bool testable = value_is_element(value) || value_is_property(value);
    if (!testable && value.type != VALUE_ABSENT) {
        fail_type(worker, step, "an element or a property", value);
    }
    return testable;
}

static bool has_label(Worker *worker, const Step *step, Value value)
{
    Value label =
        require_testable(worker, step, value) ? element_token(worker->graph, value, TOKEN_LABEL) : value_absent();
    for (uint32_t index = 0; label.type == VALUE_STRING && index < step->names.count; index++) {
        if (step->names.items[index] && text_equal(step->names.items[index], label.text)) {
            return true;
        }
    }
    return false;
}

static Message *run_has_label(Worker *worker, const Step *step, Message *message)
{
    const Vector *values = &message->columns[step->source];
    uint8_t *flags = worker->flags;
    ElementKind kind = KIND_VERTEX;
    if (!vector_elements(values, &kind)) {
        for (uint32_t row = 0; row < message->count; row++) {
            flags[row] = has_label(worker, step, vector_get(values, row));
        }
        return filter_finish(worker, step, message);
    }
    const Table table = worker->graph->tables[kind];
    const bool *wanted = step->segments[kind];
    const uint64_t *ids = values->bits;
    for (uint32_t row = 0, count = message->count; row < count; row++) {
        flags[row] = wanted[table.segment_of_chunk[ids[row] >> CHUNK_BITS] - table.segments];
    }
    return filter_finish(worker, step, message);
}

// The id 3 also answers to '3', and '3' to 3. Gives absent for an id that has no such other form.
static Value other_form(Value id, Buffer *scratch)
{
    scratch->length = 0;
    if (id.type == VALUE_STRING) {
        buffer_append(scratch, id.text->bytes, id.text->length);
        char *end = NULL;
        errno = 0;
        long long number = strtoll(buffer_string(scratch), &end, 10);
        return errno || !scratch->length || end != scratch->bytes + scratch->length ? value_absent()
                                                                                    : value_long(number);
    }
    buffer_append(scratch, &(Text){0}, sizeof(Text));
    value_display(NULL, id, scratch);
    Text *text = (Text *)(void *)scratch->bytes;
    text->length = (uint32_t)(scratch->length - sizeof(Text));
    return value_string(text);
}

static bool names_element(const Graph *graph, Value id, Value element)
{
    ElementId found = 0;
    ElementKind kind = element.type == VALUE_EDGE ? KIND_EDGE : KIND_VERTEX;
    return element.type == VALUE_VERTEX_PROPERTY ||
           (graph_find_element(graph, kind, id, &found) && found == element.bits);
}

static bool id_passes(const Graph *graph, const Predicate *predicate, Value element, Value id, Buffer *scratch)
{
    PredicateKind kind = predicate->kind;
    if (kind == PREDICATE_AND || kind == PREDICATE_OR || kind == PREDICATE_NOT) {
        bool left = id_passes(graph, predicate->left, element, id, scratch);
        if (kind == PREDICATE_NOT || left == (kind == PREDICATE_OR)) {
            return left != (kind == PREDICATE_NOT);
        }
        return id_passes(graph, predicate->right, element, id, scratch);
    }
    bool passes = predicate_test(&graph->elements, predicate, id);
    bool positive = kind == PREDICATE_EQ || kind == PREDICATE_WITHIN;
    if (!positive && kind != PREDICATE_NEQ && kind != PREDICATE_WITHOUT) {
        bool as_text = kind != PREDICATE_TYPE_OF && predicate->operand.type == VALUE_STRING && id.type != VALUE_STRING;
        return as_text ? predicate_test(&graph->elements, predicate, other_form(id, scratch)) : passes;
    }
    if (passes == positive) {
        return passes;
    }
    Value other = other_form(id, scratch);
    bool decides = other.type != VALUE_ABSENT && predicate_test(&graph->elements, predicate, other) == positive &&
                   names_element(graph, other, element);
    return decides ? positive : passes;
}

static Message *run_has_token(Worker *worker, const Step *step, Message *message)
{
    const Graph *graph = worker->graph;
    const Predicate *predicate = step_predicate(worker, step);
    Buffer scratch = {0};
    for (uint32_t row = 0; row < message->count; row++) {
        Value value = vector_get(&message->columns[step->source], row);
        Value token = require_testable(worker, step, value) ? element_token(graph, value, step->token) : value_absent();
        worker->flags[row] = token.type != VALUE_ABSENT &&
                             (step->token == TOKEN_ID ? id_passes(graph, predicate, value, token, &scratch)
                                                      : predicate_test(&graph->elements, predicate, token));
    }
    buffer_release(&scratch);
    return predicate_filter_finish(worker, step, message);
}

const Operator has_key_operator = {run_has_key};
const Operator has_label_operator = {run_has_label};
const Operator has_token_operator = {run_has_token};
