// Answers a predicate from an index: finds the spans of entries that can pass, then tests each of them.
#include "base/number.h"
#include "storage/hash.h"
#include "storage/index/entry.h"
#include "storage/sort.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

// So many candidates beyond the caller's bound are still tested, as some of them may fail.
enum { TOLERATED_CANDIDATES = 4096 };

enum { BIG_TYPES = 1U << VALUE_BIG_INTEGER | 1U << VALUE_BIG_DECIMAL };

typedef struct Search {
    IndexKind kind;
    const Entries *entries;
    Arena *arena;
} Search;

// Ranges of entries, ascending and apart.
typedef struct Spans {
    Run *items;
    size_t count;
} Spans;

// Says whether an entry lies before some point, given what the point is relative to.
typedef bool IsBefore(const Search *search, const Entry *entry, const Entry *probe);

static bool is_less(const Search *search, const Entry *entry, const Entry *probe)
{
    return entry_order(search->kind, entry, probe) < 0;
}

static bool is_not_greater(const Search *search, const Entry *entry, const Entry *probe)
{
    return entry_order(search->kind, entry, probe) <= 0;
}

static bool is_before_family(const Search *search, const Entry *entry, const Entry *probe)
{
    (void)search;
    return family_of(entry_value(entry)) < family_of(entry_value(probe));
}

static bool is_not_after_family(const Search *search, const Entry *entry, const Entry *probe)
{
    (void)search;
    return family_of(entry_value(entry)) <= family_of(entry_value(probe));
}

static bool is_not_after_prefix(const Search *search, const Entry *entry, const Entry *probe)
{
    const Text *prefix = entry_value(probe).text;
    Value value = entry_value(entry);
    return is_less(search, entry, probe) || (value.type == VALUE_STRING && value.text->length >= prefix->length &&
                                             memcmp(value.text->bytes, prefix->bytes, prefix->length) == 0);
}

static uint32_t bisect(const Search *search, Run range, IsBefore *is_before, const Entry *probe)
{
    while (range.begin < range.end) {
        uint32_t middle = range.begin + (range.end - range.begin) / 2;
        if (is_before(search, &search->entries->items[middle], probe)) {
            range.begin = middle + 1;
        } else {
            range.end = middle;
        }
    }
    return range.begin;
}

static uint32_t find_point(const Search *search, IsBefore *is_before, Value value)
{
    Entry probe = entry_new(value, 0, 0);
    return bisect(search, (Run){0, search->entries->count}, is_before, &probe);
}

// Gallops, since most runs are short and some are very long.
static uint32_t find_run_end(const Search *search, uint32_t begin, const Entry *probe)
{
    const Entries *entries = search->entries;
    size_t step = 1;
    while (begin + step < entries->count && entries->items[begin + step].tag == probe->tag &&
           is_not_greater(search, &entries->items[begin + step], probe)) {
        step *= 2;
    }
    size_t end = begin + step < entries->count ? begin + step : entries->count;
    return bisect(search, (Run){(uint32_t)(begin + step / 2 + 1), (uint32_t)end}, is_not_greater, probe);
}

static Run find_run(const Search *search, Value value)
{
    const Entries *entries = search->entries;
    uint64_t hash = entry_hash(value);
    Entry probe = entry_new(value, hash, 0);
    for (size_t at = hash_bucket(hash, entries->bucket_count);; at = hash_next_bucket(at, entries->bucket_count)) {
        uint32_t bucket = atomic_load_explicit(&entries->runs[at], memory_order_relaxed);
        if (!bucket) {
            return (Run){0, 0};
        }
        const Entry *entry = &entries->items[bucket - 1];
        if (entry->tag == probe.tag && entry_order(search->kind, entry, &probe) == 0) {
            return (Run){bucket - 1, find_run_end(search, bucket - 1, &probe)};
        }
    }
}

