/* usage: interrupted-compile exit|fork|release MILLISECONDS
 * Starts a background compile, waits, and then does that. A program of its own, since what it
 * tests is how a process ends. */
#include "harness/transcript.h"
#include "harness/variants.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SECONDS_UNTIL_HUNG = 100 };

static const char spec[] = "%%\n[a-z]+ return WORD;\n[0-9]*1[0-9]{5} return NUMBER;\n[ \\n]\n";

static relex_scanner *start_compile(void)
{
    static const variant automatic = {"auto", RELEX_BACKEND_AUTO, RELEX_KERNEL_AUTO, NULL};
    relex_scanner *scanner = variant_compile(&automatic, spec, NULL);
    relex_scanner_expect(scanner, UINT64_C(1) << 40);
    return scanner;
}

static void scan_and_release(relex_scanner *scanner)
{
    test_bytes input = {0};
    test_bytes_repeat(&input, "word 100000\n", 10000);
    transcript got = transcript_of(scanner, input, (scan_setup){0}, (feeding){0});
    if (got.status != RELEX_END || got.flaw || got.tokens.count != 20000)
        test_die("the tokens are wrong");
    transcript_free(&got);
    test_bytes_free(&input);
    relex_scanner_release(scanner);
}

/* A child cannot free what the compiling thread held at the fork, so LeakSanitizer spares it. */
static bool is_child;

RELEX_API int leak_check_is_off(void) __asm__("__lsan_is_turned_off");

int leak_check_is_off(void)
{
    return is_child;
}

/* The child has the scanner, but not the thread that was compiling it. */
static void fork_and_scan(relex_scanner *scanner)
{
    pid_t child = fork();
    if (child == 0) {
        is_child = true;
        alarm(SECONDS_UNTIL_HUNG);
        scan_and_release(scanner);
        scan_and_release(start_compile());
        exit(0);
    }
    int status = -1;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0)
        test_die("the child ended with wait status %d", status);
    scan_and_release(scanner);
}

int main(int argc, char **argv)
{
    static relex_scanner *volatile held; /* still reachable at exit, so no leak */
    if (argc != 3)
        return 2;
    alarm(SECONDS_UNTIL_HUNG);
    held = start_compile();
    usleep(1000 * (useconds_t)strtoul(argv[2], NULL, 10));
    if (strcmp(argv[1], "fork") == 0) {
        fork_and_scan(held);
    } else if (strcmp(argv[1], "release") == 0) {
        relex_scanner_release(held);
        scan_and_release(start_compile());
    }
    return puts("done") < 0;
}
