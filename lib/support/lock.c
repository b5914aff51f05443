#include "support/lock.h"

#include <time.h>
#include <unistd.h>

enum { PAUSE_NS = 50000 };

/* Each side raises its own count before it reads the other's, so they cannot both go ahead. */
static atomic_uint threads_locking, threads_forking;
static _Thread_local unsigned depth;

static void await_zero(const atomic_uint *count)
{
    int state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    while (*count > 0)
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NS}, NULL);
    pthread_setcancelstate(state, NULL);
}

static void hold_off_forks(void)
{
    if (depth++ > 0)
        return;
    for (threads_locking++; threads_forking > 0; threads_locking++) {
        threads_locking--;
        await_zero(&threads_forking);
    }
}

static void allow_forks(void)
{
    if (depth == 1)
        threads_locking--;
    depth--;
}

void rx_lock(pthread_mutex_t *mutex)
{
    hold_off_forks();
    pthread_mutex_lock(mutex);
}

bool rx_try_lock(pthread_mutex_t *mutex)
{
    hold_off_forks();
    if (pthread_mutex_trylock(mutex) == 0)
        return true;
    allow_forks();
    return false;
}

void rx_unlock(pthread_mutex_t *mutex)
{
    pthread_mutex_unlock(mutex);
    allow_forks();
}

/* A signal handler that forks in the middle of a locked stretch would wait for itself. */
static void before_fork(void)
{
    threads_forking++;
    if (depth == 0)
        await_zero(&threads_locking);
}

static void after_fork_in_parent(void)
{
    threads_forking--;
}

static void after_fork_in_child(void)
{
    threads_forking = 0;
    threads_locking = depth > 0;
}

/* Early, so that the host's handlers, which may wait for its own threads, run before these. */
__attribute__((constructor(101))) static void prepare_for_fork(void)
{
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}

bool rx_claim_take(rx_claim *claim)
{
    pid_t self = getpid();
    pid_t holder = *claim;
    return holder != self && atomic_compare_exchange_strong(claim, &holder, self);
}
