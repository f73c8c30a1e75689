// Runs statements in order, from wherever they are not being typed.
#include "frontend/program/batch.h"

#include "frontend/program/commands.h"
#include "frontend/program/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct Batch {
    Runner *runner;
    bool keeps_going, takes_commands;
    bool has_failed, has_quit;
} Batch;

static bool goes_on(const Batch *batch)
{
    return !batch->has_quit && !batch->runner->printer.output->broken && (batch->keeps_going || !batch->has_failed);
}

static void run_input(Batch *batch, Input *input, const char *origin)
{
    Runner *runner = batch->runner;
    runner->origin = origin;
    input->splitter.commands = batch->takes_commands;
    Excerpt statement;
    while (goes_on(batch) && input_next_statement(input, &statement)) {
        batch->has_failed |= !(batch->takes_commands ? commands_run(runner, &statement, &batch->has_quit)
                                                     : runner_run(runner, &statement));
    }
    if (input->failure) {
        report("tendril: cannot read %s: %s", origin, input->failure);
        batch->has_failed = true;
    }
    splitter_reset(&input->splitter);
}

static void run_text(Batch *batch, const char *text)
{
    Input input = {.descriptor = -1, .splitter.looks_ahead = true};
    splitter_feed(&input.splitter, text, strlen(text));
    splitter_finish(&input.splitter);
    run_input(batch, &input, strchr(text, '\n') ? "-e" : NULL);
}

// Whoever writes to a pipe may be waiting for the answer, so there is no next line to look at.
static void run_standard_input(Batch *batch)
{
    struct stat status;
    bool is_file = fstat(STDIN_FILENO, &status) == 0 && S_ISREG(status.st_mode);
    Input input = {.descriptor = STDIN_FILENO, .splitter.looks_ahead = is_file};
    run_input(batch, &input, "<stdin>");
}

static void run_file(Batch *batch, const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    Input input = {descriptor, .splitter.looks_ahead = true, .failure = descriptor < 0 ? strerror(errno) : NULL};
    run_input(batch, &input, path);
    if (descriptor >= 0) {
        (void)close(descriptor);
    }
}

static bool is_named_file(const Argument *argument)
{
    return argument->kind == ARGUMENT_FILE && strcmp(argument->value, "-") != 0;
}

// Opening a named pipe would disturb its writer, so the file is only looked at.
static bool check_file(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0) {
        report("tendril: cannot read %s: %s%s", path, strerror(errno),
               strchr(path, '(') ? "\nhint: to run a statement, put -e before it" : "");
        return false;
    }
    if (S_ISDIR(status.st_mode)) {
        report("tendril: cannot read %s: it is a folder\nhint: --load PATH loads a graph", path);
        return false;
    }
    return true;
}

bool batch_check_files(const Arguments *arguments)
{
    for (size_t index = 0; index < arguments->count; index++) {
        if (is_named_file(&arguments->items[index]) && !check_file(arguments->items[index].value)) {
            return false;
        }
    }
    return true;
}

bool batch_run(Runner *runner, const Arguments *arguments)
{
    Batch batch = {runner, .keeps_going = arguments->keeps_going};
    for (size_t index = 0; index < arguments->count && goes_on(&batch); index++) {
        const Argument *argument = &arguments->items[index];
        if (argument->kind == ARGUMENT_TEXT) {
            run_text(&batch, argument->value);
        } else if (is_named_file(argument)) {
            run_file(&batch, argument->value);
        } else if (argument->kind == ARGUMENT_FILE) {
            run_standard_input(&batch);
        }
    }
    return !batch.has_failed;
}

bool batch_run_as_shell(Runner *runner)
{
    Batch batch = {runner, .keeps_going = true, .takes_commands = true};
    run_standard_input(&batch);
    return !batch.has_failed;
}
