// Chooses each column's form, and fills it from its tapes.
#include "storage/builder/draft.h"

#include "storage/builder/runs.h"
#include "storage/dictionary.h"
#include "storage/hash.h"
#include "storage/parallel.h"
#include "storage/sort.h"

#include <stdlib.h>

// Stored ids from here on are not avoided by generated ones, which have to stay below 2^53.
#define HUGE_PROPERTY_ID (INT64_C(1) << 52)

typedef struct ColumnWork {
    GraphMemory *memory;
    Chain **chains;
} ColumnWork;

// Reads a chain's values in the order of their files.
typedef struct Walk {
    const Draft *draft;
    Tape *tape;
    bool releases;
    TapeReader reader;
    uint32_t row, slot;
} Walk;

typedef struct Seen {
    Value value;
    uint32_t row;
} Seen;

static Walk walk_begin(const Chain *chain, bool releases)
{
    return (Walk){chain->draft, chain->first, releases, tape_reader(chain->first)};
}

static bool walk_next(Walk *walk)
{
    while (!tape_next(&walk->reader)) {
        if (walk->releases) {
            tape_release(walk->tape);
        }
        if (!walk->tape->next) {
            return false;
        }
        walk->tape = walk->tape->next;
        walk->reader = tape_reader(walk->tape);
    }
    walk->row = walk->tape->first_row + walk->reader.row;
    walk->slot = draft_slot(walk->draft, walk->row);
    return true;
}

// What one tape with all the chain's values would say of itself.
static Tape summarise(const Chain *chain)
{
    Tape total = {0};
    for (const Tape *tape = chain->first; tape; tape = tape->next) {
        total.count += tape->count;
        total.text_units += tape->text_units;
        total.types |= tape->types;
        total.detailed |= tape->detailed;
        total.revisits |= tape->revisits;
    }
    return total;
}

static bool set_bit(uint64_t *bits, uint32_t index)
{
    bool was_set = bits[index / 64] >> (index % 64) & 1;
    bits[index / 64] |= UINT64_C(1) << (index % 64);
    return was_set;
}

static bool is_first_sight(Seen *seen, size_t bucket_count, uint32_t row, Value value)
{
    size_t at = hash_bucket(hash_word(value_hash(value) + hash_word(row)), bucket_count);
    for (; seen[at].value.type != VALUE_ABSENT; at = hash_next_bucket(at, bucket_count)) {
        if (seen[at].row == row && value_same(seen[at].value, value)) {
            return false;
        }
    }
    seen[at] = (Seen){value, row};
    return true;
}

// Rewrites the chain onto its first tape, without the values that a set already holds. Returns whether some element
// still has several.
static bool drop_repeats(Chain *chain, uint64_t count)
{
    size_t bucket_count = count + count / 2 + 1;
    Seen *seen = pages_take(bucket_count, sizeof *seen);
    uint64_t *filled = pages_take(chain->draft->row_count / 64 + 1, sizeof *filled);
    Tape kept = {0};
    bool several = false;
    for (Walk walk = walk_begin(chain, false); walk_next(&walk);) {
        if (walk.reader.cardinality != CARDINALITY_SET ||
            is_first_sight(seen, bucket_count, walk.row, walk.reader.cell.value)) {
            tape_put(&kept, walk.row, walk.reader.cardinality, &walk.reader.cell);
            several |= set_bit(filled, walk.row);
        }
    }
    pages_free(seen);
    pages_free(filled);
    tape_release(chain->first);
    for (Tape *tape = chain->first->next; tape; tape = tape->next) {
        tape_release(tape);
    }
    *chain->first = kept;
    return several;
}

static ColumnForm form_of_type(ValueType type)
{
    if (type >= VALUE_BOOLEAN && type <= VALUE_INT) {
        return COLUMN_NARROW;
    }
    if (type >= VALUE_LONG && type <= VALUE_DOUBLE) {
        return COLUMN_WIDE;
    }
    return type == VALUE_STRING ? COLUMN_TEXT : COLUMN_GENERAL;
}

