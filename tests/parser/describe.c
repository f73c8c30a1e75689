// The one-line form of plans and values.
#include "tests/parser/describe.h"

#include "base/display.h"
#include "base/token.h"

static const char *const kind_names[] = {
    [NODE_VERTICES] = "VERTICES",
    [NODE_EDGES] = "EDGES",
    [NODE_INJECT] = "INJECT",
    [NODE_ADJACENT] = "ADJACENT",
    [NODE_INCIDENT] = "INCIDENT",
    [NODE_EDGE_END] = "EDGE_END",
    [NODE_OTHER_VERTEX] = "OTHER_VERTEX",
    [NODE_HAS] = "HAS",
    [NODE_IS] = "IS",
    [NODE_ALL] = "ALL",
    [NODE_ANY] = "ANY",
    [NODE_NONE] = "NONE",
    [NODE_WHERE] = "WHERE",
    [NODE_FILTER] = "FILTER",
    [NODE_WHERE_TRAVERSAL] = "WHERE_TRAVERSAL",
    [NODE_AND] = "AND",
    [NODE_OR] = "OR",
    [NODE_NOT] = "NOT",
    [NODE_SIMPLE_PATH] = "SIMPLE_PATH",
    [NODE_CYCLIC_PATH] = "CYCLIC_PATH",
    [NODE_DISCARD] = "DISCARD",
    [NODE_FAIL] = "FAIL",
    [NODE_AS] = "AS",
    [NODE_TOKEN] = "TOKEN",
    [NODE_ELEMENT] = "ELEMENT",
    [NODE_VALUES] = "VALUES",
    [NODE_PROPERTIES] = "PROPERTIES",
    [NODE_VALUE_MAP] = "VALUE_MAP",
    [NODE_PROPERTY_MAP] = "PROPERTY_MAP",
    [NODE_ELEMENT_MAP] = "ELEMENT_MAP",
    [NODE_SELECT] = "SELECT",
    [NODE_SELECT_BY] = "SELECT_BY",
    [NODE_SELECT_KEYS] = "SELECT_KEYS",
    [NODE_SELECT_VALUES] = "SELECT_VALUES",
    [NODE_PROJECT] = "PROJECT",
    [NODE_PATH] = "PATH",
    [NODE_CONSTANT] = "CONSTANT",
    [NODE_IDENTITY] = "IDENTITY",
    [NODE_UNFOLD] = "UNFOLD",
    [NODE_MATH] = "MATH",
    [NODE_LOOPS] = "LOOPS",
    [NODE_COUNT] = "COUNT",
    [NODE_SUM] = "SUM",
    [NODE_MIN] = "MIN",
    [NODE_MAX] = "MAX",
    [NODE_MEAN] = "MEAN",
    [NODE_FOLD] = "FOLD",
    [NODE_DEDUP] = "DEDUP",
    [NODE_ORDER] = "ORDER",
    [NODE_RANGE] = "RANGE",
    [NODE_TAIL] = "TAIL",
    [NODE_GROUP] = "GROUP",
    [NODE_GROUP_COUNT] = "GROUP_COUNT",
    [NODE_AGGREGATE] = "AGGREGATE",
    [NODE_CAP] = "CAP",
    [NODE_BARRIER] = "BARRIER",
    [NODE_UNION] = "UNION",
    [NODE_COALESCE] = "COALESCE",
    [NODE_OPTIONAL] = "OPTIONAL",
    [NODE_IF] = "IF",
    [NODE_CHOOSE] = "CHOOSE",
    [NODE_BRANCH] = "BRANCH",
    [NODE_LOCAL] = "LOCAL",
    [NODE_MAP] = "MAP",
    [NODE_FLAT_MAP] = "FLAT_MAP",
    [NODE_SIDE_EFFECT] = "SIDE_EFFECT",
    [NODE_REPEAT] = "REPEAT",
};

typedef struct Writer {
    const Parsed *parsed;
    Buffer *out;
} Writer;

static void describe_collection(Value value, Buffer *out)
{
    buffer_append_char(out, value.type == VALUE_SET ? '{' : '[');
    for (size_t at = 0; at < value.list->count; at++) {
        const char *separator = value.type == VALUE_MAP && at % 2 ? ":" : ", ";
        buffer_append_string(out, at ? separator : "");
        describe_value(value.list->items[at], out);
    }
    buffer_append_string(out, value.type == VALUE_MAP && !value.list->count ? ":" : "");
    buffer_append_char(out, value.type == VALUE_SET ? '}' : ']');
}

