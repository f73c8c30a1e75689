// Lays out a table: which segments there are, their ranges of ids, and which tapes make each of their columns.
#include "storage/builder/draft.h"

#include "storage/dictionary.h"

#include <inttypes.h>
#include <stdlib.h>

// The last chunk stays unused, so that an id plus one fits 32 bits.
#define ID_LIMIT ((UINT64_C(1) << 32) - CHUNK_SLOTS)

enum { ROWS_WORTH_A_THREAD = 16384 };

static void collect_parts(Drafts *drafts, Batch *const *batches, size_t batch_count)
{
    for (size_t at = 0; at < batch_count; at++) {
        for (uint32_t label = 0; label < batches[at]->labels[drafts->kind].count; label++) {
            drafts->parts = arena_extend(&drafts->arena, drafts->parts, drafts->part_count, sizeof *drafts->parts);
            drafts->parts[drafts->part_count++] = batches[at]->parts[drafts->kind][label];
        }
    }
}

static void add_part(Draft *draft, Part *part)
{
    part->draft = draft;
    part->first_row = (uint32_t)draft->row_count;
    *(draft->last_part ? &draft->last_part->next : &draft->first_part) = part;
    draft->last_part = part;
    draft->row_count += part->count;
}

static void group_by_label(Drafts *drafts)
{
    Names labels = {0};
    for (size_t at = 0; at < drafts->part_count; at++) {
        names_add(&labels, drafts->parts[at]->label->bytes, drafts->parts[at]->label->length);
    }
    drafts->count = labels.count;
    drafts->items = arena_zeroed(&drafts->arena, labels.count, sizeof *drafts->items);
    for (size_t at = 0; at < drafts->part_count; at++) {
        Part *part = drafts->parts[at];
        add_part(&drafts->items[names_find(&labels, part->label->bytes, part->label->length)], part);
    }
    names_release(&labels);
}

static bool number_elements(Drafts *drafts, Table *table, Error *error)
{
    Graph *graph = drafts->graph;
    drafts->segments = graph_memory_take(graph->memory, drafts->count, sizeof *drafts->segments);
    *table = (Table){.segments = drafts->segments, .segment_count = drafts->count};
    for (uint32_t at = 0; at < drafts->count; at++) {
        Draft *draft = &drafts->items[at];
        const Text *label = draft->first_part->label;
        draft->segment = &drafts->segments[at];
        *draft->segment = (Segment){.label = names_add(graph->labels, label->bytes, label->length),
                                    .first = (ElementId)table->id_limit,
                                    .count = (uint32_t)draft->row_count};
        if (!check_catalog_size(graph->labels->count, 0, part_place(draft->first_part, 0), error)) {
            return false;
        }
        table->count += draft->row_count;
        table->id_limit += (draft->row_count + CHUNK_SLOTS - 1) / CHUNK_SLOTS * CHUNK_SLOTS;
        if (table->id_limit > ID_LIMIT) {
            return fault_at(error, ERROR_LIMIT, part_place(draft->first_part, 0),
                            "there are more than %" PRIu64 " %s, with each label's rounded up to a multiple of %d",
                            ID_LIMIT, drafts->kind == KIND_VERTEX ? "vertices" : "edges", CHUNK_SLOTS);
        }
    }
    return true;
}

static void map_chunks(const Drafts *drafts, Table *table)
{
    const Segment **segments = graph_memory_take(drafts->graph->memory, table->id_limit / CHUNK_SLOTS, sizeof(void *));
    for (const Segment *segment = table->segments; segment < table->segments + table->segment_count; segment++) {
        size_t last = (segment->first + segment->count - 1) >> CHUNK_BITS;
        for (size_t chunk = segment->first >> CHUNK_BITS; chunk <= last; chunk++) {
            segments[chunk] = segment;
        }
    }
    table->segment_of_chunk = segments;
}

static void link_tape(Chain *chain, Tape *tape, const Part *part)
{
    tape->first_row = part->first_row;
    *(chain->last ? &chain->last->next : &chain->first) = tape;
    chain->last = tape;
    chain->words += tape->length;
}

