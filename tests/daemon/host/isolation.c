/* What the server and the host must not see of one another. */
#include "host.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>

static volatile sig_atomic_t signals_seen;

static void count_signal(int number)
{
    (void)number;
    signals_seen++;
}

static void expect_no_children(void)
{
    REQUIRE(wait(NULL) == -1 && errno == ECHILD && signals_seen == 0);
}

void look_for_children(const char *kind_of_host)
{
    if (strcmp(kind_of_host, "reaper") == 0)
        adopt_orphans();
    signal(SIGCHLD, strcmp(kind_of_host, "ignorer") == 0 ? SIG_IGN : count_signal);
    for (int round = 0; round < 2; round++) {
        expect_native(words());
        expect_no_children();
        servers found = find_servers();
        REQUIRE(found.count == 1 && kill(found.ids[0], SIGTERM) == 0);
        AWAIT(find_servers().count == 0);
        expect_no_children();
    }
}

/* A pipe ends only if no process is left with its other end. */
static void expect_no_inheritance(void)
{
    int ends[2];
    REQUIRE(pipe(ends) == 0 && setenv("SECRET", "of the host", 1) == 0);
    int high = fcntl(ends[1], F_DUPFD, 700);
    int output = dup(STDOUT_FILENO);
    REQUIRE(high > 0 && output > 0 && dup2(ends[1], STDOUT_FILENO) >= 0);
    expect_native(words());
    REQUIRE(dup2(output, STDOUT_FILENO) >= 0 && close(high) == 0 && close(ends[1]) == 0);
    REQUIRE(fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0 && read(ends[0], &(char){0}, 1) == 0);
    servers found = find_servers();
    REQUIRE(found.count == 1 && !process_file_holds(found.ids[0], "environ", "SECRET"));
}

void keep_descriptors(const char *kind_of_host)
{
    if (strcmp(kind_of_host, "reaper") == 0)
        adopt_orphans();
    expect_no_inheritance();
}

/* The library must neither use nor close the sockets that take the place of its own. */
void close_descriptors(const char *unused)
{
    (void)unused;
    enum { FIRST = STDERR_FILENO + 1, LAST = 40 };
    pid_t server = hold_server();
    relex_scanner *scanner = begin_compile(words());
    int ends[2];
    for (int descriptor = FIRST; descriptor <= LAST; descriptor++)
        close(descriptor);
    for (int descriptor = FIRST; descriptor <= LAST; descriptor += 2)
        REQUIRE(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    REQUIRE(close(STDIN_FILENO) == 0 && kill(server, SIGCONT) == 0);
    expect_native(scanner);
    for (int descriptor = FIRST; descriptor <= LAST; descriptor++)
        REQUIRE(read(descriptor, &(char){0}, 1) == -1 && errno == EAGAIN);
    REQUIRE(fcntl(STDIN_FILENO, F_GETFD) == -1);
}

/* The input is long enough to tune for, and the host forbids that only after it has its code. */
static void lock_down_and_scan(void)
{
    relex_options *options = relex_options_new();
    relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_JIT);
    relex_options_set(options, RELEX_OPTION_KERNEL, RELEX_KERNEL_DIRECT);
    relex_options_set(options, RELEX_OPTION_JIT_THRESHOLD, 1);
    const char *spec = "%%\n[a-z]+ return WORD;\n[ \\n]\n";
    relex_scanner *scanner;
    relex_stream *stream;
    REQUIRE(relex_compile(spec, strlen(spec), "spec", options, &scanner, NULL) == RELEX_OK);
    uint64_t code_bytes = relex_scanner_measure(scanner, RELEX_MEASURE_CODE_BYTES);
    forbid_processes();

    test_bytes input = {0};
    test_bytes_repeat(&input, "some words\n", 1500000);
    REQUIRE(relex_stream_new(scanner, &stream) == RELEX_OK);
    REQUIRE(relex_stream_feed(stream, input.data, input.size) == RELEX_OK);
    for (const relex_batch *batch; relex_stream_next_batch(stream, &batch) == RELEX_OK;)
        REQUIRE(!relex_scanner_fallback_reason(scanner));
    REQUIRE(relex_scanner_wait(scanner, UINT32_MAX) && !relex_scanner_fallback_reason(scanner));
    REQUIRE(relex_scanner_measure(scanner, RELEX_MEASURE_CODE_BYTES) == code_bytes);
    _exit(0);
}

void own_filter(const char *kind)
{
    if (strcmp(kind, "late") == 0)
        lock_down_and_scan();
    if (strcmp(kind, "mild") == 0) {
        filter_like_a_container();
        expect_native(words_with(RELEX_OPTION_JIT_PLACE, RELEX_JIT_PLACE_SERVER));
        return;
    }
    forbid_processes();
    expect_tables(words(), "seccomp");
    expect_native(words_with(RELEX_OPTION_BACKEND, RELEX_BACKEND_JIT));
    expect_native(words_with(RELEX_OPTION_JIT_PLACE, RELEX_JIT_PLACE_CALLER));
    _exit(0); /* a leak check would start a process */
}

void container_filter(const char *stage)
{
    if (strcmp(stage, "outside") == 0) {
        filter_like_a_container();
        execl("/proc/self/exe", "daemon-host", "container_filter", "inside", (char *)NULL);
        test_die("exec failed");
    }
    expect_no_inheritance();
    signal_workers("");
    forbid_processes();
    expect_tables(words(), "seccomp");
    _exit(0);
}

/* With gaps of one page all through it, mappings made one after another land gigabytes apart. */
void map_much(const char *unused)
{
    (void)unused;
    const size_t gap = (size_t)3 << 30;
    const size_t count = 40;
    char *space =
        mmap(NULL, count * gap, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    REQUIRE(space != MAP_FAILED);
    for (size_t i = 1; i < count; i++)
        munmap(space + i * gap, (size_t)getpagesize());
    expect_native(words());
    expect_native(words_with(RELEX_OPTION_JIT_PLACE, RELEX_JIT_PLACE_CALLER));
}

static atomic_uint batches_of_workers;

static bool check_mask(void *context, unsigned worker, const relex_batch *batch)
{
    (void)context;
    (void)batch;
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    batches_of_workers += worker > 0;
    return sigismember(&blocked, SIGTERM) == (worker > 0) &&
           sigismember(&blocked, SIGHUP) == (worker > 0) && !sigismember(&blocked, SIGBUS);
}

void signal_workers(const char *unused)
{
    (void)unused;
    relex_scanner *scanner = words_with(RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE);
    relex_stream *stream;
    test_bytes input = {0};
    test_bytes_repeat(&input, "some words\n", 200000);
    sigset_t none;
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, NULL);
    REQUIRE(relex_stream_new(scanner, &stream) == RELEX_OK);
    while (batches_of_workers == 0) {
        REQUIRE(relex_stream_feed(stream, input.data, input.size) == RELEX_OK);
        REQUIRE(relex_stream_drain(stream, 3, check_mask, NULL, NULL) == RELEX_NEED_INPUT);
    }
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    test_bytes_free(&input);
}