static void fill_presence(const Chain *chain, GraphMemory *memory)
{
    uint64_t *present = graph_memory_take(memory, chain->draft->row_count / 64 + 1, sizeof *present);
    for (Walk walk = walk_begin(chain, false); walk_next(&walk);) {
        set_bit(present, walk.slot);
    }
    chain->column->present = present;
}

static void fill_narrow(const Chain *chain, GraphMemory *memory)
{
    int32_t *narrow = graph_memory_take(memory, chain->draft->row_count, sizeof *narrow);
    for (Walk walk = walk_begin(chain, true); walk_next(&walk);) {
        narrow[walk.slot] = (int32_t)walk.reader.cell.value.integer;
    }
    chain->column->narrow = narrow;
}

static void fill_wide(const Chain *chain, GraphMemory *memory)
{
    uint64_t *wide = graph_memory_take(memory, chain->draft->row_count, sizeof *wide);
    for (Walk walk = walk_begin(chain, true); walk_next(&walk);) {
        wide[walk.slot] = walk.reader.cell.value.bits;
    }
    chain->column->wide = wide;
}

static void fill_dictionary_text(const Chain *chain, GraphMemory *memory, uint64_t units)
{
    uint32_t *offsets = graph_memory_take(memory, chain->draft->row_count, sizeof *offsets);
    DictionaryBuilder dictionary = dictionary_begin(units);
    for (Walk walk = walk_begin(chain, true); walk_next(&walk);) {
        offsets[walk.slot] = dictionary_add(&dictionary, walk.reader.cell.value.text);
    }
    dictionary_finish(&dictionary, memory, chain->column);
    chain->column->offsets = offsets;
}

// Ids are distinct, and have their own map.
static void fill_plain_text(const Chain *chain, GraphMemory *memory, uint64_t units)
{
    uint32_t *offsets = graph_memory_take(memory, chain->draft->row_count, sizeof *offsets);
    uint32_t *heap = graph_memory_take(memory, HEAP_FIRST_OFFSET + units, HEAP_UNIT);
    uint32_t used = HEAP_FIRST_OFFSET;
    for (Walk walk = walk_begin(chain, true); walk_next(&walk);) {
        const Text *text = walk.reader.cell.value.text;
        memcpy(heap + used, text, sizeof *text + text->length);
        offsets[walk.slot] = used;
        used += (uint32_t)text_units(text->length);
    }
    chain->column->offsets = offsets;
    chain->column->heap = (const char *)heap;
}

// Gives each value, by its number in the chain, its place among the cells, and sets the column's slots and starts.
static uint32_t *arrange_cells(const Chain *chain, GraphMemory *memory, uint32_t count)
{
    Keyed *room = pages_take(2 * (size_t)count, sizeof *room);
    uint32_t number = 0;
    for (Walk walk = walk_begin(chain, false); walk_next(&walk); number++) {
        room[number] = (Keyed){walk.slot, number};
    }
    const Keyed *sorted = sort_keyed(room, room + count, count);
    uint32_t *places = pages_take(count, sizeof *places);
    uint32_t *slots = pages_take(count, sizeof *slots);
    for (uint32_t place = 0; place < count; place++) {
        places[sorted[place].item] = place;
        slots[place] = sorted[place].key;
    }
    Runs runs = runs_build(slots, count, 0, chain->draft->segment->count, memory);
    chain->column->slots = runs.slots;
    chain->column->slot_count = runs.slot_count;
    chain->column->starts = runs.starts;
    pages_free(slots);
    pages_free(room);
    return places;
}

static void fill_general(const Chain *chain, GraphMemory *memory, uint32_t count)
{
    uint32_t *places = arrange_cells(chain, memory, count);
    Cell *cells = graph_memory_take(memory, count, sizeof *cells);
    Arena values = {0};
    uint32_t number = 0;
    for (Walk walk = walk_begin(chain, true); walk_next(&walk);) {
        cells[places[number++]] = cell_copy(&values, &walk.reader.cell);
    }
    graph_memory_adopt(memory, &values);
    pages_free(places);
    chain->column->cells = cells;
}

