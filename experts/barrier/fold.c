// fold(): a list of each scope's rows.
#include "experts/barrier/collector.h"

// Makes each scope's list, empty and with room for its rows. Returns false if they would not fit the budget.
static bool make_lists(Worker *worker, const Rows *rows, Arena *arena, List **lists, uint32_t scopes)
{
    int64_t *sizes = memory_zeroed(scopes + 1, sizeof *sizes);
    int64_t total = 0;
    for (size_t row = 0; rows && row < rows->count; row++) {
        int64_t *size = &sizes[columns_scope(rows->columns, row)];
        *size = bulk_add(*size, columns_bulk(rows->columns, row));
        total = bulk_add(total, columns_bulk(rows->columns, row));
    }
    bool fits = query_admits(worker->query, (uint64_t)total, sizeof(Value));
    for (uint32_t scope = 0; fits && scope < scopes; scope++) {
        lists[scope] = list_new(arena, (size_t)sizes[scope]);
        lists[scope]->count = 0;
    }
    memory_free(sizes);
    return fits;
}

static void finish_fold(Worker *worker, Frame *frame, const Step *step)
{
    Rows *rows = collector_take(frame, step);
    Rows *results = rows_new(worker);
    uint32_t scopes = scope_count(frame, step);
    List **lists = memory_zeroed(scopes + 1, sizeof *lists);
    heap_keep(&results->heap, rows ? rows->heap : NULL, results->budget);
    if (make_lists(worker, rows, rows_arena(results), lists, scopes)) {
        for (size_t row = 0; rows && row < rows->count; row++) {
            List *list = lists[columns_scope(rows->columns, row)];
            Value value = vector_get(&rows->columns[SLOT_CURRENT], row);
            for (int64_t left = columns_bulk(rows->columns, row); left && value.type != VALUE_ABSENT; left--) {
                list->items[list->count++] = value;
            }
        }
        for (uint32_t scope = 0; scope < scopes; scope++) {
            if (scope_entered(frame, step, scope)) {
                rows_add_value(results, scope, value_collection(VALUE_LIST, lists[scope]));
            }
        }
    }
    memory_free(lists);
    rows_release(rows);
    rows_emit(worker, frame, step, results);
}

const Operator fold_operator = {collector_run, false, sizeof(Collector), collector_open, collector_close, finish_fold};
