// libedit can do this too, but it passes each signal on to the whole process group, and so ends the script that ran
// the shell.
#include "frontend/program/terminal.h"

#include "base/memory.h"

#include <errno.h>
#include <signal.h>
#include <termios.h>
#include <unistd.h>

static struct termios original;
static volatile sig_atomic_t resumed;

static void on_end(int number)
{
    (void)tcsetattr(STDIN_FILENO, TCSANOW, &original);
    (void)raise(number);
}

static void on_suspend(int number)
{
    (void)number;
    int interrupted = errno;
    struct termios current;
    if (tcgetattr(STDIN_FILENO, &current) == 0) {
        (void)tcsetattr(STDIN_FILENO, TCSANOW, &original);
        (void)raise(SIGSTOP);
        (void)tcsetattr(STDIN_FILENO, TCSANOW, &current);
        resumed = 1;
    }
    errno = interrupted;
}

// A signal that is ignored, as under nohup, stays so.
static void catch_signal(int number, void (*handler)(int), int flags)
{
    struct sigaction before;
    if (sigaction(number, NULL, &before) == 0 && before.sa_handler != SIG_IGN) {
        (void)sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL);
    }
}

void terminal_guard(void)
{
    static const int endings[] = {SIGHUP, SIGQUIT, SIGTERM};
    if (tcgetattr(STDIN_FILENO, &original) != 0) {
        return;
    }
    for (size_t index = 0; index < COUNT_OF(endings); index++) {
        catch_signal(endings[index], on_end, (int)SA_RESETHAND);
    }
    catch_signal(SIGTSTP, on_suspend, SA_RESTART);
}

bool terminal_has_resumed(void)
{
    bool has_resumed = resumed;
    resumed = 0;
    return has_resumed;
}
