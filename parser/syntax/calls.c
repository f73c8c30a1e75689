// Reads chains of calls, and decides what kind of thing each argument is.
#include "parser/syntax/reader.h"

#include "parser/steps/step.h"

static bool read_arguments(Reader *reader, Call *call)
{
    Lexer *lexer = &reader->lexer;
    if (lexer_at_sign(lexer, '{')) {
        error_at(reader->error, ERROR_SYNTAX, lexer->current.span, "%s() cannot take a lambda", call->step->name);
        return error_hint(reader->error, "say it with steps, as in filter(values('age').is(gt(30)))");
    }
    if (!reader_open(reader, '(')) {
        return false;
    }
    if (!lexer_at_sign(lexer, ')')) {
        do {
            call->arguments = arena_extend(reader->arena, call->arguments, call->count, sizeof(Argument));
            if (!read_argument(reader, &call->arguments[call->count++])) {
                return false;
            }
        } while (lexer_accept(lexer, ','));
    }
    return reader_close(reader, ')');
}

static const Step *read_step_name(Reader *reader)
{
    const Lexeme *name = &reader->lexer.current;
    if (name->kind != LEXEME_WORD) {
        reader_expected(reader, "a step");
        return NULL;
    }
    const Word *word = vocabulary_find(name->bytes, name->span.length);
    if (!word->step) {
        Suggestion suggestion = reader_suggestion(reader);
        vocabulary_offer_steps(&suggestion);
        reader_unknown(reader, "a Gremlin step", &suggestion, "()");
        if (word->predicate) {
            error_hint(reader->error, "a predicate is the argument of a step, as in is(%s(...))", word->name);
        }
        return NULL;
    }
    if (!word->step->build) {
        error_at(reader->error, ERROR_UNSUPPORTED, name->span, "%s() is not supported yet", word->name);
        return NULL;
    }
    lexer_advance(&reader->lexer);
    return word->step;
}

bool read_calls(Reader *reader, Call **calls)
{
    do {
        const Step *step = read_step_name(reader);
        if (!step) {
            return false;
        }
        Call *call = arena_allocate(reader->arena, sizeof *call);
        *call = (Call){.step = step, .span = reader->lexer.previous};
        *calls = call;
        calls = &call->next;
        if (!read_arguments(reader, call)) {
            return false;
        }
    } while (lexer_accept(&reader->lexer, '.'));
    return true;
}

static bool take_member(Reader *reader, const Member *member, Argument *argument)
{
    if (member->family == FAMILY_CARDINALITY && lexer_peek(&reader->lexer) == '(') {
        return error_at(reader->error, ERROR_UNSUPPORTED, reader->lexer.current.span, "%s() is not supported yet",
                        member->name);
    }
    lexer_advance(&reader->lexer);
    if (member->family == FAMILY_TOKEN) {
        argument->value = value_of(VALUE_TOKEN, member->number);
    } else if (member->family == FAMILY_OPTION_KEY) {
        argument->value = value_string(text_from(reader->arena, member->text));
    } else if (member->family == FAMILY_OPTION) {
        argument->value = value_int((int32_t)member->number);
    } else {
        argument->kind = ARGUMENT_MEMBER;
        argument->member = member;
    }
    return true;
}

static bool refuse_qualifier(Reader *reader)
{
    const Lexeme *word = &reader->lexer.current;
    if (lexeme_is(word, "g")) {
        error_at(reader->error, ERROR_UNSUPPORTED, word->span, "an argument that starts with g is not supported yet");
        return error_hint(reader->error, "a traversal inside a step starts with __ or with its first step");
    }
    Suggestion suggestion = reader_suggestion(reader);
    vocabulary_offer_qualifiers(&suggestion);
    suggestion_offer(&suggestion, "TextP");
    suggestion_offer(&suggestion, "P");
    suggestion_offer(&suggestion, "__");
    return reader_unknown(reader, "a name that Gremlin knows", &suggestion, "");
}