// Whether Gremlin may round the operand or an entry to a float, and so find numbers equal whose doubles differ.
static bool compares_as_float(const Search *search, Value operand)
{
    uint32_t types = search->entries->types;
    bool has_floats = types & 1U << VALUE_FLOAT;
    if (operand.type == VALUE_FLOAT) {
        return types & BIG_TYPES || (types & 1U << VALUE_INT && fabs(operand.real) >= 0x1p24);
    }
    if (operand.type == VALUE_INT) {
        return has_floats && llabs(operand.integer) > 1 << 24;
    }
    return has_floats && (1U << operand.type & BIG_TYPES);
}

// The nearest number, on one side, that is certainly not equal to the operand as a float.
static Value beyond_float(Value operand, double side)
{
    double real = number_to_double(operand);
    real = fabs(real) > FLT_MAX ? copysign(FLT_MAX, real) : real;
    double beyond = real + side * (fabs(real) * 2 * FLT_EPSILON + FLT_MIN);
    return value_double(side * beyond > FLT_MAX ? side * INFINITY : beyond);
}

// Whether the entries that tie with the operand are all equal to it, so that lt() and gt() can leave them out.
static bool ties_are_equal(const Search *search, Value operand)
{
    if (!type_is_number(operand.type)) {
        return true;
    }
    double size = fabs(number_to_double(operand));
    bool has_reals = (search->entries->types | 1U << operand.type) & (1U << VALUE_FLOAT | 1U << VALUE_DOUBLE);
    bool has_bigs = (search->entries->types | 1U << operand.type) & BIG_TYPES;
    return !has_bigs && size < 0x1p53 && (size > 0 || !has_reals); // -0.0 is less than 0.0
}

static uint32_t find_start(const Search *search, Value operand, bool inclusive)
{
    if (compares_as_float(search, operand)) {
        return find_point(search, is_less, beyond_float(operand, -1));
    }
    return find_point(search, inclusive || !ties_are_equal(search, operand) ? is_less : is_not_greater, operand);
}

static uint32_t find_end(const Search *search, Value operand, bool inclusive)
{
    if (compares_as_float(search, operand)) {
        return find_point(search, is_not_greater, beyond_float(operand, 1));
    }
    return find_point(search, inclusive || !ties_are_equal(search, operand) ? is_not_greater : is_less, operand);
}

static bool find_equal(const Search *search, Value operand, Run *span)
{
    if (family_of(operand) != FAMILY_NUMBER || !compares_as_float(search, operand)) {
        *span = find_run(search, operand);
        return true;
    }
    if (search->kind == INDEX_TREE) {
        *span = (Run){find_start(search, operand, true), find_end(search, operand, true)};
    }
    return search->kind == INDEX_TREE;
}

static bool find_range(const Search *search, PredicateKind kind, Value operand, Run *span)
{
    if (search->kind != INDEX_TREE || family_of(operand) == FAMILY_OTHER) {
        return false;
    }
    switch (kind) {
    case PREDICATE_LT:
    case PREDICATE_LTE:
        *span = (Run){find_point(search, is_before_family, operand), find_end(search, operand, kind == PREDICATE_LTE)};
        return true;
    case PREDICATE_GT:
    case PREDICATE_GTE:
        *span =
            (Run){find_start(search, operand, kind == PREDICATE_GTE), find_point(search, is_not_after_family, operand)};
        return true;
    default:
        if (kind != PREDICATE_STARTING_WITH || operand.type != VALUE_STRING) {
            return false;
        }
        *span = (Run){find_point(search, is_less, operand), find_point(search, is_not_after_prefix, operand)};
        return true;
    }
}

static int by_begin(const void *left, const void *right)
{
    uint32_t left_begin = ((const Run *)left)->begin;
    uint32_t right_begin = ((const Run *)right)->begin;
    return (left_begin > right_begin) - (left_begin < right_begin);
}

static bool find_members(const Search *search, Value operand, Spans *spans)
{
    if (operand.type != VALUE_LIST && operand.type != VALUE_SET) {
        return false;
    }
    const List *members = operand.list;
    Run *items = arena_zeroed(search->arena, members->count, sizeof *items);
    for (size_t at = 0; at < members->count; at++) {
        if (!find_equal(search, members->items[at], &items[at])) {
            return false;
        }
    }
    qsort(items, members->count, sizeof *items, by_begin);
    size_t count = 0;
    for (size_t at = 0; at < members->count; at++) {
        if (!count || items[at].begin > items[count - 1].end) {
            items[count++] = items[at];
        } else if (items[at].end > items[count - 1].end) {
            items[count - 1].end = items[at].end;
        }
    }
    *spans = (Spans){items, count};
    return true;
}

