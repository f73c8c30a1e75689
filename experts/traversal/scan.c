// V() and E(): scans, with or without an index, and look-ups by id.
#include "experts/elements.h"

#include <stdlib.h>

// Past this share of the elements, reading them in order beats following an index.
enum { INDEX_SHARE = 8, INDEX_ALWAYS = 64 };

static ValueType element_type(const Step *step)
{
    return step->element_kind == KIND_EDGE ? VALUE_EDGE : VALUE_VERTEX;
}

static bool is_wanted(const Step *step, size_t segment)
{
    const bool *wanted = step->segments[step->element_kind];
    return !wanted || wanted[segment];
}

static uint64_t wanted_count(const Worker *worker, const Step *step)
{
    const Table *table = &worker->graph->tables[step->element_kind];
    uint64_t count = 0;
    for (uint32_t index = 0; index < table->segment_count; index++) {
        count += is_wanted(step, index) ? table->segments[index].count : 0;
    }
    return count;
}

static bool find_element(const Worker *worker, const Step *step, Value id, ElementId *found)
{
    if (id.type == element_type(step)) {
        *found = (ElementId)id.bits;
        return true;
    }
    return graph_find_element(worker->graph, step->element_kind, id, found);
}

static int compare_ids(const void *left, const void *right)
{
    ElementId first = *(const ElementId *)left;
    ElementId second = *(const ElementId *)right;
    return (first > second) - (first < second);
}

static void match_ids(const Worker *worker, const Step *step, Arena *arena, Matches *matches)
{
    const Predicate *predicate = step_predicate(worker, step);
    const List *list = predicate->kind == PREDICATE_WITHIN ? value_members(predicate->operand) : NULL;
    const Value *sought = list ? list->items : &predicate->operand;
    size_t sought_count = list ? list->count : 1;
    ElementId *ids = arena_allocate(arena, sought_count * sizeof *ids);
    size_t found = 0;
    for (size_t index = 0; index < sought_count; index++) {
        found += find_element(worker, step, sought[index], &ids[found]);
    }
    qsort(ids, found, sizeof *ids, compare_ids);
    *matches = (Matches){ids};
    for (size_t index = 0; index < found; index++) {
        ids[matches->count] = ids[index];
        matches->count += !matches->count || ids[index] != ids[matches->count - 1];
    }
}

// The work for a row is a range: of positions among the matches if there are any, or else of the wanted elements.
static void begin_row(Worker *worker, const Step *step, Message *message)
{
    Cursor *cursor = &message->cursor;
    cursor->grain = worker->rows;
    cursor->end = wanted_count(worker, step);
    if (step->parameter == NO_PARAMETER) {
        return;
    }
    Arena *arena = message_arena(worker, message);
    Matches *matches = arena_allocate(arena, sizeof *matches);
    if (!step->index) {
        match_ids(worker, step, arena, matches);
    } else if (!index_lookup(step->index, step->element_kind, step_predicate(worker, step),
                             INDEX_ALWAYS + cursor->end / INDEX_SHARE, arena, matches)) {
        return;
    }
    cursor->data = matches;
    cursor->end = matches->count;
}

static void emit_matches(Emitter *emitter, const Step *step, Cursor *cursor)
{
    const Graph *graph = emitter->worker->graph;
    const Segment *segments = graph->tables[step->element_kind].segments;
    const Matches *matches = cursor->data;
    for (; cursor->offset < cursor->end && emitter_has_room(emitter); cursor->offset++) {
        ElementId id = matches->ids[cursor->offset];
        emitter->values.bits[emitter->count] = id;
        emitter->count += is_wanted(step, (size_t)(graph_segment(graph, step->element_kind, id) - segments));
    }
}

static void emit_range(Emitter *emitter, const Step *step, Cursor *cursor)
{
    const Table *table = &emitter->worker->graph->tables[step->element_kind];
    uint64_t before = 0;
    for (uint32_t index = 0; index < table->segment_count && emitter_has_room(emitter); index++) {
        const Segment *segment = &table->segments[index];
        uint64_t after = before + (is_wanted(step, index) ? segment->count : 0);
        uint64_t end = after < cursor->end ? after : cursor->end;
        if (cursor->offset < end) {
            uint64_t room = emitter->room - emitter->count;
            uint64_t count = end - cursor->offset < room ? end - cursor->offset : room;
            words_count_up(emitter->values.bits + emitter->count, segment->first + cursor->offset - before, count);
            emitter->count += (uint32_t)count;
            cursor->offset += count;
        }
        before = after;
    }
}

VECTORISED static void name_parent(Row *parents, Row parent, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        parents[index] = parent;
    }
}

static Message *run_scan(Worker *worker, const Step *step, Message *message)
{
    Cursor *cursor = &message->cursor;
    Emitter emitter = emitter_open(worker, message, element_type(step));
    while (emitter_continues(&emitter)) {
        if (!cursor->end) {
            begin_row(worker, step, message);
        }
        uint32_t first = emitter.count;
        if (emitter_skips(&emitter, cursor->row)) {
            cursor->offset = cursor->end;
        } else if (cursor->data) {
            emit_matches(&emitter, step, cursor);
        } else {
            emit_range(&emitter, step, cursor);
        }
        name_parent(emitter.parents + first, (Row)cursor->row, emitter.count - first);
        if (cursor->offset == cursor->end) {
            // The next row finds the same, so the matches are kept for it.
            const Matches *matches = cursor->data;
            cursor_next_row(cursor);
            cursor->data = matches;
            cursor->grain = worker->rows;
            cursor->end = matches ? matches->count : 0;
        }
    }
    return emitter_close(&emitter);
}

static Message *run_census(Worker *worker, const Step *step, Message *message)
{
    int64_t count = (int64_t)wanted_count(worker, step);
    uint64_t *bulks = message_bulks(worker, message);
    for (uint32_t row = 0; row < message->count; row++) {
        bulks[row] = (uint64_t)bulk_times((int64_t)bulks[row], count);
    }
    message_narrow(worker, message, worker->selection, count ? message->count : 0, step->next);
    return message_forward(worker, message, step->next);
}

static Message *run_find(Worker *worker, const Step *step, Message *message)
{
    const List *ids = worker->query->parameters[step->parameter].value.list;
    Cursor *cursor = &message->cursor;
    Emitter emitter = emitter_open(worker, message, VALUE_ABSENT);
    // Ids that find nothing count as work too.
    for (uint32_t tries = 0; emitter_continues(&emitter) && tries < worker->rows; tries++) {
        ElementId found = 0;
        if (cursor->offset < ids->count && find_element(worker, step, ids->items[cursor->offset++], &found)) {
            emitter_add(&emitter, value_of(element_type(step), found));
        }
        if (cursor->offset == ids->count) {
            cursor_next_row(cursor);
        }
    }
    return emitter_close(&emitter);
}

const Operator scan_operator = {run_scan, .resumable = true};
const Operator census_operator = {run_census};
const Operator find_operator = {run_find, .resumable = true};
