// Reads P and TextP, with and(), or(), negate() and not().
#include "parser/syntax/reader.h"

static bool is_qualifier(const Lexer *lexer)
{
    return lexer_peek(lexer) == '.' && (lexeme_is(&lexer->current, "P") || lexeme_is(&lexer->current, "TextP"));
}

static bool names_predicate(const Lexer *lexer)
{
    const Lexeme *word = &lexer->current;
    return is_qualifier(lexer) || (word->kind == LEXEME_WORD && lexer_peek(lexer) == '(' &&
                                   vocabulary_find(word->bytes, word->span.length)->predicate);
}

bool starts_predicate(const Reader *reader)
{
    if (!lexeme_is(&reader->lexer.current, "not")) {
        return names_predicate(&reader->lexer);
    }
    // A bare not() is a step or a predicate according to what it holds.
    Lexer ahead = reader->lexer;
    for (int depth = 0; depth < MAXIMUM_NESTING && lexeme_is(&ahead.current, "not") && lexer_peek(&ahead) == '(';
         depth++) {
        lexer_advance(&ahead);
        lexer_advance(&ahead);
    }
    return names_predicate(&ahead);
}

static bool make_leaf(Reader *reader, PredicateKind kind, Value operand, Span span, Measured *measured)
{
    *measured = (Measured){predicate_new(reader->arena, kind, operand, reader->error), 1};
    if (!measured->predicate) {
        reader->error->span = span;
    }
    return measured->predicate != NULL;
}

// `right` is empty for PREDICATE_NOT.
static Measured connect(Arena *arena, PredicateKind kind, Measured left, Measured right)
{
    return (Measured){predicate_connect(arena, kind, left.predicate, right.predicate),
                      1 + (left.height > right.height ? left.height : right.height)};
}

// A long run of one connective becomes a balanced tree, with its operands in their order, so that it stays shallow.
static Measured connect_all(Arena *arena, PredicateKind kind, const Measured *operands, size_t count)
{
    if (count == 1) {
        return operands[0];
    }
    size_t half = (count + 1) / 2;
    Measured left = connect_all(arena, kind, operands, half);
    return connect(arena, kind, left, connect_all(arena, kind, operands + half, count - half));
}

static bool find_type(Reader *reader, const Argument *argument, const Member **type)
{
    if (argument_has_type(argument, VALUE_STRING)) {
        const Text *name = argument->value.text;
        *type = vocabulary_type(name);
        if (*type) {
            return true;
        }
        Suggestion suggestion = {.word = name->bytes, .length = name->length};
        vocabulary_offer_types(&suggestion);
        error_at(reader->error, ERROR_SYNTAX, argument->span, "%.*s is not a registered type",
                 quoted_length(name->length), name->bytes);
        return suggestion.best ? error_hint(reader->error, "did you mean '%s'?", suggestion.best) : false;
    }
    // Without a qualifier, `list` and `set` were taken for cardinalities, and `null` for the value.
    if (argument->kind == ARGUMENT_MEMBER || argument_has_type(argument, VALUE_NULL)) {
        const char *name = argument->kind == ARGUMENT_MEMBER ? argument->member->name : "null";
        *type = vocabulary_member("GType", name, strlen(name));
    }
    return *type || error_at(reader->error, ERROR_SYNTAX, argument->span,
                             "typeOf() takes a type, such as GType.STRING, or the name of one");
}

static bool read_type(Reader *reader, Measured *measured)
{
    Argument argument;
    const Member *type = NULL;
    return read_argument(reader, &argument) && find_type(reader, &argument, &type) && type &&
           make_leaf(reader, PREDICATE_TYPE_OF, value_long(type->number), argument.span, measured);
}

static bool refuse_operands(Reader *reader, const PredicateForm *form, Span name)
{
    static const char *const wanted[] = {
        [OPERANDS_VALUE] = "one value", [OPERANDS_STRING] = "one string", [OPERANDS_BOUNDS] = "two values"};
    return error_at(reader->error, ERROR_SYNTAX, name, "%s() takes %s", form->name, wanted[form->operands]);
}

