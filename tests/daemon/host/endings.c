/* exit, fork and release in the middle of a compile. Where the compile is one that never ends, to
 * get past it at all shows that nothing waited. */
#include "host.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

static void *exit_soon(void *microseconds)
{
    usleep((useconds_t)strtoul(microseconds, NULL, 10));
    exit(0);
}

void exit_from_another_thread(const char *microseconds)
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, exit_soon, (void *)microseconds) == 0);
    for (;;)
        expect_native(words());
}

/* The module must be the broken one. The time limit is longer than that of any test. */
static relex_scanner *begin_endless_compile(void)
{
    relex_scanner *scanner = begin_compile(words_with(RELEX_OPTION_MAX_JIT_MS, 600000));
    servers found;
    AWAIT((found = find_servers()).count == 1);
    AWAIT(relex_scanner_is_compiling(scanner) && process_file_holds(found.ids[0], "comm", "stuck"));
    return scanner;
}

void release_during_compile(const char *unused)
{
    (void)unused;
    relex_scanner *scanner = begin_endless_compile();
    REQUIRE(!relex_scanner_wait(scanner, 0) && !relex_scanner_wait(scanner, 5));
    REQUIRE(relex_scanner_is_compiling(scanner) && !relex_scanner_fallback_reason(scanner));
    check_tokens(scanner);
    relex_scanner_release(scanner);
    AWAIT(find_servers().count == 0);
}

/* The suite sees to it that the server goes too. */
void die_during_compile(const char *how)
{
    static relex_scanner *volatile held; /* still reachable at exit, so no leak */
    held = begin_endless_compile();
    REQUIRE(held);
    if (strcmp(how, "abruptly") == 0)
        _exit(0);
}

void expect_child_to_succeed(pid_t child)
{
    int status = -1;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

void fork_during_compile(const char *unused)
{
    (void)unused;
    pid_t server = hold_server();
    relex_scanner *scanner = begin_compile(words());
    REQUIRE(relex_scanner_is_compiling(scanner));
    pid_t child = fork();
    if (child == 0) {
        alarm(SECONDS_UNTIL_HUNG);
        AWAIT(relex_scanner_backend(scanner) == RELEX_BACKEND_JIT);
        expect_native(scanner);
        exit(0);
    }
    expect_child_to_succeed(child);
    REQUIRE(relex_scanner_is_compiling(scanner) && kill(server, SIGCONT) == 0);
    expect_native(scanner);
}

/* A child that never calls the library must not keep its parent's server alive. */
void daemonise(const char *unused)
{
    (void)unused;
    adopt_orphans();
    pid_t parent = fork();
    if (parent == 0) {
        expect_native(words());
        REQUIRE(find_servers().count == 1);
        if (fork() == 0) {
            alarm(SECONDS_UNTIL_HUNG / 10); /* sooner than a server tires of being idle */
            AWAIT(find_servers().count == 0);
        }
        _exit(0);
    }
    unsigned children = 0;
    for (int status; wait(&status) > 0; children++)
        REQUIRE(status == 0);
    REQUIRE(children == 3); /* with the server */
}
