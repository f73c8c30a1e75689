// The table of labels or keys: an array of texts, and open addressing to find them.
#include "storage/names.h"

#include "storage/hash.h"

static NameId *find_bucket(const Names *names, const char *bytes, size_t length)
{
    size_t mask = names->bucket_count - 1;
    size_t at = hash_bytes(bytes, length) & mask;
    while (names->buckets[at] && !text_has_bytes(names->texts[names->buckets[at] - 1], bytes, length)) {
        at = (at + 1) & mask;
    }
    return &names->buckets[at];
}

static void grow(Names *names)
{
    memory_free(names->buckets);
    names->bucket_count = names->bucket_count ? 2 * names->bucket_count : 16;
    names->buckets = memory_zeroed(names->bucket_count, sizeof *names->buckets);
    for (NameId name = 0; name < names->count; name++) {
        *find_bucket(names, names->texts[name]->bytes, names->texts[name]->length) = name + 1;
    }
}

NameId names_find(const Names *names, const char *bytes, size_t length)
{
    return names->count ? *find_bucket(names, bytes, length) - 1 : NO_NAME;
}

NameId names_add(Names *names, const char *bytes, size_t length)
{
    if (names->count >= names->bucket_count / 2) {
        grow(names);
    }
    NameId *bucket = find_bucket(names, bytes, length);
    if (!*bucket) {
        names->texts = arena_extend(&names->arena, names->texts, names->count, sizeof *names->texts);
        names->texts[names->count++] = text_new(&names->arena, bytes, length);
        *bucket = names->count;
    }
    return *bucket - 1;
}

void names_release(Names *names)
{
    arena_release(&names->arena);
    memory_free(names->buckets);
    *names = (Names){0};
}