static void chain_tapes(Drafts *drafts, Draft *draft)
{
    Names keys = {0};
    draft->ids = (Chain){draft, &draft->segment->ids};
    for (Part *part = draft->first_part; part; part = part->next) {
        link_tape(&draft->ids, &part->ids, part);
        for (uint32_t at = 0; at < part->property_count; at++) {
            Tape *tape = part->properties[at];
            uint32_t known = keys.count;
            NameId position = names_add(&keys, tape->key->bytes, tape->key->length);
            if (position == known) {
                draft->properties = arena_extend(&drafts->arena, draft->properties, known, sizeof(Chain));
                draft->properties[position] = (Chain){draft};
            }
            link_tape(&draft->properties[position], tape, part);
        }
    }
    draft->segment->key_count = keys.count;
    names_release(&keys);
}

static bool check_size(const Chain *chain, Error *error)
{
    uint64_t count = 0;
    uint64_t units = HEAP_FIRST_OFFSET;
    for (const Tape *tape = chain->first; tape; tape = tape->next) {
        count += tape->count;
        units += tape->text_units;
    }
    if (count < UINT32_MAX && units < UINT32_MAX) {
        return true;
    }
    const Part *part = chain->draft->last_part;
    return fault_at(error, ERROR_LIMIT, part_place(part, part->count - 1),
                    "%s of the label %s has more than 2^32 values or 16 GiB of text",
                    chain->first->key ? excerpt_of_text(chain->first->key).text : "the id",
                    excerpt_of_text(part->label).text);
}

static bool name_keys(const Drafts *drafts, Draft *draft, Error *error)
{
    Graph *graph = drafts->graph;
    Segment *segment = draft->segment;
    NameId *keys = graph_memory_take(graph->memory, segment->key_count, sizeof *keys);
    for (uint32_t at = 0; at < segment->key_count; at++) {
        if (!check_size(&draft->properties[at], error)) {
            return false;
        }
        const Text *key = draft->properties[at].first->key;
        keys[at] = names_add(graph->keys, key->bytes, key->length);
        segment->key_limit = keys[at] < segment->key_limit ? segment->key_limit : keys[at] + 1;
    }
    segment->keys = keys;
    return check_catalog_size(graph->labels->count, graph->keys->count, part_place(draft->first_part, 0), error);
}

static void place_columns(const Drafts *drafts, Draft *draft)
{
    Segment *segment = draft->segment;
    Column *columns = graph_memory_take(drafts->graph->memory, segment->key_count, sizeof *columns);
    const Column **column_of_key = graph_memory_take(drafts->graph->memory, segment->key_limit, sizeof columns);
    for (uint32_t at = 0; at < segment->key_count; at++) {
        draft->properties[at].column = &columns[at];
        column_of_key[segment->keys[at]] = &columns[at];
    }
    segment->column_of_key = column_of_key;
}

static int larger_first(const void *left, const void *right)
{
    uint64_t left_rows = (*(Draft *const *)left)->row_count;
    uint64_t right_rows = (*(Draft *const *)right)->row_count;
    return (left_rows < right_rows) - (left_rows > right_rows);
}

bool drafts_lay_out(Drafts *drafts, Batch *const *batches, size_t batch_count, Error *error)
{
    Table *table = &drafts->graph->tables[drafts->kind];
    collect_parts(drafts, batches, batch_count);
    group_by_label(drafts);
    if (!number_elements(drafts, table, error)) {
        return false;
    }
    map_chunks(drafts, table);
    drafts->by_size = arena_zeroed(&drafts->arena, drafts->count, sizeof *drafts->by_size);
    for (uint32_t at = 0; at < drafts->count; at++) {
        Draft *draft = drafts->by_size[at] = &drafts->items[at];
        chain_tapes(drafts, draft);
        if (!check_size(&draft->ids, error) || !name_keys(drafts, draft, error)) {
            return false;
        }
        place_columns(drafts, draft);
    }
    qsort(drafts->by_size, drafts->count, sizeof *drafts->by_size, larger_first);
    uint64_t useful_threads = 1 + table->count / ROWS_WORTH_A_THREAD;
    drafts->threads = useful_threads < drafts->threads ? (unsigned)useful_threads : drafts->threads;
    return true;
}

void drafts_release(Drafts *drafts)
{
    for (uint32_t at = 0; at < drafts->count; at++) {
        pages_free(drafts->items[at].slot_of_row);
        memory_free(drafts->items[at].attachments[DIRECTION_OUT]);
        memory_free(drafts->items[at].attachments[DIRECTION_IN]);
    }
    arena_release(&drafts->arena);
    *drafts = (Drafts){0};
}
