// The shape of a statement.
//
// Two trees must not write the same bytes. So every part starts with a mark that tells what it is, and then either has
// a fixed size, gives its size first, or ends with MARK_END.
#include "parser/syntax/shape.h"

#include "parser/steps/step.h"
#include "parser/syntax/vocabulary.h"

enum { FIRST_CAPACITY = 320, LONGEST_NUMBER = 10 };

typedef enum Mark {
    MARK_END,
    MARK_CALL,
    MARK_VALUE,
    MARK_MEMBER,
    MARK_PREDICATE,
    MARK_TRAVERSAL,
    MARK_LIFTED, // a run of lifted arguments, of any length
    MARK_VALUE_PARAMETER,
    MARK_PREDICATE_PARAMETER,
} Mark;

typedef struct Shape {
    Arena *arena;
    const Parameter *parameters;
    char *bytes;
    size_t length, capacity;
} Shape;

static void grow(Shape *shape, size_t size)
{
    shape->capacity = 2 * shape->capacity + size;
    shape->bytes = memcpy(arena_allocate(shape->arena, shape->capacity), shape->bytes, shape->length);
}

static inline char *reserve(Shape *shape, size_t size)
{
    if (shape->capacity - shape->length < size) {
        grow(shape, size);
    }
    return shape->bytes + shape->length;
}

// Seven bits to a byte; the top bit says that more follow.
static inline void put_number(Shape *shape, uint64_t number)
{
    char *start = reserve(shape, LONGEST_NUMBER);
    char *at = start;
    for (; number >= 0x80; number >>= 7) {
        *at++ = (char)(number | 0x80);
    }
    *at++ = (char)number;
    shape->length += (size_t)(at - start);
}

static void put_bytes(Shape *shape, const void *bytes, size_t size)
{
    put_number(shape, size);
    memcpy(reserve(shape, size), bytes, size);
    shape->length += size;
}

static void put_value(Shape *shape, Value value)
{
    put_number(shape, value.type);
    switch (value.type) {
    case VALUE_STRING:
    case VALUE_BIG_INTEGER:
    case VALUE_BIG_DECIMAL:
        put_bytes(shape, value.text->bytes, value.text->length);
        break;
    case VALUE_DATE:
        put_bytes(shape, value.date, sizeof *value.date);
        break;
    case VALUE_UUID:
        put_bytes(shape, value.uuid, sizeof *value.uuid);
        break;
    case VALUE_SET:
    case VALUE_LIST:
    case VALUE_MAP:
        put_number(shape, value.list->count);
        for (size_t at = 0; at < value.list->count; at++) {
            put_value(shape, value.list->items[at]);
        }
        break;
    default:
        put_number(shape, value.bits);
    }
}

static void put_predicate(Shape *shape, const Predicate *predicate, bool with_operands)
{
    put_number(shape, predicate->kind);
    if (predicate->left) {
        put_predicate(shape, predicate->left, with_operands);
        if (predicate->kind != PREDICATE_NOT) {
            put_predicate(shape, predicate->right, with_operands);
        }
    } else if (with_operands) {
        put_value(shape, predicate->operand);
    }
}

static void put_calls(Shape *shape, const Call *calls);

static void put_argument(Shape *shape, const Argument *argument)
{
    switch (argument->kind) {
    case ARGUMENT_VALUE:
        put_number(shape, MARK_VALUE);
        put_value(shape, argument->value);
        break;
    case ARGUMENT_MEMBER:
        put_number(shape, MARK_MEMBER);
        put_number(shape, vocabulary_member_number(argument->member));
        break;
    case ARGUMENT_PREDICATE:
        put_number(shape, MARK_PREDICATE);
        put_predicate(shape, argument->predicate, true);
        break;
    case ARGUMENT_TRAVERSAL:
        put_number(shape, MARK_TRAVERSAL);
        put_calls(shape, argument->calls);
        break;
    }
}

static void put_parameter(Shape *shape, const Parameter *parameter)
{
    put_number(shape, parameter->predicate ? MARK_PREDICATE_PARAMETER : MARK_VALUE_PARAMETER);
    if (parameter->predicate) {
        put_predicate(shape, parameter->predicate, false);
    }
}

static void put_calls(Shape *shape, const Call *calls)
{
    for (const Call *call = calls; call; call = call->next) {
        put_number(shape, MARK_CALL);
        put_number(shape, (size_t)(call->step - step_table));
        for (uint32_t at = 0; at < call->count; at++) {
            if (!call->arguments[at].lifted) {
                put_argument(shape, &call->arguments[at]);
            } else if (at == 0 || !call->arguments[at - 1].lifted) {
                put_number(shape, MARK_LIFTED);
            }
        }
        if (call->parameter != NO_PARAMETER) {
            put_parameter(shape, &shape->parameters[call->parameter]);
        }
    }
    put_number(shape, MARK_END);
}

void shape_write(Arena *arena, Parsed *parsed)
{
    const Syntax *syntax = parsed->syntax;
    Shape shape = {arena, parsed->parameters, arena_allocate(arena, FIRST_CAPACITY), 0, FIRST_CAPACITY};
    put_number(&shape, syntax->kind);
    if (syntax->kind == STATEMENT_CREATE_INDEX) {
        put_number(&shape, syntax->index_is_hash);
        put_value(&shape, value_string(syntax->index_key));
    } else {
        put_calls(&shape, syntax->calls);
    }
    parsed->shape = shape.bytes;
    parsed->shape_length = shape.length;
}
