#include "output.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "messages.h"

/* Small pieces are gathered. From this size on, a copy costs more than the system call it saves. */
enum { LARGE_PIECE = 16 << 10, MOST_HELD = 256 << 10 };

static char held[MOST_HELD];
static size_t held_size;
static bool has_written, has_failed;

static void report_failure(void)
{
    say("write error: %m");
    has_failed = true;
}

/* The library's threads block signals. One that a failed write has raised on such a thread is let
 * through here, so that the program ends as it would with one thread: quietly, of SIGPIPE. */
static void accept_write_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGPIPE);
    sigaddset(&signals, SIGXFSZ);
    pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
}

static bool write_now(const char *bytes, size_t size)
{
    while (size > 0 && !has_failed) {
        ssize_t written = write(STDOUT_FILENO, bytes, size);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
            has_written = true;
        } else if (errno == EAGAIN) { /* the parent left the pipe non-blocking */
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            accept_write_signals();
            report_failure();
        }
    }
    return !has_failed;
}

bool output_flush(void)
{
    size_t size = held_size;
    held_size = 0;
    return write_now(held, size);
}

bool output_write(const char *bytes, size_t size)
{
    if (size >= LARGE_PIECE)
        return output_flush() && write_now(bytes, size);
    if (size > sizeof held - held_size)
        output_flush();
    if (size > 0)
        memcpy(held + held_size, bytes, size);
    held_size += size;
    return !has_failed;
}

bool output_string(const char *text)
{
    return output_write(text, strlen(text));
}

bool output_drain(rx_text *text)
{
    bool is_written = output_write(checked_text(text), text->size);
    rx_text_truncate(text, 0);
    return is_written;
}

bool output_sync(void)
{
    bool is_done = !output_flush() || !has_written || fdatasync(STDOUT_FILENO) == 0;
    if (!is_done && errno != EINVAL && errno != EROFS) /* as a pipe or a terminal says */
        report_failure();
    return !has_failed;
}

/* Closing a copy tells as much, and leaves output_sync something to act on. */
bool output_close(void)
{
    int copy = output_flush() && has_written ? dup(STDOUT_FILENO) : -1;
    if (copy >= 0 && close(copy) != 0 && errno != EINTR)
        report_failure();
    return !has_failed;
}
