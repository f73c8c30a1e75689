// The tables of commands and options, and the reading of a command line by them.
//
// getopt_long() would accept any unique prefix of an option, and a script that relied on one would break on the day
// that another option shared it. Here a name is exact, or gets a hint.
#include "frontend/program/arguments.h"

#include "base/memory.h"
#include "base/suggest.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef enum OptionName {
    OPTION_LOAD,
    OPTION_SAMPLE,
    OPTION_EXECUTE,
    OPTION_FORMAT,
    OPTION_KEEP_GOING,
    OPTION_ECHO,
    OPTION_THREADS,
    OPTION_CONFIG,
    OPTION_SET,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_UNSUPPORTED,
} OptionName;

typedef struct Option {
    OptionName name;
    const char *spelling, *letter;
    const char *operand; // NULL if it takes none
    const char *help;
} Option;

static const Option options[] = {
    {OPTION_LOAD, "--load", NULL, "PATH", "load a GraphSON 3 file, or a Neptune CSV file or folder"},
    {OPTION_SAMPLE, "--sample", NULL, NULL, "load the built-in sample graph"},
    {OPTION_EXECUTE, "--execute", "-e", "TEXT", "run these statements"},
    {OPTION_FORMAT, "--format", NULL, "NAME", "table (the default), json, csv or graphson"},
    {OPTION_KEEP_GOING, "--keep-going", NULL, NULL, "go on after a statement fails"},
    {OPTION_ECHO, "--echo", NULL, NULL, "show each statement on standard error before its rows"},
    {OPTION_THREADS, "--threads", NULL, "N", "use N workers, instead of one for each core"},
    {OPTION_CONFIG, "--config", NULL, "FILE", "read settings from a file"},
    {OPTION_SET, "--set", NULL, "NAME=VALUE", "change one setting, whatever the file says"},
    {OPTION_HELP, "--help", "-h", NULL, "show this help"},
    {OPTION_VERSION, "--version", NULL, NULL, "show the version"},
    {OPTION_UNSUPPORTED, "--db"},
    {OPTION_UNSUPPORTED, "--connect"},
    {OPTION_UNSUPPORTED, "--transport"},
    {OPTION_UNSUPPORTED, "--to"},
    {OPTION_UNSUPPORTED, "--host"},
    {OPTION_UNSUPPORTED, "--port"},
};

static const char *const commands[] = {
    [COMMAND_SHELL] = "shell", [COMMAND_QUERY] = "query",     [COMMAND_SETTINGS] = "settings",
    [COMMAND_HELP] = "help",   [COMMAND_VERSION] = "version",
};

static const char *const unsupported_commands[] = {"load", "dump", "serve", "sql", "bench"};

typedef struct Reader {
    const char *const *words;
    Arguments *arguments;
    Error *error;
    bool has_command, has_statements;
    bool options_are_over;
} Reader;

static Argument *add_argument(Reader *reader, ArgumentKind kind, const char *value)
{
    Arguments *arguments = reader->arguments;
    arguments->items =
        array_reserve(arguments->items, &arguments->capacity, arguments->count + 1, sizeof(Argument), NULL);
    arguments->items[arguments->count] = (Argument){kind, value};
    reader->has_statements |= kind == ARGUMENT_TEXT || kind == ARGUMENT_FILE;
    return &arguments->items[arguments->count++];
}

static bool add_setting(Reader *reader, const char *name, size_t length, const char *value)
{
    Argument *argument = add_argument(reader, ARGUMENT_SETTING, value);
    (void)snprintf(argument->name, sizeof argument->name, "%.*s", (int)length, name);
    return true;
}

static bool add_assignment(Reader *reader, const char *text)
{
    const char *equals = strchr(text, '=');
    if (!equals) {
        error_set(reader->error, ERROR_USAGE, "--set takes NAME=VALUE, not '%.60s'", text);
        return error_hint(reader->error, "'tendril settings' lists the names");
    }
    return add_setting(reader, text, (size_t)(equals - text), equals + 1);
}

static bool apply_option(Reader *reader, const Option *option, const char *operand)
{
    Arguments *arguments = reader->arguments;
    switch (option->name) {
    case OPTION_LOAD:
        return add_argument(reader, ARGUMENT_LOAD, operand);
    case OPTION_EXECUTE:
        return add_argument(reader, ARGUMENT_TEXT, operand);
    case OPTION_CONFIG:
        return add_argument(reader, ARGUMENT_CONFIG, operand);
    case OPTION_FORMAT:
        return format_parse(operand, &arguments->format, reader->error);
    case OPTION_THREADS:
        return add_setting(reader, "threads", strlen("threads"), operand);
    case OPTION_SET:
        return add_assignment(reader, operand);
    case OPTION_SAMPLE:
        arguments->loads_sample = true;
        return true;
    case OPTION_KEEP_GOING:
        arguments->keeps_going = true;
        return true;
    case OPTION_ECHO:
        arguments->echoes = true;
        return true;
    case OPTION_HELP:
    case OPTION_VERSION:
        arguments->command = option->name == OPTION_HELP ? COMMAND_HELP : COMMAND_VERSION;
        return true;
    default:
        return error_set(reader->error, ERROR_USAGE, "the option %s is not supported yet", option->spelling);
    }
}

static bool spells(const char *word, size_t length, const char *spelling)
{
    return spelling && strlen(spelling) == length && memcmp(word, spelling, length) == 0;
}

static bool hint_near_name(Error *error, const Suggestion *suggestion)
{
    if (suggestion->best) {
        return error_hint(error, "did you mean '%s'?", suggestion->best);
    }
    return error_hint(error, "'tendril --help' lists the commands and options");
}