void describe_value(Value value, Buffer *out)
{
    static const char *const suffixes[VALUE_INTERNAL] = {
        [VALUE_BYTE] = "b",  [VALUE_SHORT] = "s",       [VALUE_LONG] = "l",
        [VALUE_FLOAT] = "f", [VALUE_BIG_INTEGER] = "n", [VALUE_BIG_DECIMAL] = "m",
    };
    if (value.type == VALUE_LIST || value.type == VALUE_SET || value.type == VALUE_MAP) {
        describe_collection(value, out);
    } else if (value.type == VALUE_STRING) {
        buffer_append_char(out, '\'');
        buffer_append(out, value.text->bytes, value.text->length);
        buffer_append_char(out, '\'');
    } else if (value.type == VALUE_TOKEN) {
        buffer_printf(out, "%s.%s", token_family((Token)value.integer), token_name((Token)value.integer));
    } else {
        value_display(NULL, value, out);
        buffer_append_string(out, suffixes[value.type] ? suffixes[value.type] : "");
    }
}

// Starts a member, with a blank before all but the first.
static void start(const Writer *writer, const char *prefix)
{
    Buffer *out = writer->out;
    buffer_printf(out, "%s%s", out->length && !strchr("(<", out->bytes[out->length - 1]) ? " " : "", prefix);
}

static void write_text(const Writer *writer, const char *prefix, const Text *text)
{
    if (text) {
        start(writer, prefix);
        buffer_append(writer->out, text->bytes, text->length);
    }
}

static void write_names(const Writer *writer, NameList names)
{
    for (uint32_t at = 0; at < names.count; at++) {
        if (names.items[at]) {
            write_text(writer, "", names.items[at]);
        } else {
            start(writer, "NULL");
        }
    }
}

static void write_predicate(const Predicate *predicate, Buffer *out)
{
    static const char *const names[] = {
        "eq",         "neq",           "lt",         "lte",           "gt",           "gte",
        "within",     "without",       "containing", "notContaining", "startingWith", "notStartingWith",
        "endingWith", "notEndingWith", "regex",      "notRegex",      "typeOf",       "and",
        "or",         "not",
    };
    buffer_printf(out, "%s(", names[predicate->kind]);
    if (predicate->kind < PREDICATE_AND) {
        describe_value(predicate->operand, out);
    } else {
        write_predicate(predicate->left, out);
    }
    if (predicate->kind == PREDICATE_AND || predicate->kind == PREDICATE_OR) {
        buffer_append_string(out, ", ");
        write_predicate(predicate->right, out);
    }
    buffer_append_char(out, ')');
}

static void write_parameter(const Writer *writer, uint32_t number)
{
    if (number == NO_PARAMETER) {
        return;
    }
    start(writer, "");
    if (!writer->parsed) {
        buffer_printf(writer->out, "$%u", number);
    } else if (writer->parsed->parameters[number].predicate) {
        write_predicate(writer->parsed->parameters[number].predicate, writer->out);
    } else {
        describe_value(writer->parsed->parameters[number].value, writer->out);
    }
}

static void write_nodes(const Writer *writer, Traversal traversal);

static void write_child(const Writer *writer, const char *prefix, Traversal traversal)
{
    start(writer, prefix);
    buffer_append_char(writer->out, '<');
    write_nodes(writer, traversal);
    buffer_append_char(writer->out, '>');
}

static void write_by(const Writer *writer, const By *by)
{
    static const char *const plain[] = {[BY_IDENTITY] = "by", [BY_KEYS] = "by:keys", [BY_VALUES] = "by:values"};
    static const char *const orderings[] = {"", ":desc", ":shuffle"};
    if (by->kind == BY_KEY) {
        write_text(writer, "by:", by->key);
    } else if (by->kind == BY_TOKEN) {
        start(writer, "by:T.");
        buffer_append_string(writer->out, token_name(by->token));
    } else if (by->kind == BY_TRAVERSAL) {
        write_child(writer, "by", by->traversal);
    } else {
        start(writer, plain[by->kind]);
    }
    buffer_append_string(writer->out, orderings[by->ordering]);
}

static void write_condition(const Writer *writer, const Condition *condition)
{
    static const char *const kinds[] = {"PROPERTY", "HAS_KEY", "LACKS_KEY",    "LABEL_IN",
                                        "LABEL",    "ID",      "PROPERTY_KEY", "VALUE"};
    start(writer, kinds[condition->kind]);
    write_text(writer, "", condition->key);
    write_names(writer, condition->labels);
    write_parameter(writer, condition->predicate);
}

