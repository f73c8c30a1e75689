// The rows of explain() and profile().
#include "frontend/library/library.h"
#include "parser/rules/rules.h"

enum { MOST_FIELDS = 9, WORKER_WORDS = COUNT_OF(((StepProfile *)0)->workers) };

typedef struct Figures {
    int64_t rows, messages, nanoseconds;
    uint32_t caller; // its number, after those of the pool
    uint64_t workers[WORKER_WORDS];
} Figures;

static void put(Arena *arena, List *map, const char *key, Value value)
{
    map->items[map->count++] = value_string(text_from(arena, key));
    map->items[map->count++] = value;
}

static void put_text(Arena *arena, List *map, const char *key, const char *text)
{
    put(arena, map, key, value_string(text_from(arena, text)));
}

// The caller's thread only begins a query, so it counts when no worker took over.
static int64_t count_workers(const Figures *figures)
{
    int64_t count = 0;
    for (size_t word = 0; word < WORKER_WORDS; word++) {
        count += __builtin_popcountll(figures->workers[word]);
    }
    return count > 1 ? count - (int64_t)(figures->workers[figures->caller / 64] >> (figures->caller % 64) & 1) : count;
}

static Value make_row(Arena *arena, Value number, const char *const texts[4], const Figures *figures)
{
    List *map = list_new(arena, 2 * MOST_FIELDS);
    map->count = 0;
    put(arena, map, "number", number);
    put_text(arena, map, "step", texts[0]);
    put_text(arena, map, "gremlin", texts[1]);
    put_text(arena, map, "expert", texts[2]);
    put_text(arena, map, "detail", texts[3]);
    if (figures) {
        int64_t microseconds = figures->nanoseconds / 1000;
        put(arena, map, "rows", value_long(figures->rows));
        put(arena, map, "ms", value_double((double)microseconds / 1000));
        put(arena, map, "messages", value_long(figures->messages));
        put(arena, map, "workers", value_long(count_workers(figures)));
    }
    return value_collection(VALUE_MAP, map);
}

// Reads a step's figures, and adds them to those of the whole.
static Figures read_figures(const StepProfile *profile, Figures *total)
{
    Figures figures = {profile->rows, profile->messages, profile->nanoseconds, total->caller};
    for (size_t word = 0; word < WORKER_WORDS; word++) {
        figures.workers[word] = profile->workers[word];
        total->workers[word] |= figures.workers[word];
    }
    total->messages += figures.messages;
    total->rows = figures.rows;
    return figures;
}

static Value step_row(Arena *arena, const Query *query, const Step *step, Figures *total)
{
    Buffer name = {0};
    Buffer call = {0};
    Buffer detail = {0};
    buffer_printf(&name, "%*s%s", 2 * (int)step->depth, "", step_kind_name(step->kind));
    if (step->node) {
        buffer_printf(&call, "%s()", step->node->step_name);
    }
    step_describe(query->plan, step, query->parameters, &detail);
    const char *texts[] = {buffer_string(&name), buffer_string(&call), category_name(step_category(step)),
                           buffer_string(&detail)};
    Figures figures = query->profile ? read_figures(&query->profile[step->number], total) : (Figures){0};
    Value row =
        make_row(arena, value_long(query->plan->step_count - step->number), texts, query->profile ? &figures : NULL);
    buffer_release(&name);
    buffer_release(&call);
    buffer_release(&detail);
    return row;
}

const List *report_rows(Arena *arena, const Query *query, int64_t nanoseconds)
{
    const Plan *plan = query->plan;
    List *rows = list_new(arena, plan->step_count + 1);
    Figures total = {.nanoseconds = nanoseconds, .caller = query->worker_count - 1};
    for (uint32_t index = 0; index < plan->step_count; index++) {
        rows->items[index] = step_row(arena, query, plan->steps[plan->step_count - 1 - index], &total);
    }
    Buffer rules = {0};
    buffer_append_string(&rules, plan->rules_used ? "rules:" : "rules: none");
    for (Rule rule = 0; rule < RULE_COUNT; rule++) {
        if (plan->rules_used >> rule & 1) {
            buffer_printf(&rules, " %s", rule_name(rule));
        }
    }
    const char *texts[] = {"total", "", "", buffer_string(&rules)};
    rows->items[plan->step_count] = make_row(arena, value_null(), texts, query->profile ? &total : NULL);
    buffer_release(&rules);
    return rows;
}
