// The tables of predicates and enumerations, and one hash index over them and the steps.
#include "parser/syntax/vocabulary.h"

#include "parser/steps/step.h"

#include <pthread.h>
#include <strings.h>

enum {
    NUMBER_TYPES = 1U << VALUE_BYTE | 1U << VALUE_SHORT | 1U << VALUE_INT | 1U << VALUE_LONG | 1U << VALUE_FLOAT |
                   1U << VALUE_DOUBLE | 1U << VALUE_BIG_INTEGER | 1U << VALUE_BIG_DECIMAL,
    INDEX_SLOTS = 1024, // about four for each name
};

static const PredicateForm predicates[] = {
    {"eq", OPERANDS_VALUE, PREDICATE_EQ},
    {"neq", OPERANDS_VALUE, PREDICATE_NEQ},
    {"lt", OPERANDS_VALUE, PREDICATE_LT},
    {"lte", OPERANDS_VALUE, PREDICATE_LTE},
    {"gt", OPERANDS_VALUE, PREDICATE_GT},
    {"gte", OPERANDS_VALUE, PREDICATE_GTE},
    {"between", OPERANDS_BOUNDS, PREDICATE_AND, PREDICATE_GTE, PREDICATE_LT},
    {"inside", OPERANDS_BOUNDS, PREDICATE_AND, PREDICATE_GT, PREDICATE_LT},
    {"outside", OPERANDS_BOUNDS, PREDICATE_OR, PREDICATE_LT, PREDICATE_GT},
    {"within", OPERANDS_LIST, PREDICATE_WITHIN},
    {"without", OPERANDS_LIST, PREDICATE_WITHOUT},
    {"containing", OPERANDS_STRING, PREDICATE_CONTAINING},
    {"notContaining", OPERANDS_STRING, PREDICATE_NOT_CONTAINING},
    {"startingWith", OPERANDS_STRING, PREDICATE_STARTING_WITH},
    {"notStartingWith", OPERANDS_STRING, PREDICATE_NOT_STARTING_WITH},
    {"endingWith", OPERANDS_STRING, PREDICATE_ENDING_WITH},
    {"notEndingWith", OPERANDS_STRING, PREDICATE_NOT_ENDING_WITH},
    {"regex", OPERANDS_STRING, PREDICATE_REGEX},
    {"notRegex", OPERANDS_STRING, PREDICATE_NOT_REGEX},
    {"typeOf", OPERANDS_TYPE, PREDICATE_TYPE_OF},
    {"not", OPERANDS_PREDICATE, PREDICATE_NOT},
};