static bool read_qualified(Reader *reader, Argument *argument)
{
    Lexer *lexer = &reader->lexer;
    const Lexeme *word = &lexer->current;
    bool anonymous = lexeme_is(word, "__");
    const char *qualifier = anonymous ? NULL : vocabulary_qualifier(word->bytes, word->span.length);
    if (!anonymous && !qualifier) {
        return refuse_qualifier(reader);
    }
    lexer_advance(lexer);
    lexer_advance(lexer);
    if (anonymous) {
        argument->kind = ARGUMENT_TRAVERSAL;
        return read_calls(reader, &argument->calls);
    }
    if (word->kind != LEXEME_WORD) {
        return reader_expected(reader, "a name");
    }
    const Member *member = vocabulary_member(qualifier, word->bytes, word->span.length);
    if (member) {
        return take_member(reader, member, argument);
    }
    Suggestion suggestion = reader_suggestion(reader);
    vocabulary_offer_members(&suggestion, qualifier);
    error_at(reader->error, ERROR_SYNTAX, word->span, "%s has no member %.*s", qualifier,
             quoted_length(word->span.length), word->bytes);
    return suggestion.best ? error_hint(reader->error, "did you mean %s.%s?", qualifier, suggestion.best) : false;
}

static bool read_called(Reader *reader, Argument *argument)
{
    const Lexeme *name = &reader->lexer.current;
    const Word *word = vocabulary_find(name->bytes, name->span.length);
    if (word->step) {
        argument->kind = ARGUMENT_TRAVERSAL;
        return read_calls(reader, &argument->calls);
    }
    if (is_constructor(name)) {
        return read_constructor(reader, &argument->value);
    }
    if (word->member && word->member->family == FAMILY_CARDINALITY) {
        return take_member(reader, word->member, argument);
    }
    Suggestion suggestion = reader_suggestion(reader);
    vocabulary_offer_predicates(&suggestion);
    vocabulary_offer_steps(&suggestion);
    suggestion_offer(&suggestion, "datetime");
    suggestion_offer(&suggestion, "UUID");
    return reader_unknown(reader, "a Gremlin step or predicate", &suggestion, "()");
}

static bool read_bare(Reader *reader, Argument *argument)
{
    const Lexeme *name = &reader->lexer.current;
    argument->value = keyword_value(name);
    if (argument->value.type != VALUE_ABSENT) {
        lexer_advance(&reader->lexer);
        return true;
    }
    const Word *word = vocabulary_find(name->bytes, name->span.length);
    const Member *member = word->member ? word->member : vocabulary_member("GType", name->bytes, name->span.length);
    if (member) {
        return take_member(reader, member, argument);
    }
    Suggestion suggestion = reader_suggestion(reader);
    vocabulary_offer_members(&suggestion, NULL);
    suggestion_offer(&suggestion, "true");
    suggestion_offer(&suggestion, "false");
    suggestion_offer(&suggestion, "null");
    reader_unknown(reader, "a name that Gremlin knows", &suggestion, "");
    if (word->step) {
        return error_hint(reader->error, "did you mean %s()?", word->name);
    }
    return suggestion.best ? false : error_hint(reader->error, "a string stands between quotes");
}

static bool read_any(Reader *reader, Argument *argument)
{
    if (reader->lexer.current.kind != LEXEME_WORD) {
        return read_literal(reader, &argument->value);
    }
    if (starts_predicate(reader)) {
        Measured measured = {0};
        bool read = read_predicate(reader, &measured);
        argument->kind = ARGUMENT_PREDICATE;
        argument->predicate = measured.predicate;
        return read;
    }
    switch (lexer_peek(&reader->lexer)) {
    case '.':
        return read_qualified(reader, argument);
    case '(':
    case '{':
        return read_called(reader, argument);
    default:
        return read_bare(reader, argument);
    }
}

bool read_argument(Reader *reader, Argument *argument)
{
    *argument = (Argument){.kind = ARGUMENT_VALUE, .span = reader->lexer.current.span};
    if (!read_any(reader, argument)) {
        return false;
    }
    argument->span = reader_span_from(reader, argument->span);
    return true;
}
