#include "test_support.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Output goes to files in memory, so the child never waits for its reader. */
static int new_capture(void)
{
    int capture = memfd_create("output", MFD_CLOEXEC);
    if (capture < 0)
        test_die("memfd_create: %s", strerror(errno));
    return capture;
}

static test_bytes close_capture(int capture)
{
    char *path = test_format("/proc/self/fd/%d", capture);
    test_bytes bytes = test_file_read(path);
    free(path);
    close(capture);
    return bytes;
}

/* Returns only on failure. Captured output is memory, and a program that loops would take all there
 * is: hence the limit on file size, and the death with its parent. */
static void become(const char *directory, const char *const *argv, const int standard[3])
{
    const rlim_t most_bytes = (rlim_t)1 << 30;
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur > most_bytes)
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){most_bytes, limit.rlim_max});
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (int i = 0; i < 3; i++)
        dup2(standard[i], i);
    if (!directory || chdir(directory) == 0)
        execvp(argv[0], (char *const *)argv);
}

static pid_t start(const char *directory, const char *const *argv, const int standard[3])
{
    int failure[2]; /* closed by a successful exec; else it carries errno */
    pid_t child = pipe2(failure, O_CLOEXEC) == 0 ? fork() : -1;
    if (child < 0)
        test_die("cannot start %s: %s", argv[0], strerror(errno));
    int error = 0;
    if (child == 0) {
        become(directory, argv, standard);
        error = errno;
        _exit(write(failure[1], &error, sizeof error) < 0);
    }
    close(failure[1]);
    if (read(failure[0], &error, sizeof error) > 0)
        test_die("cannot run %s: %s", argv[0], strerror(error));
    close(failure[0]);
    return child;
}

/* A child may end without reading it all. */
static void send_and_close(int pipe_end, const char *input, size_t size)
{
    struct sigaction ignore = {.sa_handler = SIG_IGN};
    struct sigaction before;
    sigaction(SIGPIPE, &ignore, &before);
    for (size_t sent = 0; sent < size;) {
        ssize_t count = write(pipe_end, input + sent, size - sent);
        if (count < 0 && errno != EINTR)
            break;
        sent += count < 0 ? 0 : (size_t)count;
    }
    sigaction(SIGPIPE, &before, NULL);
    close(pipe_end);
}

test_outcome test_run(const char *directory, const char *const *argv, const void *input,
                      size_t size)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        test_die("pipe: %s", strerror(errno));
    int out = new_capture();
    int err = new_capture();
    pid_t child = start(directory, argv, (int[]){ends[0], out, err});
    close(ends[0]);
    send_and_close(ends[1], input, size);

    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            test_die("waitpid: %s", strerror(errno));
    return (test_outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                          close_capture(out), close_capture(err)};
}

void test_outcome_free(test_outcome *outcome)
{
    test_bytes_free(&outcome->out);
    test_bytes_free(&outcome->err);
}