// A bare name that several members share means the first of them.
static const Member members[] = {
    {"T", "id", FAMILY_TOKEN, TOKEN_ID},
    {"T", "label", FAMILY_TOKEN, TOKEN_LABEL},
    {"T", "key", FAMILY_TOKEN, TOKEN_KEY},
    {"T", "value", FAMILY_TOKEN, TOKEN_VALUE},
    {"Direction", "OUT", FAMILY_TOKEN, TOKEN_OUT},
    {"Direction", "IN", FAMILY_TOKEN, TOKEN_IN},
    {"Direction", "BOTH", FAMILY_TOKEN, TOKEN_BOTH},
    {"Direction", "from", FAMILY_TOKEN, TOKEN_OUT},
    {"Direction", "to", FAMILY_TOKEN, TOKEN_IN},
    {"Merge", "onCreate", FAMILY_TOKEN, TOKEN_ON_CREATE},
    {"Merge", "onMatch", FAMILY_TOKEN, TOKEN_ON_MATCH},
    {"Merge", "outV", FAMILY_TOKEN, TOKEN_OUT_V},
    {"Merge", "inV", FAMILY_TOKEN, TOKEN_IN_V},
    {"Scope", "global", FAMILY_SCOPE, 0},
    {"Scope", "local", FAMILY_SCOPE, 1},
    {"Order", "asc", FAMILY_ORDER, ORDER_ASCENDING},
    {"Order", "desc", FAMILY_ORDER, ORDER_DESCENDING},
    {"Order", "shuffle", FAMILY_ORDER, ORDER_SHUFFLE},
    {"Order", "incr", FAMILY_ORDER, ORDER_ASCENDING},
    {"Order", "decr", FAMILY_ORDER, ORDER_DESCENDING},
    {"Column", "keys", FAMILY_COLUMN, BY_KEYS},
    {"Column", "values", FAMILY_COLUMN, BY_VALUES},
    {"Pop", "first", FAMILY_POP, POP_FIRST},
    {"Pop", "last", FAMILY_POP, POP_LAST},
    {"Pop", "all", FAMILY_POP, POP_ALL},
    {"Pop", "mixed", FAMILY_POP, POP_MIXED},
    {"Pick", "any", FAMILY_PICK, PICK_ANY},
    {"Pick", "none", FAMILY_PICK, PICK_NONE},
    {"Pick", "unproductive", FAMILY_PICK, PICK_UNPRODUCTIVE},
    {"Operator", "addAll", FAMILY_OPERATOR},
    {"Operator", "and", FAMILY_OPERATOR},
    {"Operator", "assign", FAMILY_OPERATOR},
    {"Operator", "div", FAMILY_OPERATOR},
    {"Operator", "max", FAMILY_OPERATOR},
    {"Operator", "min", FAMILY_OPERATOR},
    {"Operator", "minus", FAMILY_OPERATOR},
    {"Operator", "mult", FAMILY_OPERATOR},
    {"Operator", "or", FAMILY_OPERATOR},
    {"Operator", "sum", FAMILY_OPERATOR},
    {"Operator", "sumLong", FAMILY_OPERATOR},
    {"Barrier", "normSack", FAMILY_BARRIER},
    {"Cardinality", "single", FAMILY_CARDINALITY},
    {"Cardinality", "list", FAMILY_CARDINALITY},
    {"Cardinality", "set", FAMILY_CARDINALITY},
    {"DT", "second", FAMILY_TIME_UNIT},
    {"DT", "minute", FAMILY_TIME_UNIT},
    {"DT", "hour", FAMILY_TIME_UNIT},
    {"DT", "day", FAMILY_TIME_UNIT},
    {"WithOptions", "tokens", FAMILY_OPTION_KEY, 0, VALUE_MAP_TOKENS_KEY},
    {"WithOptions", "indexer", FAMILY_OPTION_KEY, 0, "~tinkerpop.index.indexer"},
    {"WithOptions", "none", FAMILY_OPTION, 0},
    {"WithOptions", "ids", FAMILY_OPTION, WITH_IDS},
    {"WithOptions", "labels", FAMILY_OPTION, WITH_LABELS},
    {"WithOptions", "keys", FAMILY_OPTION, WITH_KEYS},
    {"WithOptions", "values", FAMILY_OPTION, WITH_VALUES},
    {"WithOptions", "all", FAMILY_OPTION, WITH_ALL},
    {"WithOptions", "list", FAMILY_OPTION, 0},
    {"WithOptions", "map", FAMILY_OPTION, 1},
    {"GType", "BIGDECIMAL", FAMILY_TYPE, 1U << VALUE_BIG_DECIMAL, "BigDecimal"},
    {"GType", "BIGINT", FAMILY_TYPE, 1U << VALUE_BIG_INTEGER, "BigInteger"},
    {"GType", "BINARY", FAMILY_TYPE, 0, "ByteBuffer"},
    {"GType", "BOOLEAN", FAMILY_TYPE, 1U << VALUE_BOOLEAN, "Boolean"},
    {"GType", "BYTE", FAMILY_TYPE, 1U << VALUE_BYTE, "Byte"},
    {"GType", "CHAR", FAMILY_TYPE, 0, "Character"},
    {"GType", "DATETIME", FAMILY_TYPE, 1U << VALUE_DATE, "OffsetDateTime"},
    {"GType", "DOUBLE", FAMILY_TYPE, 1U << VALUE_DOUBLE, "Double"},
    {"GType", "DURATION", FAMILY_TYPE, 0, "Duration"},
    {"GType", "EDGE", FAMILY_TYPE, 1U << VALUE_EDGE, "Edge"},
    {"GType", "FLOAT", FAMILY_TYPE, 1U << VALUE_FLOAT, "Float"},
    {"GType", "GRAPH", FAMILY_TYPE, 0, "Graph"},
    {"GType", "INT", FAMILY_TYPE, 1U << VALUE_INT, "Integer"},
    {"GType", "LIST", FAMILY_TYPE, 1U << VALUE_LIST, "List"},
    {"GType", "LONG", FAMILY_TYPE, 1U << VALUE_LONG, "Long"},
    {"GType", "MAP", FAMILY_TYPE, 1U << VALUE_MAP, "Map"},
    {"GType", "NULL", FAMILY_TYPE, 1U << VALUE_NULL},
    {"GType", "NUMBER", FAMILY_TYPE, NUMBER_TYPES, "Number"},
    {"GType", "PATH", FAMILY_TYPE, 1U << VALUE_PATH, "Path"},
    {"GType", "PROPERTY", FAMILY_TYPE, 1U << VALUE_PROPERTY | 1U << VALUE_VERTEX_PROPERTY, "Property"},
    {"GType", "SET", FAMILY_TYPE, 1U << VALUE_SET, "Set"},
    {"GType", "SHORT", FAMILY_TYPE, 1U << VALUE_SHORT, "Short"},
    {"GType", "STRING", FAMILY_TYPE, 1U << VALUE_STRING, "String"},
    {"GType", "TREE", FAMILY_TYPE, 0, "Tree"},
    {"GType", "UUID", FAMILY_TYPE, 1U << VALUE_UUID, "UUID"},
    {"GType", "VERTEX", FAMILY_TYPE, 1U << VALUE_VERTEX, "Vertex"},
    {"GType", "VPROPERTY", FAMILY_TYPE, 1U << VALUE_VERTEX_PROPERTY, "VertexProperty"},
};

