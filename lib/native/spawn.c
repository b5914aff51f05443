#include "native/spawn.h"

#include "native/sandbox.h"
#include "protocol/message.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* The two children share the memory and the thread-local variables of the thread that made them. So
 * they make nothing but system calls, and no sanitizer may follow them, nor take them for a fork.
 */
#if __has_attribute(disable_sanitizer_instrumentation)
#define IN_CHILD __attribute__((disable_sanitizer_instrumentation))
#else
#define IN_CHILD __attribute__((no_sanitize("address", "thread")))
#endif
int plain_clone(int (*run)(void *), void *stack, int flags, void *argument, ...) __asm__("__clone");

enum { STACK_BYTES = 64 << 10, USUAL_DESCRIPTORS = 1 << 16, PAUSE_NS = 50000, MOST_PAUSES = 1000 };

struct rx_launcher {
    char stack[STACK_BYTES], program_stack[STACK_BYTES]; /* first, so that they are aligned */
    const char *arguments[3], *environment[2];
    char library_path[2 * PATH_MAX];
    long descriptor_limit;
    int socket;
    pid_t id;
    bool stays;

    /* From the children. */
    atomic_int error;
    atomic_bool has_launched;
};

IN_CHILD static int become_program(void *argument)
{
    rx_launcher *l = argument;
    syscall(SYS_execve, l->arguments[0], l->arguments, l->environment);
    l->error = errno;
    return EXIT_FAILURE;
}

IN_CHILD static bool keep_only_socket(const rx_launcher *l)
{
    if ((l->socket == RX_SERVER_SOCKET ? syscall(SYS_fcntl, l->socket, F_SETFD, 0)
                                       : syscall(SYS_dup3, l->socket, RX_SERVER_SOCKET, 0)) < 0)
        return false;
    long limit = l->descriptor_limit;
#ifdef SYS_close_range
    if (syscall(SYS_close_range, RX_SERVER_SOCKET + 1, UINT_MAX, 0) == 0)
        limit = RX_SERVER_SOCKET;
#endif
    for (long descriptor = 0; descriptor < limit; descriptor++)
        if (descriptor != RX_SERVER_SOCKET)
            syscall(SYS_close, descriptor);
    return true;
}

IN_CHILD static int launch(void *argument)
{
    static const uint64_t default_action[8]; /* all zeros, in any architecture's layout */
    rx_launcher *l = argument;
    syscall(SYS_rt_sigaction, SIGCHLD, default_action, NULL, sizeof(uint64_t));
    syscall(SYS_setpgid, 0, 0); /* out of reach of the terminal's signals */
    pid_t program = keep_only_socket(l)
                        ? plain_clone(become_program, l->program_stack + STACK_BYTES,
                                      CLONE_VM | CLONE_VFORK | SIGCHLD, l)
                        : -1;
    if (program < 0)
        l->error = errno;
    syscall(SYS_close, RX_SERVER_SOCKET);
    l->has_launched = true;

    /* The thread may go on now, so nothing from here on may fail and write its errno. */
    if (program > 0 && (l->stays || l->error != 0))
        syscall(SYS_wait4, program, NULL, 0, NULL);
    return EXIT_SUCCESS;
}

static bool adopts_orphans(void)
{
    int is_subreaper = 0;
    prctl(PR_GET_CHILD_SUBREAPER, &is_subreaper, 0L, 0L, 0L);
    return is_subreaper || getpid() == 1;
}

static rx_launcher *new_launcher(const char *path, const char *argument, int socket)
{
    rx_launcher *l =
        mmap(NULL, sizeof *l, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (l == MAP_FAILED)
        return NULL;
    l->arguments[0] = path;
    l->arguments[1] = argument;
    const char *library_path = secure_getenv("LD_LIBRARY_PATH");
    if (library_path && snprintf(l->library_path, sizeof l->library_path, "LD_LIBRARY_PATH=%s",
                                 library_path) < (int)sizeof l->library_path)
        l->environment[0] = l->library_path;
    l->socket = socket;
    long table_size = rx_process_status("thread-self", "FDSize");
    l->descriptor_limit = table_size > 0 ? table_size : USUAL_DESCRIPTORS;
    l->stays = adopts_orphans();
    return l;
}

/* Also true in a forked child, which has a copy of the record but not the process. */
static bool has_ended(const rx_launcher *l, int flags)
{
    pid_t found;
    do
        found = waitpid(l->id, NULL, __WCLONE | flags);
    while (found < 0 && errno == EINTR);
    return found != 0;
}

static void pause_briefly(void)
{
    nanosleep(&(struct timespec){.tv_nsec = PAUSE_NS}, NULL);
}

/* Returns whether the launcher lives on. */
static bool run_launcher(rx_launcher *l)
{
    l->id = plain_clone(launch, l->stack + STACK_BYTES, CLONE_VM | (l->stays ? 0 : CLONE_VFORK), l);
    if (l->id < 0) {
        l->error = errno;
        return false;
    }
    for (; l->stays && !l->has_launched; pause_briefly())
        if (has_ended(l, WNOHANG))
            return false;
    return (l->stays && l->error == 0) || !has_ended(l, 0);
}

int rx_spawn(const char *path, const char *argument, int socket, rx_launcher **staying)
{
    *staying = NULL;
    rx_launcher *l = new_launcher(path, argument, socket);
    if (!l)
        return ENOMEM;
    /* The children inherit the mask, and must not run the host's handlers. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool lives_on = run_launcher(l);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    int error = l->error;
    if (lives_on)
        *staying = l;
    else
        munmap(l, sizeof *l);
    return error;
}

bool rx_launcher_collect(rx_launcher *launcher)
{
    if (!has_ended(launcher, WNOHANG))
        return false;
    munmap(launcher, sizeof *launcher);
    return true;
}

void rx_launcher_end(rx_launcher *launcher)
{
    for (unsigned i = 0; i < MOST_PAUSES; i++, pause_briefly())
        if (rx_launcher_collect(launcher))
            return;
    kill(launcher->id, SIGKILL);
    has_ended(launcher, 0);
    munmap(launcher, sizeof *launcher);
}
