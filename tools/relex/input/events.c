#include "events.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

/* Signal handlers can reach nothing but globals. */
static atomic_int stop_signal;
static atomic_int stop_descriptor = -1;
static atomic_bool hangup;

int above_standard_streams(int fd)
{
    if (fd < 0 || fd > STDERR_FILENO)
        return fd;
    int moved = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(fd);
    return moved;
}

int bell_new(void)
{
    return above_standard_streams(eventfd(0, EFD_CLOEXEC));
}

void bell_ring(int bell)
{
    eventfd_write(bell, 1);
}

static void on_stop(int number)
{
    int saved = errno;
    stop_signal = number;
    bell_ring(stop_descriptor);
    errno = saved;
}

static void on_hangup(int number)
{
    (void)number;
    hangup = true;
}

/* A shell starts background jobs with SIGINT ignored, and means it. */
static void catch_once_unless_ignored(int number)
{
    struct sigaction action = {.sa_handler = on_stop, .sa_flags = (int)(SA_RESTART | SA_RESETHAND)};
    struct sigaction before;
    if (sigaction(number, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        sigaction(number, &action, NULL);
}

bool catch_stop_signals(void)
{
    if (stop_descriptor < 0)
        stop_descriptor = bell_new();
    if (stop_descriptor < 0)
        return false;
    catch_once_unless_ignored(SIGINT);
    catch_once_unless_ignored(SIGTERM);
    return true;
}

bool stop_requested(void)
{
    return stop_signal != 0;
}

int stop_bell(void)
{
    return stop_descriptor;
}

void catch_hangups(void)
{
    struct sigaction action = {.sa_handler = on_hangup, .sa_flags = SA_RESTART};
    sigaction(SIGHUP, &action, NULL);
}

bool take_hangup(void)
{
    return atomic_exchange(&hangup, false);
}

void die_of_stop_signal(void)
{
    /* The handler has reset itself, so this is fatal. */
    if (stop_requested())
        raise(stop_signal);
}

uint64_t clock_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}