static void build_column(void *context, size_t index)
{
    const ColumnWork *work = context;
    Chain *chain = work->chains[index];
    Column *column = chain->column;
    Tape total = summarise(chain);
    bool several = total.revisits && drop_repeats(chain, total.count);
    total = summarise(chain);
    bool mixed = total.types & (total.types - 1);
    bool general = several || mixed || total.detailed || runs_are_sparse(total.count, chain->draft->row_count);
    ValueType type = (ValueType)__builtin_ctz(total.types);
    column->form = general ? COLUMN_GENERAL : form_of_type(type);
    if (column->form == COLUMN_GENERAL) {
        fill_general(chain, work->memory, (uint32_t)total.count);
        return;
    }
    column->type = type;
    if (total.count < chain->draft->row_count) {
        fill_presence(chain, work->memory);
    }
    if (column->form == COLUMN_NARROW) {
        fill_narrow(chain, work->memory);
    } else if (column->form == COLUMN_WIDE) {
        fill_wide(chain, work->memory);
    } else if (chain == &chain->draft->ids) {
        fill_plain_text(chain, work->memory, total.text_units);
    } else {
        fill_dictionary_text(chain, work->memory, total.text_units);
    }
}

static int longer_first(const void *left, const void *right)
{
    uint64_t left_words = (*(Chain *const *)left)->words;
    uint64_t right_words = (*(Chain *const *)right)->words;
    return (left_words < right_words) - (left_words > right_words);
}

static void build_columns(const Drafts *drafts, Chain **chains, size_t count)
{
    if (count) {
        qsort(chains, count, sizeof *chains, longer_first);
        parallel_run(drafts->threads, count, build_column, &(ColumnWork){drafts->graph->memory, chains});
    }
}

void columns_build_ids(Drafts *drafts)
{
    Chain **chains = arena_zeroed(&drafts->arena, drafts->count, sizeof *chains);
    for (uint32_t at = 0; at < drafts->count; at++) {
        chains[at] = &drafts->items[at].ids;
    }
    build_columns(drafts, chains, drafts->count);
}

void columns_build_properties(Drafts *drafts)
{
    Chain **chains = NULL;
    size_t count = 0;
    for (Draft *draft = drafts->items; draft < drafts->items + drafts->count; draft++) {
        for (uint32_t at = 0; at < draft->segment->key_count; at++) {
            chains = arena_extend(&drafts->arena, chains, count, sizeof *chains);
            chains[count++] = &draft->properties[at];
        }
    }
    build_columns(drafts, chains, count);
}

static uint32_t place_count(const Column *column, const Segment *segment)
{
    return column->form == COLUMN_GENERAL ? column->starts[column->slot_count] : segment->count;
}

static int64_t above_stored_ids(const Column *column, const Segment *segment, int64_t limit)
{
    for (uint32_t place = 0; column->form == COLUMN_GENERAL && place < place_count(column, segment); place++) {
        Value id = column->cells[place].id;
        if (type_is_integer(id.type) && id.integer >= limit && id.integer < HUGE_PROPERTY_ID) {
            limit = id.integer + 1;
        }
    }
    return limit;
}

void columns_number_properties(Drafts *vertices)
{
    const Draft *end = vertices->items + vertices->count;
    int64_t next = 0;
    for (const Draft *draft = vertices->items; draft < end; draft++) {
        for (uint32_t at = 0; at < draft->segment->key_count; at++) {
            next = above_stored_ids(draft->properties[at].column, draft->segment, next);
        }
    }
    for (const Draft *draft = vertices->items; draft < end; draft++) {
        for (uint32_t at = 0; at < draft->segment->key_count; at++) {
            draft->properties[at].column->first_property_id = next;
            next += place_count(draft->properties[at].column, draft->segment);
        }
    }
}
