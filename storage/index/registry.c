// Keeps a graph's indexes in a list that readers walk without a lock.
//
// The list only grows, at its head, and an index never changes once it is there. A reader that loads the head
// therefore sees every index whole. The generation rises after the head moves, so a plan that is made after reading
// a generation knows at least the indexes of that generation.
#include "storage/index/registry.h"

#include "storage/index/entry.h"

#include <pthread.h>

struct Indexes {
    Index *_Atomic newest;
    _Atomic uint64_t generation;
    pthread_mutex_t publishing;
};

Indexes *indexes_new(void)
{
    Indexes *indexes = memory_zeroed(1, sizeof *indexes);
    pthread_mutex_init(&indexes->publishing, NULL);
    return indexes;
}

void indexes_free(Indexes *indexes)
{
    for (Index *index = indexes->newest, *next = NULL; index; index = next) {
        next = index->next;
        index_free(index);
    }
    pthread_mutex_destroy(&indexes->publishing);
    memory_free(indexes);
}

const Index *indexes_covering(const Indexes *indexes, NameId key, IndexKind kind)
{
    for (const Index *index = indexes->newest; index; index = index->next) {
        if (index->key == key && (index->kind == INDEX_TREE || kind == INDEX_HASH)) {
            return index;
        }
    }
    return NULL;
}

void indexes_publish(Indexes *indexes, Index *index)
{
    pthread_mutex_lock(&indexes->publishing);
    if (indexes_covering(indexes, index->key, index->kind)) {
        index_free(index);
    } else {
        index->next = indexes->newest;
        indexes->newest = index;
        indexes->generation++;
    }
    pthread_mutex_unlock(&indexes->publishing);
}

static bool is_equality(const Predicate *predicate)
{
    return predicate->kind == PREDICATE_EQ || predicate->kind == PREDICATE_WITHIN;
}

static bool tree_serves(const Predicate *predicate)
{
    switch (predicate->kind) {
    case PREDICATE_LT:
    case PREDICATE_LTE:
    case PREDICATE_GT:
    case PREDICATE_GTE:
    case PREDICATE_STARTING_WITH:
        return true;
    case PREDICATE_AND:
        return tree_serves(predicate->left) && tree_serves(predicate->right);
    default:
        return is_equality(predicate);
    }
}

const Index *index_find(const Graph *graph, NameId key, const Predicate *predicate)
{
    if (!tree_serves(predicate)) {
        return NULL;
    }
    return indexes_covering(graph->indexes, key, is_equality(predicate) ? INDEX_HASH : INDEX_TREE);
}

IndexKind index_kind(const Index *index)
{
    return index->kind;
}

uint64_t index_generation(const Graph *graph)
{
    return graph->indexes->generation;
}
