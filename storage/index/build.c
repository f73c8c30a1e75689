// Builds an index by a parallel merge sort, first for the vertices and then for the edges.
//
// Every piece handles a bounded number of elements or entries: a merge of two long runs is cut into pieces by the
// position of their output. Entries are gathered in order of element and every step is stable, so equal values end up
// in that order.
#include "storage/hash.h"
#include "storage/index/entry.h"
#include "storage/index/registry.h"
#include "storage/pages.h"

enum { PIECE_SIZE = 4 * CHUNK_SLOTS, HASH_GROUP = 32 };

typedef enum Stage { STAGE_START, STAGE_COUNT, STAGE_GATHER, STAGE_SORT, STAGE_MERGE, STAGE_TALLY, STAGE_HASH } Stage;

// Some elements of a segment that has the key.
typedef struct Stretch {
    const Segment *segment;
    uint32_t begin, end;
    uint32_t entry_count, first_entry, types, most_of_one;
} Stretch;

struct IndexBuild {
    Graph *graph;
    Index *index; // NULL when nothing is left to do
    ElementKind kind;
    Stage stage;
    Stretch *stretches;
    size_t stretch_count, stretch_capacity;
    Entry *spare;
    size_t width; // of the sorted runs
    _Atomic size_t run_count;
};

static size_t smaller(size_t left, size_t right)
{
    return left < right ? left : right;
}

static Entries *entries_of(const IndexBuild *build)
{
    return &build->index->entries[build->kind];
}

IndexBuild *index_build_begin(Graph *graph, const Text *key, IndexKind kind)
{
    IndexBuild *build = memory_zeroed(1, sizeof *build);
    NameId name = graph_find_key(graph, key);
    build->graph = graph;
    if (name != NO_NAME && !indexes_covering(graph->indexes, name, kind)) {
        build->index = memory_zeroed(1, sizeof *build->index);
        *build->index = (Index){graph, name, kind};
    }
    return build;
}

static void count_entries(const IndexBuild *build, Stretch *stretch)
{
    const Column *column = segment_column(stretch->segment, build->index->key);
    Stretch counted = *stretch;
    for (uint32_t slot = stretch->begin; slot < stretch->end; slot++) {
        Cell spare;
        Cells cells = column_cells(column, slot, &spare);
        counted.entry_count += cells.count;
        counted.most_of_one = cells.count > counted.most_of_one ? cells.count : counted.most_of_one;
        for (uint32_t at = 0; at < cells.count; at++) {
            counted.types |= 1U << cells.items[at].value.type;
        }
    }
    *stretch = counted;
}

static void gather_entries(const IndexBuild *build, const Stretch *stretch)
{
    const Column *column = segment_column(stretch->segment, build->index->key);
    Entry *next = entries_of(build)->items + stretch->first_entry;
    for (uint32_t slot = stretch->begin; slot < stretch->end; slot++) {
        Cell spare;
        Cells cells = column_cells(column, slot, &spare);
        for (uint32_t at = 0; at < cells.count; at++) {
            Value value = cells.items[at].value;
            *next++ = entry_new(value, entry_hash(value), stretch->segment->first + slot);
        }
    }
}

