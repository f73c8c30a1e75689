// dedup(): lets the first row with each key go on at once. Vertices and edges are marked in a bitmap that all workers
// share; other keys go to a sharded table.
#include "experts/barrier/collector.h"
#include "experts/barrier/keys.h"

// Pages are made when they are first touched, so a small traversal of a large graph pays for few.
enum { PAGE_BITS = 15, PAGE_WORDS = (1 << PAGE_BITS) / 64, LOOK_AHEAD = 12 };

typedef _Atomic uint64_t Word;

typedef struct Dedup {
    SharedKeys keys;
    _Atomic(Word *) *pages[2]; // by kind; NULL if the rows have scopes
    size_t page_count[2];
} Dedup;

static void open_dedup(Frame *frame, const Step *step, void *state)
{
    Dedup *dedup = state;
    shared_keys_open(&dedup->keys, frame);
    for (ElementKind kind = KIND_VERTEX; is_unscoped(frame, step) && kind <= KIND_EDGE; kind++) {
        dedup->page_count[kind] = (frame->query->graph->tables[kind].id_limit >> PAGE_BITS) + 1;
        dedup->pages[kind] = arena_zeroed(&frame->arena, dedup->page_count[kind], sizeof *dedup->pages[kind]);
    }
}

static void close_dedup(Frame *frame, void *state)
{
    Dedup *dedup = state;
    shared_keys_clear(&dedup->keys);
    for (ElementKind kind = KIND_VERTEX; kind <= KIND_EDGE; kind++) {
        for (size_t index = 0; index < dedup->page_count[kind]; index++) {
            Word *page = atomic_load_explicit(&dedup->pages[kind][index], memory_order_relaxed);
            if (page) {
                array_release(page, PAGE_WORDS, sizeof *page, &frame->query->budget);
            }
        }
    }
}

static Word *make_page(_Atomic(Word *) *place, Budget *budget)
{
    Word *page = memory_zeroed(PAGE_WORDS, sizeof *page);
    Word *other = NULL;
    if (!atomic_compare_exchange_strong(place, &other, page)) {
        memory_free(page);
        return other;
    }
    budget_charge(budget, PAGE_WORDS * sizeof *page);
    return page;
}

static inline Word *word_of(_Atomic(Word *) *pages, uint64_t id, Budget *budget)
{
    Word *page = atomic_load_explicit(&pages[id >> PAGE_BITS], memory_order_acquire);
    return (page ? page : make_page(&pages[id >> PAGE_BITS], budget)) + id / 64 % PAGE_WORDS;
}

static inline void prefetch_for_writing(const Word *word)
{
#ifdef __x86_64__
    // The builtin gives a plain prefetch unless the whole build is for a newer processor. Older ones ignore this.
    __asm__("prefetchw %0" : : "m"(*(const char *)word));
#else
    __builtin_prefetch(word, 1);
#endif
}

static inline bool claim(Word *word, uint64_t id)
{
    uint64_t bit = UINT64_C(1) << (id % 64);
    return !(atomic_fetch_or_explicit(word, bit, memory_order_relaxed) & bit);
}

// The first pass only reads, without a branch, which settles most rows when most are repeats.
static uint32_t mark_elements(Worker *worker, _Atomic(Word *) *pages, const uint64_t *ids, uint32_t count)
{
    Budget *budget = &worker->query->budget;
    Row *rows = worker->selection;
    uint32_t unseen = 0;
    for (uint32_t row = 0; row < count; row++) {
        rows[unseen] = (Row)row;
        unseen += ~atomic_load_explicit(word_of(pages, ids[row], budget), memory_order_relaxed) >> (ids[row] % 64) & 1;
    }
    // An atomic write waits until its line has come from the other core, so the lines are asked for ahead.
    uint32_t kept = 0;
    for (uint32_t index = 0; index < unseen; index++) {
        if (index + LOOK_AHEAD < unseen) {
            prefetch_for_writing(word_of(pages, ids[rows[index + LOOK_AHEAD]], budget));
        }
        uint64_t id = ids[rows[index]];
        rows[kept] = rows[index];
        kept += claim(word_of(pages, id, budget), id);
    }
    return kept;
}

// Elements among other values must meet those that came in a column of their own.
static void mark_mixed(Worker *worker, Dedup *dedup, const Vector *keys, uint32_t count)
{
    for (uint32_t row = 0; row < count; row++) {
        Value key = vector_get(keys, row);
        if (key.type == VALUE_VERTEX || key.type == VALUE_EDGE) {
            Word *word = word_of(dedup->pages[key.type == VALUE_EDGE], key.bits, &worker->query->budget);
            worker->flags[row] = claim(word, key.bits);
        }
    }
}

static Message *run_dedup(Worker *worker, const Step *step, Message *message)
{
    Dedup *dedup = frame_state(message->frame, step);
    const Vector *keys = &message->columns[step->source];
    ElementKind kind = KIND_VERTEX;
    uint32_t kept = 0;
    if (vector_elements(keys, &kind) && dedup->pages[kind]) {
        kept = mark_elements(worker, dedup->pages[kind], keys->bits, message->count);
    } else {
        shared_keys_add(&dedup->keys, worker, message, step->source, NULL);
        if (keys->types && dedup->pages[KIND_VERTEX]) {
            mark_mixed(worker, dedup, keys, message->count);
        }
        kept = select_flagged(worker->flags, message->count, worker->selection);
    }
    vector_release(worker, &message->columns[SLOT_BULK]);
    message_narrow(worker, message, worker->selection, kept, step->next);
    return message_forward(worker, message, step->next);
}

static void finish_dedup(Worker *worker, Frame *frame, const Step *step)
{
    (void)worker;
    shared_keys_clear(&((Dedup *)frame_state(frame, step))->keys);
}

const Operator dedup_operator = {run_dedup, false, sizeof(Dedup), open_dedup, close_dedup, finish_dedup};
