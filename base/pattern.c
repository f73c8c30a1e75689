// Compiles and matches regular expressions with PCRE2.
//
// A pattern must vanish with its arena, which machine code cannot. So the shared pattern is interpreted, and a thread
// that uses one often compiles a copy to machine code, which it keeps in a small cache of its own.
#include "base/pattern.h"

#include "base/display.h"

#include <pthread.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
    BACKTRACK_LIMIT = 1000000,
    HEAP_LIMIT_KIBIBYTES = 16 * 1024,
    CACHED_PATTERNS = 8,
    USES_BEFORE_MACHINE_CODE = 200, // about what compiling costs, in interpreted matches
    AUTOMATON_WORKSPACE = 4096,
};

struct Pattern {
    uint64_t serial; // an address could be that of an earlier pattern, since freed
    const Text *source;
    const pcre2_code *code;
};

typedef struct CachedPattern {
    uint64_t serial, uses;
    pcre2_code *machine_code;
} CachedPattern;

// One for each thread, freed when the thread ends.
typedef struct Matcher {
    pcre2_general_context *memory;
    pcre2_match_context *limits;
    pcre2_match_data *match;
    CachedPattern cache[CACHED_PATTERNS];
} Matcher;

static pthread_key_t matcher_key;

static void *take_from_arena(size_t size, void *arena)
{
    return arena_allocate(arena, size);
}

static void *take_from_heap(size_t size, void *unused)
{
    (void)unused;
    return memory_allocate(size);
}

static void give_back(void *memory, void *arena)
{
    if (!arena) {
        memory_free(memory);
    }
}

static pcre2_code *compile(const Text *source, pcre2_general_context *memory, int *failure)
{
    pcre2_compile_context *context = pcre2_compile_context_create(memory);
    pcre2_set_newline(context, PCRE2_NEWLINE_ANY);
    PCRE2_SIZE offset = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)source->bytes, source->length, PCRE2_UTF | PCRE2_NEVER_BACKSLASH_C,
                                     failure, &offset, context);
    pcre2_compile_context_free(context);
    return code;
}

static void report_malformed(const Text *expression, int failure, Error *error)
{
    PCRE2_UCHAR reason[160];
    pcre2_get_error_message(failure, reason, sizeof reason);
    Buffer quoted = {0};
    value_quote(NULL, value_string(expression), &quoted);
    error_set(error, ERROR_SYNTAX, "the regular expression %s is malformed: %s", buffer_string(&quoted), reason);
    buffer_release(&quoted);
}

const Pattern *pattern_compile(Arena *arena, const Text *expression, Error *error)
{
    static _Atomic uint64_t next_serial = 1;
    Buffer translated = {0};
    pattern_translate(expression, &translated);
    const Text *source = text_new(arena, translated.bytes, translated.length);
    buffer_release(&translated);

    int failure = 0;
    const pcre2_code *code = compile(source, pcre2_general_context_create(take_from_arena, give_back, arena), &failure);
    if (!code) {
        report_malformed(expression, failure, error);
        return NULL;
    }
    Pattern pattern = {.serial = atomic_fetch_add(&next_serial, 1), .source = source, .code = code};
    return arena_copy(arena, &pattern, sizeof pattern);
}

static void matcher_free(void *memory)
{
    Matcher *matcher = memory;
    for (size_t at = 0; at < CACHED_PATTERNS; at++) {
        pcre2_code_free(matcher->cache[at].machine_code);
    }
    pcre2_match_data_free(matcher->match);
    pcre2_match_context_free(matcher->limits);
    pcre2_general_context_free(matcher->memory);
    memory_free(matcher);
}

static void create_matcher_key(void)
{
    pthread_key_create(&matcher_key, matcher_free);
}

static Matcher *own_matcher(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_matcher_key);
    Matcher *matcher = pthread_getspecific(matcher_key);
    if (!matcher) {
        matcher = memory_zeroed(1, sizeof *matcher);
        matcher->memory = pcre2_general_context_create(take_from_heap, give_back, NULL);
        matcher->match = pcre2_match_data_create(1, matcher->memory);
        matcher->limits = pcre2_match_context_create(matcher->memory);
        pcre2_set_match_limit(matcher->limits, BACKTRACK_LIMIT);
        pcre2_set_heap_limit(matcher->limits, HEAP_LIMIT_KIBIBYTES);
        pthread_setspecific(matcher_key, matcher);
    }
    return matcher;
}

static const pcre2_code *fastest_code(Matcher *matcher, const Pattern *pattern)
{
    CachedPattern *cached = &matcher->cache[pattern->serial % CACHED_PATTERNS];
    if (cached->serial != pattern->serial) {
        pcre2_code_free(cached->machine_code);
        *cached = (CachedPattern){.serial = pattern->serial};
    }
    if (++cached->uses == USES_BEFORE_MACHINE_CODE) {
        int failure = 0;
        cached->machine_code = compile(pattern->source, matcher->memory, &failure);
        // Where the system forbids machine code, this fails and the copy is interpreted.
        (void)pcre2_jit_compile(cached->machine_code, PCRE2_JIT_COMPLETE);
    }
    return cached->machine_code ? cached->machine_code : pattern->code;
}

// Follows all alternatives at once, so it cannot take exponential time. It refuses back references.
static int find_without_backtracking(const Matcher *matcher, const Pattern *pattern, const Text *subject)
{
    int workspace[AUTOMATON_WORKSPACE];
    return pcre2_dfa_match(pattern->code, (PCRE2_SPTR)subject->bytes, subject->length, 0, PCRE2_DFA_SHORTEST,
                           matcher->match, matcher->limits, workspace, COUNT_OF(workspace));
}

PatternResult pattern_find(const Pattern *pattern, const Text *subject)
{
    Matcher *matcher = own_matcher();
    PCRE2_SPTR bytes = (PCRE2_SPTR)subject->bytes;
    int found =
        pcre2_match(fastest_code(matcher, pattern), bytes, subject->length, 0, 0, matcher->match, matcher->limits);
    if (found == PCRE2_ERROR_JIT_STACKLIMIT) {
        found = pcre2_match(pattern->code, bytes, subject->length, 0, 0, matcher->match, matcher->limits);
    }
    if (found == PCRE2_ERROR_MATCHLIMIT || found == PCRE2_ERROR_HEAPLIMIT || found == PCRE2_ERROR_DEPTHLIMIT) {
        found = find_without_backtracking(matcher, pattern, subject);
    }
    if (found >= 0) {
        return PATTERN_FOUND;
    }
    bool not_text = found <= PCRE2_ERROR_UTF8_ERR1 && found >= PCRE2_ERROR_UTF8_ERR21;
    return found == PCRE2_ERROR_NOMATCH || not_text ? PATTERN_MISSING : PATTERN_UNDECIDED;
}