static bool apply_form(Reader *reader, const PredicateForm *form, const List *operands, Span name, Measured *measured)
{
    const Value *items = operands->items;
    if (form->operands == OPERANDS_LIST) {
        bool wrapped = operands->count == 1 && (items[0].type == VALUE_LIST || items[0].type == VALUE_SET);
        Value list = value_collection(VALUE_LIST, wrapped ? items[0].list : operands);
        return make_leaf(reader, form->kind, list, name, measured);
    }
    if (operands->count != (form->operands == OPERANDS_BOUNDS ? 2 : 1) ||
        (form->operands == OPERANDS_STRING && items[0].type != VALUE_STRING)) {
        return refuse_operands(reader, form, name);
    }
    if (form->operands != OPERANDS_BOUNDS) {
        return make_leaf(reader, form->kind, items[0], name, measured);
    }
    Measured lower;
    Measured upper;
    if (!make_leaf(reader, form->lower, items[0], name, &lower) ||
        !make_leaf(reader, form->upper, items[1], name, &upper)) {
        return false;
    }
    *measured = connect(reader->arena, form->kind, lower, upper);
    return true;
}

static bool read_operands(Reader *reader, const PredicateForm *form, Span name, Measured *measured)
{
    if (form->operands == OPERANDS_TYPE) {
        return read_type(reader, measured);
    }
    if (form->operands == OPERANDS_PREDICATE) {
        if (!read_predicate(reader, measured)) {
            return false;
        }
        *measured = connect(reader->arena, PREDICATE_NOT, *measured, (Measured){0});
        return true;
    }
    List *operands = NULL;
    return read_values(reader, ')', &operands) &&
           (lexer_at_sign(&reader->lexer, ')') || reader_expected(reader, "')'")) &&
           apply_form(reader, form, operands, name, measured);
}

static bool read_simple(Reader *reader, Measured *measured)
{
    Lexer *lexer = &reader->lexer;
    if (is_qualifier(lexer)) {
        lexer_advance(lexer);
        lexer_advance(lexer);
    }
    if (lexer->current.kind != LEXEME_WORD) {
        return reader_expected(reader, "a predicate");
    }
    Span name = lexer->current.span;
    const PredicateForm *form = vocabulary_find(lexer->current.bytes, name.length)->predicate;
    if (!form) {
        Suggestion suggestion = reader_suggestion(reader);
        vocabulary_offer_predicates(&suggestion);
        return reader_unknown(reader, "a predicate", &suggestion, "()");
    }
    lexer_advance(lexer);
    return reader_open(reader, '(') && read_operands(reader, form, name, measured) && reader_close(reader, ')');
}

// Reads and(...) or or(...), and as many more of the same as follow. `more` tells whether it has read a further dot.
static bool read_run(Reader *reader, const char *name, PredicateKind kind, Measured *measured, bool *more)
{
    Lexer *lexer = &reader->lexer;
    Measured *operands = arena_extend(reader->arena, NULL, 0, sizeof *operands);
    size_t count = 1;
    operands[0] = *measured;
    while (*more && lexeme_is(&lexer->current, name)) {
        lexer_advance(lexer);
        operands = arena_extend(reader->arena, operands, count, sizeof *operands);
        if (!reader_open(reader, '(') || !read_predicate(reader, &operands[count++]) || !reader_close(reader, ')')) {
            return false;
        }
        *more = lexer_accept(lexer, '.');
    }
    *measured = connect_all(reader->arena, kind, operands, count);
    return true;
}

static bool read_method(Reader *reader, Measured *measured, bool *more)
{
    Lexer *lexer = &reader->lexer;
    if (lexeme_is(&lexer->current, "and")) {
        return read_run(reader, "and", PREDICATE_AND, measured, more);
    }
    if (lexeme_is(&lexer->current, "or")) {
        return read_run(reader, "or", PREDICATE_OR, measured, more);
    }
    if (!lexeme_is(&lexer->current, "negate")) {
        return reader_expected(reader, "and(), or() or negate() after a predicate");
    }
    lexer_advance(lexer);
    if (!reader_open(reader, '(') || !reader_close(reader, ')')) {
        return false;
    }
    *measured = connect(reader->arena, PREDICATE_NOT, *measured, (Measured){0});
    *more = lexer_accept(lexer, '.');
    return true;
}

bool read_predicate(Reader *reader, Measured *measured)
{
    Span start = reader->lexer.current.span;
    if (!read_simple(reader, measured)) {
        return false;
    }
    bool more = lexer_accept(&reader->lexer, '.');
    while (more) {
        if (!read_method(reader, measured, &more)) {
            return false;
        }
    }
    return measured->height <= MAXIMUM_NESTING || reader_too_deep(reader, reader_span_from(reader, start));
}