static const Option *find_option(const char *word, size_t length, Error *error)
{
    Suggestion suggestion = {.word = word, .length = length};
    for (size_t index = 0; index < COUNT_OF(options); index++) {
        if (spells(word, length, options[index].spelling) || spells(word, length, options[index].letter)) {
            return &options[index];
        }
        suggestion_offer(&suggestion, options[index].spelling);
    }
    error_set(error, ERROR_USAGE, "unknown option '%.*s'", length < 60 ? (int)length : 60, word);
    hint_near_name(error, &suggestion);
    return NULL;
}

static bool read_option(Reader *reader, const char *word)
{
    size_t length = strcspn(word, "=");
    const Option *option = find_option(word, length, reader->error);
    if (!option) {
        return false;
    }
    bool is_joined = word[length] == '=';
    if (!option->operand) {
        return is_joined && option->name != OPTION_UNSUPPORTED
                   ? error_set(reader->error, ERROR_USAGE, "%s takes no value", option->spelling)
                   : apply_option(reader, option, "");
    }
    if (!is_joined && !*reader->words) {
        return error_set(reader->error, ERROR_USAGE, "%s must be followed by %s", word, option->operand);
    }
    return apply_option(reader, option, is_joined ? word + length + 1 : *reader->words++);
}

static bool refuse_command(const char *word, const Suggestion *suggestion, Error *error)
{
    error_set(error, ERROR_USAGE, "unknown command '%.60s'", word);
    if (strchr(word, '(')) {
        return error_hint(error, "to run a statement, put -e before it");
    }
    if (!suggestion->best && (strcmp(word, "-") == 0 || access(word, F_OK) == 0)) {
        return error_hint(error, "'tendril query FILE' runs a file of statements, and --load PATH loads a graph");
    }
    return hint_near_name(error, suggestion);
}

static bool read_command(Reader *reader, const char *word)
{
    Suggestion suggestion = {.word = word, .length = strlen(word)};
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        if (strcmp(word, commands[index]) == 0) {
            reader->arguments->command = (Command)index;
            reader->has_command = true;
            return true;
        }
        suggestion_offer(&suggestion, commands[index]);
    }
    for (size_t index = 0; index < COUNT_OF(unsupported_commands); index++) {
        if (strcmp(word, unsupported_commands[index]) == 0) {
            return error_set(reader->error, ERROR_USAGE, "the command %s is not supported yet", word);
        }
        suggestion_offer(&suggestion, unsupported_commands[index]);
    }
    return refuse_command(word, &suggestion, reader->error);
}

static bool read_word(Reader *reader, const char *word)
{
    if (!reader->options_are_over && strcmp(word, "--") == 0) {
        reader->options_are_over = true;
        return true;
    }
    if (!reader->options_are_over && word[0] == '-' && word[1]) {
        return read_option(reader, word);
    }
    return reader->has_command ? add_argument(reader, ARGUMENT_FILE, word) != NULL : read_command(reader, word);
}

static bool settle_command(Reader *reader)
{
    Arguments *arguments = reader->arguments;
    if (!reader->has_command && reader->has_statements) {
        arguments->command = COMMAND_QUERY;
    }
    if (arguments->command == COMMAND_QUERY && !reader->has_statements) {
        add_argument(reader, ARGUMENT_FILE, "-");
    }
    if (arguments->command != COMMAND_QUERY && reader->has_statements) {
        error_set(reader->error, ERROR_USAGE, "%s takes no files and no -e", commands[arguments->command]);
        return error_hint(reader->error, "'tendril query' runs statements, and --load PATH loads a graph");
    }
    return true;
}

bool arguments_parse(const char *const *words, Arguments *arguments, Error *error)
{
    *arguments = (Arguments){.command = COMMAND_SHELL, .format = FORMAT_TABLE};
    Reader reader = {words, arguments, error};
    while (*reader.words) {
        if (!read_word(&reader, *reader.words++)) {
            return false;
        }
        if (arguments->command == COMMAND_HELP || arguments->command == COMMAND_VERSION) {
            return true;
        }
    }
    return settle_command(&reader);
}

void arguments_release(Arguments *arguments)
{
    memory_free(arguments->items);
    *arguments = (Arguments){0};
}

static void append_option_help(const Option *option, Buffer *out)
{
    char usage[40];
    (void)snprintf(usage, sizeof usage, "%s%s%s %s", option->letter ? option->letter : "  ",
                   option->letter ? ", " : "  ", option->spelling, option->operand ? option->operand : "");
    buffer_printf(out, "  %-22s%s\n", usage, option->help);
}

void arguments_append_help(Buffer *out)
{
    buffer_append_string(out, "Tendril, a Gremlin property-graph database.\n"
                              "\n"
                              "Usage:\n"
                              "  tendril [shell] [OPTION]...                     type statements\n"
                              "  tendril query [OPTION]... [-e TEXT | FILE]...   run text, files or standard input\n"
                              "  tendril settings [OPTION]...                    print every setting\n"
                              "\n"
                              "Options, before or after the command:\n");
    for (size_t index = 0; index < COUNT_OF(options) && options[index].help; index++) {
        append_option_help(&options[index], out);
    }
    buffer_append_string(out, "\n"
                              "Examples:\n"
                              "  tendril --sample\n"
                              "  tendril query --load graph.json --format csv -e \"g.V().elementMap()\"\n"
                              "\n"
                              "Exit status: 0, 1 for a failed statement or load, 2 for wrong usage.\n");
}
