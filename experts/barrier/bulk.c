// Merges rows that are nothing but a vertex: each worker adds their bulks into a page of counts for each chunk.
#include "experts/barrier/collector.h"

typedef struct Tally {
    uint64_t ***pages; // by worker, then by chunk
    size_t chunk_count;
    _Atomic int64_t unmerged;
} Tally;

static void open_bulk(Frame *frame, const Step *step, void *state)
{
    (void)step;
    *(Tally *)state = (Tally){arena_zeroed(&frame->arena, frame->query->worker_count, sizeof(uint64_t **)),
                              frame->query->graph->tables[KIND_VERTEX].id_limit / CHUNK_SLOTS};
}

static void free_page(Frame *frame, uint64_t **page)
{
    if (*page) {
        array_release(*page, CHUNK_SLOTS, sizeof **page, &frame->query->budget);
        *page = NULL;
    }
}

static void close_bulk(Frame *frame, void *state)
{
    Tally *tally = state;
    for (uint32_t worker = 0; worker < frame->query->worker_count; worker++) {
        for (size_t chunk = 0; tally->pages[worker] && chunk < tally->chunk_count; chunk++) {
            free_page(frame, &tally->pages[worker][chunk]);
        }
        memory_free(tally->pages[worker]);
    }
}

// The planner puts this step only straight after one that gives vertices.
static Message *run_bulk(Worker *worker, const Step *step, Message *message)
{
    Tally *tally = frame_state(message->frame, step);
    if (atomic_load_explicit(&tally->unmerged, memory_order_relaxed) < step->low) {
        atomic_fetch_add_explicit(&tally->unmerged, message->count, memory_order_relaxed);
        return message_forward(worker, message, step->next);
    }
    if (!tally->pages[worker->index]) {
        tally->pages[worker->index] = memory_zeroed(tally->chunk_count, sizeof(uint64_t *));
    }
    uint64_t **pages = tally->pages[worker->index];
    const uint64_t *ids = message->columns[SLOT_CURRENT].bits;
    const uint64_t *bulks = message->columns[SLOT_BULK].bits;
    for (uint32_t row = 0, count = message->count; row < count; row++) {
        uint64_t **page = &pages[ids[row] / CHUNK_SLOTS];
        if (!*page) {
            *page = memory_zeroed(CHUNK_SLOTS, sizeof **page);
            budget_charge(&worker->query->budget, CHUNK_SLOTS * sizeof **page);
        }
        uint64_t *total = &(*page)[ids[row] % CHUNK_SLOTS];
        *total = (uint64_t)bulk_add((int64_t)*total, bulks ? (int64_t)bulks[row] : 1);
    }
    message_end(worker, message);
    return NULL;
}

// Adds up all workers' pages for a chunk in one of them, and returns its place; NULL if there is none.
static uint64_t **merge_pages(Frame *frame, Tally *tally, size_t chunk)
{
    uint64_t **merged = NULL;
    for (uint32_t worker = 0; worker < frame->query->worker_count; worker++) {
        uint64_t **page = tally->pages[worker] ? &tally->pages[worker][chunk] : NULL;
        if (page && *page && merged) {
            for (size_t slot = 0; slot < CHUNK_SLOTS; slot++) {
                (*merged)[slot] = (uint64_t)bulk_add((int64_t)(*merged)[slot], (int64_t)(*page)[slot]);
            }
            free_page(frame, page);
        } else if (page && *page) {
            merged = page;
        }
    }
    return merged;
}

static void finish_bulk(Worker *worker, Frame *frame, const Step *step)
{
    Tally *tally = frame_state(frame, step);
    Rows *rows = rows_new(worker);
    uint64_t ids[CHUNK_SLOTS];
    for (size_t chunk = 0; chunk < tally->chunk_count; chunk++) {
        uint64_t **page = merge_pages(frame, tally, chunk);
        if (!page) {
            continue;
        }
        uint64_t *bulks = *page;
        size_t count = 0;
        for (size_t slot = 0; slot < CHUNK_SLOTS; slot++) {
            ids[count] = chunk * CHUNK_SLOTS + slot;
            bulks[count] = bulks[slot];
            count += bulks[slot] != 0;
        }
        rows_add_bulked(rows, &(Vector){ids, NULL, VALUE_VERTEX}, &(Vector){bulks, NULL, VALUE_LONG}, count);
        free_page(frame, page);
    }
    rows_emit(worker, frame, step, rows);
}

const Operator bulk_operator = {run_bulk, false, sizeof(Tally), open_bulk, close_bulk, finish_bulk};
