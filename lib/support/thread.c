#include "support/thread.h"

#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>

static bool start_elsewhere(pthread_t *thread, void *(*run)(void *), void *argument)
{
    /* A filter may kill the process for setting an affinity, as some of systemd's do. */
    if (prctl(PR_GET_SECCOMP, 0L, 0L, 0L, 0L) != 0)
        return false;
    cpu_set_t allowed;
    int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return false;
    cpu_set_t others = allowed;
    CPU_CLR(here, &others);
    pthread_attr_t attributes;
    if (CPU_COUNT(&others) == 0 || pthread_attr_init(&attributes) != 0)
        return false;
    bool started = pthread_attr_setaffinity_np(&attributes, sizeof others, &others) == 0 &&
                   pthread_create(thread, &attributes, run, argument) == 0;
    pthread_attr_destroy(&attributes);
    if (started)
        pthread_setaffinity_np(*thread, sizeof allowed, &allowed);
    return started;
}

bool rx_thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    /* Blocking a fault's signal would not hold it back, but bypass the host's handler for it. */
    static const int faults[] = {SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    bool started =
        start_elsewhere(thread, run, argument) || pthread_create(thread, NULL, run, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}
