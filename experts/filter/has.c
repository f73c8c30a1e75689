// has(key, predicate): tests a property where it lies, with a loop for each form of column.
#include "experts/elements.h"
#include "experts/filter/interval.h"

enum { REMEMBERED_COLUMNS = 4 };

typedef struct Test {
    const Graph *graph;
    const Predicate *predicate;
    bool is_interval, is_text_equality;
    Interval interval;
    // Rows often go back and forth between a few segments, and finding a string's code costs a hash.
    const Column *coded[REMEMBERED_COLUMNS];
    uint32_t codes[REMEMBERED_COLUMNS];
} Test;

// Some rows of one segment.
typedef struct Stretch {
    const Column *column;
    uint64_t first;
    const uint64_t *ids;
    uint32_t count;
    uint8_t *flags;
    bool consecutive;
} Stretch;

// After a scan the rows lie side by side, and are tested many at a time.
VECTORISED static void test_wide_range(Interval interval, const uint64_t *wide, size_t count, uint8_t *restrict flags)
{
    for (size_t row = 0; row < count; row++) {
        flags[row] = interval_has(interval, (int64_t)wide[row]);
    }
}

VECTORISED static void test_narrow_range(Interval interval, const int32_t *narrow, size_t count,
                                         uint8_t *restrict flags)
{
    for (size_t row = 0; row < count; row++) {
        flags[row] = interval_has(interval, narrow[row]);
    }
}

VECTORISED static void test_code_range(uint32_t code, bool differs, const uint32_t *offsets, size_t count,
                                       uint8_t *restrict flags)
{
    for (size_t row = 0; row < count; row++) {
        flags[row] = (offsets[row] == code) != differs;
    }
}

static void test_interval(Interval interval, Stretch stretch)
{
    const uint64_t *restrict ids = stretch.ids;
    uint8_t *restrict flags = stretch.flags;
    const uint64_t *wide = stretch.column->wide;
    const int32_t *narrow = stretch.column->narrow;
    bool is_wide = stretch.column->form == COLUMN_WIDE;
    if (stretch.consecutive && is_wide) {
        test_wide_range(interval, wide + (ids[0] - stretch.first), stretch.count, flags);
    } else if (stretch.consecutive) {
        test_narrow_range(interval, narrow + (ids[0] - stretch.first), stretch.count, flags);
    } else if (is_wide) {
        for (uint32_t row = 0; row < stretch.count; row++) {
            flags[row] = interval_has(interval, (int64_t)wide[ids[row] - stretch.first]);
        }
    } else {
        for (uint32_t row = 0; row < stretch.count; row++) {
            flags[row] = interval_has(interval, narrow[ids[row] - stretch.first]);
        }
    }
}

static void test_code(Test *test, const Segment *segment, Stretch stretch)
{
    size_t place = segment->label % REMEMBERED_COLUMNS;
    if (test->coded[place] != stretch.column) {
        test->coded[place] = stretch.column;
        if (!column_find_code(stretch.column, test->predicate->operand.text, &test->codes[place])) {
            test->codes[place] = UINT32_MAX;
        }
    }
    uint32_t code = test->codes[place];
    bool differs = test->predicate->kind == PREDICATE_NEQ;
    const uint32_t *offsets = stretch.column->offsets;
    const uint64_t *restrict ids = stretch.ids;
    uint8_t *restrict flags = stretch.flags;
    if (stretch.consecutive) {
        test_code_range(code, differs, offsets + (ids[0] - stretch.first), stretch.count, flags);
        return;
    }
    for (uint32_t row = 0; row < stretch.count; row++) {
        flags[row] = (offsets[ids[row] - stretch.first] == code) != differs;
    }
}

static bool any_passes(const Test *test, Cells cells)
{
    for (uint32_t index = 0; index < cells.count; index++) {
        if (predicate_test(&test->graph->elements, test->predicate, cells.items[index].value)) {
            return true;
        }
    }
    return false;
}

// With a dictionary, neighbouring rows often have the same string, which is then tested once.
static void test_each(const Test *test, Stretch stretch)
{
    const Column *column = stretch.column;
    uint32_t last_code = UINT32_MAX;
    for (uint32_t row = 0; row < stretch.count; row++) {
        uint32_t slot = (uint32_t)(stretch.ids[row] - stretch.first);
        if (column->form == COLUMN_TEXT && column->dictionary) {
            if (column->offsets[slot] == last_code) {
                stretch.flags[row] = stretch.flags[row - 1];
                continue;
            }
            last_code = column->offsets[slot];
        }
        Cell spare;
        stretch.flags[row] = any_passes(test, column_cells(column, slot, &spare));
    }
}

static void test_stretch(Test *test, const Segment *segment, Stretch stretch)
{
    const Column *column = stretch.column;
    if (!column) {
        memset(stretch.flags, 0, stretch.count);
        return;
    }
    if (test->is_interval && column->form <= COLUMN_WIDE && type_is_integer(column->type)) {
        test_interval(test->interval, stretch);
    } else if (test->is_text_equality && column->form == COLUMN_TEXT && column->dictionary) {
        test_code(test, segment, stretch);
    } else {
        test_each(test, stretch);
        return;
    }
    for (uint32_t row = 0; column->present && row < stretch.count; row++) {
        stretch.flags[row] &= column_has(column, (uint32_t)(stretch.ids[row] - stretch.first));
    }
}

static bool test_value(Worker *worker, const Step *step, const Test *test, Value value)
{
    if (!value_is_element(value)) {
        if (value.type != VALUE_ABSENT && value.type != VALUE_PROPERTY) {
            fail_type(worker, step, "an element or a property", value);
        }
        return false;
    }
    Field field;
    field_read(worker->graph, value, step->key, step->name, &field);
    return any_passes(test, field.cells);
}

static Message *run_has_value(Worker *worker, const Step *step, Message *message)
{
    const Predicate *predicate = step_predicate(worker, step);
    Test test = {worker->graph, predicate};
    test.is_interval = interval_of(predicate, &test.interval);
    test.is_text_equality = predicate->kind <= PREDICATE_NEQ && predicate->operand.type == VALUE_STRING;
    const Vector *values = &message->columns[step->source];
    ElementKind kind = KIND_VERTEX;
    if (!vector_elements(values, &kind)) {
        for (uint32_t row = 0; row < message->count; row++) {
            worker->flags[row] = test_value(worker, step, &test, vector_get(values, row));
        }
        return predicate_filter_finish(worker, step, message);
    }
    bool consecutive = words_are_consecutive(values->bits, message->count);
    if (!consecutive) {
        property_prefetch(worker->graph, kind, values->bits, message->count, step->key);
    }
    for (uint32_t begin = 0, end = 0; begin < message->count; begin = end) {
        const Segment *segment = graph_segment(worker->graph, kind, (ElementId)values->bits[begin]);
        end = segment_run_end(segment, values->bits, begin, message->count);
        test_stretch(&test, segment,
                     (Stretch){segment_column(segment, step->key), segment->first, values->bits + begin, end - begin,
                               worker->flags + begin, consecutive});
    }
    return predicate_filter_finish(worker, step, message);
}

const Operator has_value_operator = {run_has_value};