static void write_option(const Writer *writer, const Option *option)
{
    static const char *const picks[] = {"match", "test", "any", "none", "unproductive"};
    if (option->pick == PICK_TRAVERSAL) {
        write_child(writer, picks[option->pick], option->test);
    } else {
        start(writer, picks[option->pick]);
    }
    write_parameter(writer, option->predicate);
    write_child(writer, "", option->traversal);
}

static void write_loop(const Writer *writer, const Loop *loop)
{
    if (loop->until_test != TEST_NEVER) {
        write_child(writer, loop->until_test == TEST_BEFORE ? "until-before" : "until-after", loop->until);
    }
    if (loop->times >= 0) {
        buffer_printf(writer->out, " times=%lld", (long long)loop->times);
    }
    if (loop->emit_test != TEST_NEVER) {
        write_child(writer, loop->emit_test == TEST_BEFORE ? "emit-before" : "emit-after", loop->emit);
    }
}

static void write_scalars(const Writer *writer, const Node *node)
{
    static const char *const pops[] = {"last", "first", "all", "mixed"};
    if (node->direction >= TOKEN_OUT) {
        start(writer, token_name(node->direction));
    }
    if (node->kind == NODE_TOKEN) {
        start(writer, token_name(node->token));
    }
    if (node->pop != POP_LAST) {
        start(writer, pops[node->pop]);
    }
    if (node->local) {
        start(writer, "local");
    }
    if (node->tokens) {
        start(writer, "");
        buffer_printf(writer->out, "tokens=%d", node->tokens);
    }
    if (node->kind == NODE_RANGE || node->kind == NODE_TAIL) {
        start(writer, "");
        buffer_printf(writer->out, "%lld..%lld", (long long)node->low, (long long)node->high);
    }
    write_text(writer, "name=", node->name);
    write_names(writer, node->names);
    write_text(writer, "from=", node->from);
    write_text(writer, "to=", node->to);
    write_parameter(writer, node->parameter);
}

static void write_members(const Writer *writer, const Node *node)
{
    write_scalars(writer, node);
    if (node->predicate) {
        start(writer, "");
        write_predicate(node->predicate, writer->out);
    }
    for (size_t at = 0; node->formula && at < formula_variable_count(node->formula); at++) {
        write_text(writer, "", formula_variable(node->formula, at));
    }
    for (uint32_t at = 0; at < node->child_count; at++) {
        write_child(writer, "", node->children[at]);
    }
    for (uint32_t at = 0; at < node->by_count; at++) {
        write_by(writer, &node->bys[at]);
    }
    for (uint32_t at = 0; at < node->condition_count; at++) {
        write_condition(writer, &node->conditions[at]);
    }
    for (uint32_t at = 0; at < node->option_count; at++) {
        write_option(writer, &node->options[at]);
    }
    if (node->loop) {
        write_loop(writer, node->loop);
    }
}

static void write_nodes(const Writer *writer, Traversal traversal)
{
    Buffer *out = writer->out;
    for (const Node *node = traversal.first; node; node = node->next) {
        start(writer, kind_names[node->kind]);
        if (!writer->parsed) {
            buffer_printf(out, "/%s/%u", node->step_name, node->call_number);
        }
        buffer_append_char(out, '(');
        size_t empty = out->length;
        write_members(writer, node);
        if (out->length == empty) {
            out->length--;
        } else {
            buffer_append_char(out, ')');
        }
    }
}

void describe_statement(const Statement *statement, const Parsed *parsed, Buffer *out)
{
    Writer writer = {parsed, out};
    if (statement->kind == STATEMENT_CREATE_INDEX) {
        write_text(&writer, statement->index_is_hash ? "hash index on " : "tree index on ", statement->index_key);
    }
    if (statement->report != REPORT_ROWS) {
        start(&writer, statement->report == REPORT_EXPLAIN ? "explain" : "profile");
    }
    if (statement->timeout_milliseconds) {
        start(&writer, "");
        buffer_printf(out, "timeout=%lld", (long long)statement->timeout_milliseconds);
    }
    for (uint32_t at = 0; at < statement->seed_count; at++) {
        write_text(&writer, "seed ", statement->seeds[at].name);
        write_parameter(&writer, statement->seeds[at].parameter);
    }
    write_nodes(&writer, statement->traversal);
}