static Spans intersect(Spans left, Spans right, Arena *arena)
{
    Spans both = {arena_zeroed(arena, left.count + right.count, sizeof(Run))};
    for (size_t left_at = 0, right_at = 0; left_at < left.count && right_at < right.count;) {
        Run one = left.items[left_at];
        Run other = right.items[right_at];
        Run shared = {one.begin > other.begin ? one.begin : other.begin, one.end < other.end ? one.end : other.end};
        if (shared.begin < shared.end) {
            both.items[both.count++] = shared;
        }
        left_at += one.end <= other.end;
        right_at += one.end > other.end;
    }
    return both;
}

static bool find_spans(const Search *search, const Predicate *predicate, Spans *spans)
{
    if (predicate->kind == PREDICATE_WITHIN) {
        return find_members(search, predicate->operand, spans);
    }
    if (predicate->kind == PREDICATE_AND) {
        Spans right;
        if (!find_spans(search, predicate->left, spans) || !find_spans(search, predicate->right, &right)) {
            return false;
        }
        *spans = intersect(*spans, right, search->arena);
        return true;
    }
    *spans = (Spans){arena_allocate(search->arena, sizeof(Run)), 1};
    return predicate->kind == PREDICATE_EQ ? find_equal(search, predicate->operand, spans->items)
                                           : find_range(search, predicate->kind, predicate->operand, spans->items);
}

// Sorts the ids and drops repeats. Returns how many are left.
static size_t make_ascending(ElementId *ids, size_t count)
{
    size_t ordered = 1;
    while (ordered < count && ids[ordered - 1] < ids[ordered]) {
        ordered++;
    }
    if (ordered >= count) {
        return count;
    }
    Keyed *room = memory_allocate(2 * count * sizeof *room);
    for (size_t at = 0; at < count; at++) {
        room[at] = (Keyed){ids[at]};
    }
    const Keyed *sorted = sort_keyed(room, room + count, (uint32_t)count);
    size_t kept = 0;
    for (size_t at = 0; at < count; at++) {
        if (!kept || ids[kept - 1] != sorted[at].key) {
            ids[kept++] = sorted[at].key;
        }
    }
    memory_free(room);
    return kept;
}

static size_t collect(const Index *index, const Entries *entries, const Predicate *predicate, Spans spans,
                      ElementId *ids)
{
    size_t count = 0;
    Value tested = value_absent();
    bool passes = false;
    for (const Run *span = spans.items; span < spans.items + spans.count; span++) {
        for (const Entry *entry = entries->items + span->begin; entry < entries->items + span->end; entry++) {
            // Equal values lie together, and mostly have equal bits, so one test serves a whole run.
            if (entry->type != tested.type || entry->bits != tested.bits) {
                tested = entry_value(entry);
                passes = predicate_test(&index->graph->elements, predicate, tested);
            }
            ids[count] = entry->element;
            count += passes;
        }
    }
    return count;
}

bool index_lookup(const Index *index, ElementKind kind, const Predicate *predicate, size_t most, Arena *arena,
                  Matches *matches)
{
    const Entries *entries = &index->entries[kind];
    Spans spans = {arena_allocate(arena, 0)};
    if (entries->count && !find_spans(&(Search){index->kind, entries, arena}, predicate, &spans)) {
        return false;
    }
    size_t candidates = 0;
    for (size_t at = 0; at < spans.count; at++) {
        candidates += spans.items[at].end - spans.items[at].begin;
    }
    if (candidates > TOLERATED_CANDIDATES && (candidates - TOLERATED_CANDIDATES) / entries->most_of_one > most) {
        return false;
    }
    ElementId *ids = arena_allocate(arena, candidates * sizeof *ids);
    *matches = (Matches){ids, make_ascending(ids, collect(index, entries, predicate, spans, ids))};
    return matches->count <= most;
}
