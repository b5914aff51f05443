#include "life.h"

#include "protocol/reply.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

_Noreturn void life_end_with(const char *cause, const char *detail)
{
    struct {
        rx_reply reply;
        char reason[RX_REASON_SIZE];
    } last = {.reply.kind = RX_FAILED};
    size_t size = 0;
    for (; *cause != '\0' && size < sizeof last.reason; cause++)
        last.reason[size++] = *cause;
    for (; *detail != '\0' && *detail != '\n' && size < sizeof last.reason; detail++)
        last.reason[size++] = *detail;
    rx_message_seal(&last.reply.message, sizeof last.reply + size);
    send(RX_SERVER_SOCKET, &last, last.reply.message.size, MSG_NOSIGNAL | MSG_DONTWAIT);
    _exit(EXIT_FAILURE);
}

/* LLVM says why it gives up only by printing. So standard output and error are a pipe, whose other
 * end is standard input. */
static bool catch_output(void)
{
    int ends[2];
    if (pipe2(ends, O_NONBLOCK) != 0 || dup2(ends[0], STDIN_FILENO) < 0 ||
        dup2(ends[1], STDOUT_FILENO) < 0 || dup2(ends[1], STDERR_FILENO) < 0)
        return false;
    for (int i = 0; i < 2; i++)
        if (ends[i] > STDERR_FILENO)
            close(ends[i]);
    return true;
}

static void report_crash(void)
{
    char printed[RX_REASON_SIZE] = {0};
    bool has_printed = read(STDIN_FILENO, printed, sizeof printed - 1) > 0;
    if (strstr(printed, "out of memory") || strstr(printed, "bad_alloc"))
        life_end_with("the compile server ran out of memory", "");
    life_end_with(has_printed ? "LLVM gave up: " : "the compile server crashed", printed);
}

static void leave_if_abandoned(void)
{
    struct pollfd socket = {.fd = RX_SERVER_SOCKET};
    if (poll(&socket, 1, 0) > 0)
        _exit(EXIT_SUCCESS);
}

static void on_signal(int number)
{
    int saved = errno;
    if (number == SIGIO)
        leave_if_abandoned();
    else if (number == SIGALRM)
        life_end_with(RX_TOO_SLOW, "");
    else
        report_crash();
    errno = saved;
}

static bool catch_signals(void)
{
    static const int caught[] = {SIGIO, SIGALRM, SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < RX_COUNT_OF(caught); i++)
        if (sigaction(caught[i], &action, NULL) != 0)
            return false;
    /* The library starts a server with every signal blocked, and the host may have ignored some. */
    signal(SIGTERM, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    return sigprocmask(SIG_SETMASK, &none, NULL) == 0;
}

bool life_begin(void)
{
    /* It is not to leave a core file, nor to keep the host's directory in use. */
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    return chdir("/") == 0 && catch_output() && catch_signals() && atexit(report_crash) == 0 &&
           fcntl(RX_SERVER_SOCKET, F_SETOWN, getpid()) == 0 &&
           fcntl(RX_SERVER_SOCKET, F_SETFL, O_ASYNC) == 0;
}

static void set_alarm(uint32_t ms)
{
    struct itimerval timer = {.it_value = {ms / 1000, (suseconds_t)(ms % 1000) * 1000}};
    setitimer(ITIMER_REAL, &timer, NULL);
}

void life_begin_work(uint32_t most_ms)
{
    leave_if_abandoned();
    set_alarm(most_ms);
}

void life_end_work(void)
{
    set_alarm(0);
    char warnings[4096];
    while (read(STDIN_FILENO, warnings, sizeof warnings) > 0) {
    }
}
