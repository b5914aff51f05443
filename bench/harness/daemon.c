/* usage: daemon compile|release|fork|exit SPEC COUNT
 * Prints the seconds that something took a host, COUNT times:
 *
 *   compile               from the spec to native code; the first is the process's first
 *   release, fork, exit   that call, at moments spread over a compile in the background
 *
 * It keeps to functions that every release has, and is built once for each library. */
#include <relex/relex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { SPREAD_US = 30000 };

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "could not %s\n", what);
        exit(1);
    }
}

static relex_scanner *compile(const char *spec, relex_backend backend)
{
    relex_scanner *scanner = NULL;
    relex_options *options = relex_options_new();
    require(options && relex_options_set(options, RELEX_OPTION_BACKEND, backend) == RELEX_OK &&
                relex_compile_file(spec, options, &scanner, NULL) == RELEX_OK,
            "compile the spec");
    relex_options_free(options);
    return scanner;
}

static double time_compile(const char *spec)
{
    double start = now();
    relex_scanner *scanner = compile(spec, RELEX_BACKEND_JIT);
    double taken = now() - start;
    relex_scanner_release(scanner);
    return taken;
}

/* The host's side: reports when it began the call, and unless that is exit, when it was over. */
static _Noreturn void interrupt_compile(const char *call, const char *spec, unsigned delay_us,
                                        int report)
{
    static relex_scanner *scanner;
    scanner = compile(spec, RELEX_BACKEND_AUTO);
    relex_scanner_expect(scanner, UINT64_C(1) << 40);
    require(!relex_scanner_fallback_reason(scanner), "start a compile");
    usleep(delay_us);
    double moments[2] = {now(), 0};
    if (strcmp(call, "release") == 0)
        relex_scanner_release(scanner);
    else if (strcmp(call, "fork") == 0 && fork() == 0)
        _exit(0);
    if (strcmp(call, "exit") != 0)
        moments[1] = now();
    exit(write(report, moments, sizeof moments) != sizeof moments);
}

static double time_call(const char *call, const char *spec, unsigned delay_us)
{
    int ends[2];
    require(pipe(ends) == 0 && fflush(stdout) == 0, "make a pipe");
    pid_t host = fork();
    if (host == 0)
        interrupt_compile(call, spec, delay_us, ends[1]);
    int status = -1;
    require(host > 0 && waitpid(host, &status, 0) == host && status == 0, "run the host");
    double ended = now();
    double moments[2];
    require(read(ends[0], moments, sizeof moments) == sizeof moments, "read the host's report");
    close(ends[0]);
    close(ends[1]);
    return (moments[1] > 0 ? moments[1] : ended) - moments[0];
}

int main(int argc, char **argv)
{
    require(argc == 4, "read the arguments");
    unsigned count = (unsigned)strtoul(argv[3], NULL, 10);
    for (unsigned i = 0; i < count; i++)
        printf("%.6f\n", strcmp(argv[1], "compile") == 0
                             ? time_compile(argv[2])
                             : time_call(argv[1], argv[2], i * SPREAD_US / count));
    return 0;
}