// How many of the first `count` entries of the merge of two runs come from the left one.
static size_t split_merge(IndexKind kind, const Entry *left, size_t left_size, size_t right_size, size_t count)
{
    const Entry *right = left + left_size;
    size_t low = count > right_size ? count - right_size : 0;
    size_t high = smaller(left_size, count);
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (entry_order(kind, &left[middle], &right[count - middle - 1]) <= 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static void merge(IndexKind kind, const Entry *left, const Entry *left_end, const Entry *right, const Entry *right_end,
                  Entry *out)
{
    // Keys such as ids and times often come sorted.
    bool in_order = left == left_end || right == right_end || entry_order(kind, left_end - 1, right) <= 0;
    while (!in_order && left < left_end && right < right_end) {
        *out++ = entry_order(kind, left, right) <= 0 ? *left++ : *right++;
    }
    while (left < left_end) {
        *out++ = *left++;
    }
    while (right < right_end) {
        *out++ = *right++;
    }
}

static void sort_entries(IndexKind kind, Entry *items, Entry *spare, size_t count)
{
    Entry *from = items;
    Entry *to = spare;
    for (size_t width = 1; width < count; width *= 2) {
        for (size_t start = 0; start < count; start += 2 * width) {
            const Entry *middle = from + smaller(start + width, count);
            merge(kind, from + start, middle, middle, from + smaller(start + 2 * width, count), to + start);
        }
        Entry *result = to;
        to = from;
        from = result;
    }
    if (from != items) {
        memcpy(items, from, count * sizeof *items);
    }
}

static void merge_piece(const IndexBuild *build, size_t begin, size_t end)
{
    const Entries *entries = entries_of(build);
    IndexKind kind = build->index->kind;
    size_t start = begin - begin % (2 * build->width);
    size_t left_size = smaller(build->width, entries->count - start);
    size_t right_size = smaller(build->width, entries->count - start - left_size);
    const Entry *left = entries->items + start;
    const Entry *right = left + left_size;
    size_t left_begin = split_merge(kind, left, left_size, right_size, begin - start);
    size_t left_end = split_merge(kind, left, left_size, right_size, end - start);
    merge(kind, left + left_begin, left + left_end, right + (begin - start - left_begin),
          right + (end - start - left_end), build->spare + begin);
}

static bool starts_run(const IndexBuild *build, size_t position)
{
    const Entry *entry = &entries_of(build)->items[position];
    return position == 0 || entry[-1].tag != entry->tag || entry_order(build->index->kind, entry - 1, entry) != 0;
}

static void count_runs(IndexBuild *build, size_t begin, size_t end)
{
    size_t count = 0;
    for (size_t position = begin; position < end; position++) {
        count += starts_run(build, position);
    }
    build->run_count += count;
}

static void insert_run(const Entries *entries, size_t bucket, uint32_t position)
{
    for (uint32_t empty = 0; !atomic_compare_exchange_strong(&entries->runs[bucket], &empty, position + 1); empty = 0) {
        bucket = hash_next_bucket(bucket, entries->bucket_count);
    }
}

// In groups, so that the misses on the table overlap.
static void hash_runs(const IndexBuild *build, size_t begin, size_t end)
{
    const Entries *entries = entries_of(build);
    while (begin < end) {
        uint32_t positions[HASH_GROUP];
        size_t buckets[HASH_GROUP];
        size_t count = 0;
        for (; begin < end && count < HASH_GROUP; begin++) {
            if (starts_run(build, begin)) {
                positions[count] = (uint32_t)begin;
                buckets[count] = hash_bucket(entry_hash(entry_value(&entries->items[begin])), entries->bucket_count);
                __builtin_prefetch((const void *)&entries->runs[buckets[count++]]);
            }
        }
        for (size_t at = 0; at < count; at++) {
            insert_run(entries, buckets[at], positions[at]);
        }
    }
}

void index_build_piece(IndexBuild *build, size_t piece)
{
    const Entries *entries = entries_of(build);
    size_t begin = piece * PIECE_SIZE;
    size_t end = smaller(begin + PIECE_SIZE, entries->count);
    switch (build->stage) {
    case STAGE_COUNT:
        count_entries(build, &build->stretches[piece]);
        break;
    case STAGE_GATHER:
        gather_entries(build, &build->stretches[piece]);
        break;
    case STAGE_SORT:
        sort_entries(build->index->kind, entries->items + begin, build->spare + begin, end - begin);
        break;
    case STAGE_MERGE:
        merge_piece(build, begin, end);
        break;
    case STAGE_TALLY:
        count_runs(build, begin, end);
        break;
    default:
        hash_runs(build, begin, end);
    }
}

static void list_stretches(IndexBuild *build)
{
    const Table *table = &build->graph->tables[build->kind];
    build->stretch_count = 0;
    for (const Segment *segment = table->segments; segment < table->segments + table->segment_count; segment++) {
        size_t count = segment_column(segment, build->index->key) ? segment->count : 0;
        for (size_t begin = 0; begin < count; begin += PIECE_SIZE) {
            build->stretches = array_reserve(build->stretches, &build->stretch_capacity, build->stretch_count + 1,
                                             sizeof(Stretch), NULL);
            build->stretches[build->stretch_count++] =
                (Stretch){segment, (uint32_t)begin, (uint32_t)smaller(begin + PIECE_SIZE, count)};
        }
    }
}

// Returns false if the entries are too many to number.
static bool place_entries(IndexBuild *build)
{
    Entries *entries = entries_of(build);
    uint64_t count = 0;
    for (size_t at = 0; at < build->stretch_count; at++) {
        Stretch *stretch = &build->stretches[at];
        stretch->first_entry = (uint32_t)count;
        count += stretch->entry_count;
        entries->types |= stretch->types;
        entries->most_of_one =
            stretch->most_of_one > entries->most_of_one ? stretch->most_of_one : entries->most_of_one;
    }
    if (count >= UINT32_MAX) {
        return false;
    }
    entries->count = (uint32_t)count;
    entries->items = pages_take(count, sizeof(Entry));
    build->spare = pages_take(count, sizeof(Entry));
    return true;
}

static Stage after_sorting(IndexBuild *build)
{
    Entries *entries = entries_of(build);
    if (build->stage == STAGE_MERGE) {
        Entry *merged = build->spare;
        build->spare = entries->items;
        entries->items = merged;
    }
    build->width = build->stage == STAGE_MERGE ? 2 * build->width : PIECE_SIZE;
    if (build->width < entries->count) {
        return STAGE_MERGE;
    }
    pages_free(build->spare);
    build->spare = NULL;
    build->run_count = 0;
    return STAGE_TALLY;
}

// Does the little that must happen between two rounds.
static Stage next_stage(IndexBuild *build)
{
    Entries *entries = entries_of(build);
    switch (build->stage) {
    case STAGE_START:
        list_stretches(build);
        return STAGE_COUNT;
    case STAGE_COUNT:
        if (!place_entries(build)) {
            index_free(build->index); // queries scan instead
            build->index = NULL;
        }
        return STAGE_GATHER;
    case STAGE_GATHER:
        return STAGE_SORT;
    case STAGE_SORT:
    case STAGE_MERGE:
        return after_sorting(build);
    case STAGE_TALLY:
        entries->bucket_count = 2 * build->run_count + 1;
        entries->runs = pages_take(entries->bucket_count, sizeof *entries->runs);
        return STAGE_HASH;
    default:
        if (build->kind == KIND_EDGE) {
            indexes_publish(build->graph->indexes, build->index);
            build->index = NULL;
        }
        build->kind = KIND_EDGE;
        return STAGE_START;
    }
}

static size_t piece_count(const IndexBuild *build)
{
    if (!build->index || build->stage == STAGE_START) {
        return 0;
    }
    if (build->stage <= STAGE_GATHER) {
        return build->stretch_count;
    }
    return ((size_t)entries_of(build)->count + PIECE_SIZE - 1) / PIECE_SIZE;
}

size_t index_build_round(IndexBuild *build)
{
    size_t pieces = 0;
    while (build->index && !pieces) {
        build->stage = next_stage(build);
        pieces = piece_count(build);
    }
    return pieces;
}

void index_build_end(IndexBuild *build)
{
    if (build->index) {
        index_free(build->index);
    }
    pages_free(build->spare);
    memory_free(build->stretches);
    memory_free(build);
}
