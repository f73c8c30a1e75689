// Keeps plans by the shape of their statement.
#include "parser/plan.h"

#include <pthread.h>
#include <xxhash.h>

// A plan larger than this is not worth the room of the many that would fit in its place.
enum { LARGEST_CACHED_PLAN = 1024 * 1024 };

typedef struct Entry Entry;
struct Entry {
    Entry *next_in_bucket, *newer, *older;
    Plan *plan;
    uint64_t hash;
    uint64_t generation; // of the graph's indexes, when it was planned
    size_t length;
    char shape[];
};

struct PlanCache {
    const Graph *graph;
    uint32_t rules;
    pthread_mutex_t lock;
    size_t count, capacity;
    Entry *newest, *oldest;
    Entry *buckets[]; // one more than `capacity`
};

PlanCache *plan_cache_new(const Graph *graph, size_t capacity, uint32_t rules)
{
    PlanCache *cache = memory_zeroed(1, sizeof *cache + (capacity + 1) * sizeof(Entry *));
    cache->graph = graph;
    cache->rules = rules;
    cache->capacity = capacity;
    pthread_mutex_init(&cache->lock, NULL);
    return cache;
}

// The link that points to the entry of this shape, or to nothing.
static Entry **find(PlanCache *cache, uint64_t hash, const char *shape, size_t length)
{
    Entry **link = &cache->buckets[hash % (cache->capacity + 1)];
    while (*link &&
           ((*link)->hash != hash || (*link)->length != length || memcmp((*link)->shape, shape, length) != 0)) {
        link = &(*link)->next_in_bucket;
    }
    return link;
}

static void unlink_by_age(PlanCache *cache, const Entry *entry)
{
    *(entry->newer ? &entry->newer->older : &cache->newest) = entry->older;
    *(entry->older ? &entry->older->newer : &cache->oldest) = entry->newer;
}

static void link_as_newest(PlanCache *cache, Entry *entry)
{
    entry->newer = NULL;
    entry->older = cache->newest;
    *(cache->newest ? &cache->newest->newer : &cache->oldest) = entry;
    cache->newest = entry;
}

static void drop(PlanCache *cache, Entry *entry)
{
    *find(cache, entry->hash, entry->shape, entry->length) = entry->next_in_bucket;
    unlink_by_age(cache, entry);
    cache->count--;
    plan_release(entry->plan);
    memory_free(entry);
}

void plan_cache_free(PlanCache *cache)
{
    for (Entry *entry = cache->newest, *older = NULL; entry; entry = older) {
        older = entry->older;
        plan_release(entry->plan);
        memory_free(entry);
    }
    pthread_mutex_destroy(&cache->lock);
    memory_free(cache);
}

static void insert(PlanCache *cache, const Parsed *parsed, uint64_t hash, uint64_t generation, Plan *plan)
{
    Entry *entry = memory_allocate(sizeof *entry + parsed->shape_length);
    *entry = (Entry){.plan = plan_retain(plan), .hash = hash, .generation = generation, .length = parsed->shape_length};
    memcpy(entry->shape, parsed->shape, parsed->shape_length);
    pthread_mutex_lock(&cache->lock);
    Entry *replaced = *find(cache, hash, entry->shape, entry->length);
    if (replaced || cache->count == cache->capacity) {
        drop(cache, replaced ? replaced : cache->oldest);
    }
    *find(cache, hash, entry->shape, entry->length) = entry;
    link_as_newest(cache, entry);
    cache->count++;
    pthread_mutex_unlock(&cache->lock);
}

Plan *plan_cache_get(PlanCache *cache, const Parsed *parsed, Error *error)
{
    uint64_t hash = XXH3_64bits(parsed->shape, parsed->shape_length);
    uint64_t generation = index_generation(cache->graph);
    Plan *plan = NULL;
    pthread_mutex_lock(&cache->lock);
    Entry *entry = *find(cache, hash, parsed->shape, parsed->shape_length);
    if (entry && entry->generation == generation) {
        unlink_by_age(cache, entry);
        link_as_newest(cache, entry);
        plan = plan_retain(entry->plan);
    }
    pthread_mutex_unlock(&cache->lock);
    if (plan) {
        return plan;
    }
    plan = plan_new(cache->graph, parsed, cache->rules, error);
    if (plan && cache->capacity && plan->arena.reserved <= LARGEST_CACHED_PLAN) {
        insert(cache, parsed, hash, generation, plan);
    }
    return plan;
}