static Word words[INDEX_SLOTS];
static pthread_once_t words_indexed = PTHREAD_ONCE_INIT;

static bool is_spelled(const char *name, const char *bytes, size_t length)
{
    return strlen(name) == length && memcmp(name, bytes, length) == 0;
}

static bool may_be_bare(const Member *member)
{
    return member->family != FAMILY_OPTION && member->family != FAMILY_OPTION_KEY;
}

// The slot that holds the name, or the free one where it belongs.
static Word *find_slot(const char *bytes, size_t length)
{
    const unsigned char *name = (const unsigned char *)bytes;
    size_t slot = length ? length * 131 + name[0] * 61U + name[length / 2] * 17U + name[length - 1] * 5U : 0;
    for (;; slot++) {
        Word *word = &words[slot % INDEX_SLOTS];
        if (!word->name || (word->length == length && memcmp(word->name, bytes, length) == 0)) {
            return word;
        }
    }
}

static Word *enter(const char *name)
{
    Word *word = find_slot(name, strlen(name));
    word->name = name;
    word->length = strlen(name);
    return word;
}

static void index_words(void)
{
    for (size_t at = 0; at < step_table_size; at++) {
        enter(step_table[at].name)->step = &step_table[at];
    }
    for (size_t at = 0; at < COUNT_OF(predicates); at++) {
        enter(predicates[at].name)->predicate = &predicates[at];
    }
    for (size_t at = COUNT_OF(members); at-- > 0;) {
        if (may_be_bare(&members[at])) {
            enter(members[at].name)->member = &members[at];
        }
    }
}

const Word *vocabulary_find(const char *bytes, size_t length)
{
    pthread_once(&words_indexed, index_words);
    return find_slot(bytes, length);
}

const char *vocabulary_qualifier(const char *bytes, size_t length)
{
    for (size_t at = 0; at < COUNT_OF(members); at++) {
        if (length && *members[at].qualifier == *bytes && is_spelled(members[at].qualifier, bytes, length)) {
            return members[at].qualifier;
        }
    }
    return NULL;
}

const Member *vocabulary_member(const char *qualifier, const char *bytes, size_t length)
{
    const Member *bare = vocabulary_find(bytes, length)->member;
    if (bare && strcmp(bare->qualifier, qualifier) == 0) {
        return bare;
    }
    for (const Member *member = members; member < members + COUNT_OF(members); member++) {
        if (strlen(member->name) != length || strcmp(member->qualifier, qualifier) != 0) {
            continue;
        }
        // The grammar has each type in two spellings, such as BIGINT and bigInt.
        if ((member->family == FAMILY_TYPE ? strncasecmp : strncmp)(member->name, bytes, length) == 0) {
            return member;
        }
    }
    return NULL;
}

const Member *vocabulary_type(const Text *name)
{
    for (size_t at = 0; at < COUNT_OF(members); at++) {
        if (members[at].family == FAMILY_TYPE && members[at].text && text_is(name, members[at].text)) {
            return &members[at];
        }
    }
    return NULL;
}

size_t vocabulary_member_number(const Member *member)
{
    return (size_t)(member - members);
}

void vocabulary_offer_steps(Suggestion *suggestion)
{
    for (size_t at = 0; at < step_table_size; at++) {
        suggestion_offer(suggestion, step_table[at].name);
    }
}

void vocabulary_offer_predicates(Suggestion *suggestion)
{
    for (size_t at = 0; at < COUNT_OF(predicates); at++) {
        suggestion_offer(suggestion, predicates[at].name);
    }
}

void vocabulary_offer_qualifiers(Suggestion *suggestion)
{
    for (size_t at = 0; at < COUNT_OF(members); at++) {
        suggestion_offer(suggestion, members[at].qualifier);
    }
}

void vocabulary_offer_members(Suggestion *suggestion, const char *qualifier)
{
    for (size_t at = 0; at < COUNT_OF(members); at++) {
        if (qualifier ? strcmp(members[at].qualifier, qualifier) == 0 : may_be_bare(&members[at])) {
            suggestion_offer(suggestion, members[at].name);
        }
    }
}

void vocabulary_offer_types(Suggestion *suggestion)
{
    for (size_t at = 0; at < COUNT_OF(members); at++) {
        if (members[at].family == FAMILY_TYPE && members[at].text) {
            suggestion_offer(suggestion, members[at].text);
        }
    }
}
