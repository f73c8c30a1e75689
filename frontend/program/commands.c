// The table of the shell's commands, and what each does.
#include "frontend/program/commands.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "frontend/program/text.h"

#include <string.h>
#include <strings.h>

typedef struct ShellCommand ShellCommand;

struct ShellCommand {
    const char *name;
    const char *operand; // NULL if it takes none
    const char *help;
    bool (*run)(const ShellCommand *command, Runner *runner, const char *operand, Error *error); // NULL to leave
    tendril_names names;
};

static bool show_help(const ShellCommand *command, Runner *runner, const char *operand, Error *error);

static bool list_names(const ShellCommand *command, Runner *runner, const char *operand, Error *error)
{
    (void)operand, (void)error;
    Output *output = runner->printer.output;
    size_t length = 0;
    const char *name = NULL;
    for (size_t index = 0; (name = tendril_name(runner->database, command->names, index, &length)); index++) {
        text_append_visible(&output->pending, name, length);
        buffer_append_char(&output->pending, '\n');
    }
    return true;
}

static bool choose_format(const ShellCommand *command, Runner *runner, const char *operand, Error *error)
{
    (void)command;
    if (!operand[0]) {
        report("The format is %s.", format_name(runner->printer.format));
        return true;
    }
    return format_parse(operand, &runner->printer.format, error);
}

static bool choose_timing(const ShellCommand *command, Runner *runner, const char *operand, Error *error)
{
    bool is_on = strcasecmp(operand, "on") == 0;
    if (operand[0] && !is_on && strcasecmp(operand, "off") != 0) {
        return error_set(error, ERROR_USAGE, "%s takes on or off, not '%.60s'", command->name, operand);
    }
    runner->times = operand[0] ? is_on : !runner->times;
    report("Timing is %s.", runner->times ? "on" : "off");
    return true;
}

static const ShellCommand commands[] = {
    {":help", NULL, "show this help", show_help},
    {":quit", NULL, "leave the shell"},
    {":format", "[table|json|csv|graphson]", "show or change the format of results", choose_format},
    {":timing", "[on|off]", "switch the count of rows and the time", choose_timing},
    {":labels", NULL, "list the labels of vertices and edges", list_names, TENDRIL_LABELS},
    {":keys", NULL, "list the keys of properties", list_names, TENDRIL_KEYS},
    {":steps", NULL, "list the Gremlin steps", list_names, TENDRIL_STEPS},
    {":rules", NULL, "list the optimizer's rules", list_names, TENDRIL_RULES},
};

// What people try first, and what the Gremlin console has taught them.
static const char *const aliases[][2] = {
    {"help", ":help"}, {"?", ":help"},  {":h", ":help"}, {":?", ":help"},    {"quit", ":quit"},
    {"exit", ":quit"}, {":q", ":quit"}, {":x", ":quit"}, {":exit", ":quit"},
};

static bool show_help(const ShellCommand *command, Runner *runner, const char *operand, Error *error)
{
    (void)command, (void)operand, (void)error;
    Buffer *out = &runner->printer.output->pending;
    buffer_append_string(out, "Type a Gremlin statement, such as g.V().limit(3).elementMap(), and press Enter.\n"
                              "It goes on over lines while a bracket or string is open, or a line ends in a dot.\n"
                              "End it with .explain() to see its plan, or with .profile() to see where time goes.\n\n");
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        const ShellCommand *listed = &commands[index];
        buffer_printf(out, "  %-8s%-27s%s\n", listed->name, listed->operand ? listed->operand : "", listed->help);
    }
    buffer_append_string(out, "\n"
                              "  Tab       complete a step, or a label or key within quotes\n"
                              "  Up, Down  recall statements; Ctrl-R searches them\n"
                              "  Ctrl-C    cancel the running statement, or clear the one being typed\n"
                              "  Ctrl-D    leave the shell\n");
    return true;
}

const char *commands_name(size_t index)
{
    return index < COUNT_OF(commands) ? commands[index].name : NULL;
}

static const char *resolve_alias(const char *text)
{
    for (size_t index = 0; index < COUNT_OF(aliases); index++) {
        if (strcasecmp(text, aliases[index][0]) == 0) {
            return aliases[index][1];
        }
    }
    return text;
}

static const ShellCommand *find_command(const char *name, size_t length, Error *error)
{
    Suggestion suggestion = {.word = name, .length = length};
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        if (strlen(commands[index].name) == length && strncasecmp(name, commands[index].name, length) == 0) {
            return &commands[index];
        }
        suggestion_offer(&suggestion, commands[index].name);
    }
    error_set(error, ERROR_USAGE, "unknown command '%.*s'", length < 60 ? (int)length : 60, name);
    if (suggestion.best) {
        error_hint(error, "did you mean '%s'?", suggestion.best);
    } else {
        error_hint(error, ":help lists the commands");
    }
    return NULL;
}

static bool obey(Runner *runner, const char *text, bool *quit, Error *error)
{
    size_t length = strcspn(text, " \t");
    const char *operand = text + length + strspn(text + length, " \t");
    const ShellCommand *command = find_command(text, length, error);
    if (!command) {
        return false;
    }
    if (operand[0] && !command->operand) {
        return error_set(error, ERROR_USAGE, "%s takes nothing after it", command->name);
    }
    *quit = !command->run;
    return *quit || command->run(command, runner, operand, error);
}

static bool run_command(Runner *runner, const Excerpt *statement, const char *text, bool *quit)
{
    Error error = {0};
    if (obey(runner, text, quit, &error)) {
        return output_flush(runner->printer.output);
    }
    Buffer diagnostic = {0};
    error_render(&error, NULL, 0, &diagnostic);
    runner_report(runner, statement, buffer_string(&diagnostic));
    buffer_release(&diagnostic);
    return false;
}

bool commands_run(Runner *runner, const Excerpt *statement, bool *quit)
{
    Buffer copy = {0};
    buffer_append(&copy, statement->text, statement->length);
    const char *text = resolve_alias(buffer_string(&copy));
    bool succeeded = text[0] == ':' ? run_command(runner, statement, text, quit) : runner_run(runner, statement);
    buffer_release(&copy);
    return succeeded;
}
