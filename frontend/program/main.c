// The program `tendril`: opens the database that the command line describes, and hands it to the command.
#include "conf/settings.h"
#include "frontend/program/batch.h"
#include "frontend/program/shell.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

// Files come before flags, wherever they stand, so that a flag always wins.
static const ArgumentKind order_of_settings[] = {ARGUMENT_CONFIG, ARGUMENT_SETTING};

typedef bool ApplySetting(void *target, const Argument *argument);

typedef struct Listing {
    Settings settings;
    Error error;
} Listing;

static bool apply_settings(const Arguments *arguments, ApplySetting *apply, void *target)
{
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t index = 0; index < arguments->count; index++) {
            const Argument *argument = &arguments->items[index];
            if (argument->kind == order_of_settings[pass] && !apply(target, argument)) {
                return false;
            }
        }
    }
    return true;
}

static bool apply_to_options(void *options, const Argument *argument)
{
    return (argument->kind == ARGUMENT_CONFIG
                ? tendril_options_read(options, argument->value)
                : tendril_options_set(options, argument->name, argument->value)) == TENDRIL_OK;
}

static bool apply_to_listing(void *target, const Argument *argument)
{
    Listing *listing = target;
    return argument->kind == ARGUMENT_CONFIG
               ? settings_read_file(&listing->settings, argument->value, &listing->error)
               : settings_set(&listing->settings, argument->name, argument->value, &listing->error);
}

static ExitStatus refuse(const Error *error)
{
    Buffer text = {0};
    error_render(error, NULL, 0, &text);
    report("tendril: %s", buffer_string(&text));
    buffer_release(&text);
    return STATUS_USAGE;
}

static ExitStatus list_settings(const Arguments *arguments, Output *output)
{
    Listing listing = {settings_default()};
    if (!apply_settings(arguments, apply_to_listing, &listing)) {
        return refuse(&listing.error);
    }
    settings_describe(&listing.settings, &output->pending);
    return STATUS_SUCCESS;
}

static ExitStatus open_database(const Arguments *arguments, tendril_database **database)
{
    tendril_options *options = tendril_options_new();
    if (arguments->loads_sample) {
        tendril_options_load_sample(options);
    }
    for (size_t index = 0; index < arguments->count; index++) {
        if (arguments->items[index].kind == ARGUMENT_LOAD) {
            tendril_options_load(options, arguments->items[index].value);
        }
    }
    tendril_status status =
        apply_settings(arguments, apply_to_options, options) ? tendril_open(options, database) : TENDRIL_USAGE;
    if (status != TENDRIL_OK) {
        report("tendril: %s", tendril_options_error(options));
    }
    tendril_options_free(options);
    if (status == TENDRIL_OK) {
        return STATUS_SUCCESS;
    }
    return status == TENDRIL_USAGE ? STATUS_USAGE : STATUS_FAILURE;
}

static ExitStatus run_statements(const Arguments *arguments, Output *output)
{
    tendril_database *database = NULL;
    ExitStatus status = batch_check_files(arguments) ? open_database(arguments, &database) : STATUS_FAILURE;
    if (status != STATUS_SUCCESS) {
        return status;
    }
    Runner runner = {
        .database = database,
        .connection = tendril_connect(database),
        .printer = {arguments->format, output},
        .echoes = arguments->echoes,
    };
    bool succeeded =
        arguments->command == COMMAND_SHELL ? shell_run(&runner, arguments) : batch_run(&runner, arguments);
    tendril_disconnect(runner.connection);
    tendril_close(database);
    return succeeded ? STATUS_SUCCESS : STATUS_FAILURE;
}

static ExitStatus run_command(const Arguments *arguments, Output *output)
{
    switch (arguments->command) {
    case COMMAND_HELP:
        arguments_append_help(&output->pending);
        return STATUS_SUCCESS;
    case COMMAND_VERSION:
        buffer_append_string(&output->pending, "tendril " TENDRIL_VERSION "\n");
        return STATUS_SUCCESS;
    case COMMAND_SETTINGS:
        return list_settings(arguments, output);
    default:
        return run_statements(arguments, output);
    }
}

static void prepare_streams(void)
{
    // The number of a closed stream would go to the next file opened. This holds it, and still fails every use.
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0) {
            (void)open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
        }
    }
    // A closed pipe or a file's size limit then fails the write, and the database is closed in good order.
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    // A message leaves in one piece, and libedit draws a line at a time.
    (void)setvbuf(stderr, NULL, _IOFBF, BUFSIZ);
}

int main(int count, char **words)
{
    prepare_streams();
    Output output = {STDOUT_FILENO};
    Arguments arguments;
    Error error = {0};
    bool is_understood = arguments_parse((const char *const *)words + (count > 0), &arguments, &error);
    ExitStatus status = is_understood ? run_command(&arguments, &output) : refuse(&error);
    if (!output_flush(&output)) {
        status = STATUS_FAILURE;
    }
    buffer_release(&output.pending);
    arguments_release(&arguments);
    return (int)status;
}
