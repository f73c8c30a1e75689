// Writes results and messages, and notices a closed pipe or a full disk.
#include "frontend/program/output.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { USUAL_WIDTH = 120, KEPT_CAPACITY = 4 << 20 };

// Gives the number of the error, or zero.
static int write_whole(int descriptor, const char *bytes, size_t length)
{
    while (length) {
        ssize_t size = write(descriptor, bytes, length);
        if (size >= 0) {
            bytes += size;
            length -= (size_t)size;
        } else if (errno == EAGAIN) {
            (void)poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

bool output_flush(Output *output)
{
    int failure = output->broken ? 0 : write_whole(output->descriptor, output->pending.bytes, output->pending.length);
    // A reader such as head has all that it wants, which is no news to the user.
    if (failure && failure != EPIPE) {
        report("tendril: cannot write the results: %s", strerror(failure));
    }
    output->broken |= failure != 0;
    output->pending.length = 0;
    if (output->pending.capacity > KEPT_CAPACITY) {
        buffer_release(&output->pending);
    }
    return !output->broken;
}

size_t output_width(int descriptor)
{
    struct winsize size = {0};
    return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : USUAL_WIDTH;
}

void report(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
    (void)fflush(stderr);
}
