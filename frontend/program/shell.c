// The shell's loop of reading and running, and its handling of Ctrl-C.
#include "frontend/program/shell.h"

#include "conf/sample.h"
#include "frontend/program/batch.h"
#include "frontend/program/commands.h"
#include "frontend/program/editor.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

// The handler may run on any thread.
static Runner *_Atomic interruptible;

static void on_interrupt(int number)
{
    (void)number;
    int saved = errno;
    Runner *runner = interruptible;
    if (runner) {
        runner_interrupt(runner);
    }
    errno = saved;
}

static void greet(const Arguments *arguments)
{
    report("Tendril %s. Type :help for help, and Ctrl-D to leave.", TENDRIL_VERSION);
    bool loads = false;
    for (size_t index = 0; index < arguments->count; index++) {
        loads |= arguments->items[index].kind == ARGUMENT_LOAD;
    }
    if (arguments->loads_sample) {
        report("\n%s", sample_tour());
    } else if (!loads) {
        report("The graph is empty. Start with --load PATH to load yours, or with --sample to try one.");
    }
}

// Returns whether the user asked to leave.
static bool run_line(Runner *runner, Splitter *splitter, const char *line)
{
    runner->interrupted = false;
    runner->printer.table.above = ABOVE_NOTHING;
    splitter_feed(splitter, line, strlen(line));
    bool quit = false;
    Excerpt statement;
    while (!quit && !runner->interrupted && !runner->printer.output->broken && splitter_next(splitter, &statement)) {
        commands_run(runner, &statement, &quit);
    }
    if (runner->interrupted) {
        splitter_reset(splitter);
    }
    return quit;
}

static void converse(Runner *runner, Editor *editor)
{
    Splitter splitter = {.commands = true};
    while (!runner->printer.output->broken) {
        const char *line = NULL;
        EditorEvent event = editor_read(editor, &line);
        if (event == EDITOR_INTERRUPT) {
            splitter_reset(&splitter);
        } else if (event == EDITOR_END || run_line(runner, &splitter, line)) {
            break;
        }
        if (!splitter_is_midway(&splitter)) {
            editor_remember(editor);
        }
    }
    splitter_reset(&splitter);
}

bool shell_run(Runner *runner, const Arguments *arguments)
{
    if (!isatty(STDIN_FILENO) || !isatty(STDERR_FILENO)) {
        return batch_run_as_shell(runner);
    }
    interruptible = runner;
    (void)sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt, .sa_flags = SA_RESTART}, NULL);
    runner->times = true;
    greet(arguments);
    Editor *editor = editor_open(runner->database);
    converse(runner, editor);
    editor_close(editor);
    interruptible = NULL;
    return !runner->printer.output->broken;
}
