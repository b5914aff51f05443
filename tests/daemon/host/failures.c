/* Servers that are missing, starved, killed, slow or busy. The tokens stay the same throughout. */
#include "host.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>

/* The suite has spoilt the server or the module. */
void fall_back(const char *part_of_reason)
{
    expect_tables(words(), part_of_reason);
    REQUIRE(!process_file_holds(getpid(), "maps", "relex-llvm"));
}

void low_memory(const char *kilobytes_left)
{
    relex_scanner *scanner = words();
    test_bytes sizes = test_file_read("/proc/self/statm");
    struct rlimit limit;
    REQUIRE(getrlimit(RLIMIT_AS, &limit) == 0);
    struct rlimit low = {strtoul(sizes.data, NULL, 10) * (rlim_t)getpagesize() +
                             strtoul(kilobytes_left, NULL, 10) * 1024,
                         limit.rlim_max};
    test_bytes_free(&sizes);
    REQUIRE(setrlimit(RLIMIT_AS, &low) == 0);
    REQUIRE(relex_scanner_wait(scanner, FOR_EVER) || relex_scanner_fallback_reason(scanner));
    check_tokens(scanner);
    REQUIRE(setrlimit(RLIMIT_AS, &limit) == 0);
    /* A server from before is under the limit still, until it fails. */
    AWAIT(relex_scanner_wait(scanner, FOR_EVER));
    check_tokens(scanner);
    relex_scanner_release(scanner);
}

static void kill_servers(void)
{
    servers found = find_servers();
    for (size_t i = 0; i < found.count; i++)
        kill(found.ids[i], SIGKILL);
}

static atomic_bool is_over;

static void *scan_until_over(void *slot)
{
    relex_stream *stream;
    REQUIRE(relex_stream_new_on_slot(slot, &stream) == RELEX_OK);
    for (; !is_over; usleep(2000))
        check_stream(stream);
    relex_stream_free(stream);
    return NULL;
}

void kill_at_random(const char *seed)
{
    test_random random = {strtoul(seed, NULL, 10)};
    relex_scanner *scanner = begin_compile(words());
    relex_slot *slot;
    REQUIRE(relex_slot_new(scanner, &slot) == RELEX_OK);
    pthread_t threads[2];
    for (size_t i = 0; i < TEST_COUNT_OF(threads); i++)
        REQUIRE(pthread_create(&threads[i], NULL, scan_until_over, slot) == 0);
    for (int round = 0; round < 16; round++) {
        relex_scanner_wait(scanner, (uint32_t)test_random_below(&random, 150));
        if (test_random_one_in(&random, 2)) {
            relex_scanner_release(scanner);
            scanner = words();
            relex_slot_publish(slot, scanner);
        }
        usleep((useconds_t)test_random_below(&random, 5000));
        kill_servers();
    }
    is_over = true;
    for (size_t i = 0; i < TEST_COUNT_OF(threads); i++)
        pthread_join(threads[i], NULL);
    relex_slot_release(slot);
    AWAIT(!relex_scanner_is_compiling(scanner));
    expect_native(scanner);
}

/* Scanning alone must bring the next try about. */
void try_again(const char *unused)
{
    (void)unused;
    char *server = test_format("%s/relex-server", getenv("RELEX_JIT_DIR"));
    char *hidden = test_format("%s.hidden", server);
    REQUIRE(rename(server, hidden) == 0);
    relex_scanner *scanner = begin_compile(words());
    const char *reason = relex_scanner_fallback_reason(scanner);
    REQUIRE(reason && !relex_scanner_is_compiling(scanner));
    REQUIRE(rename(hidden, server) == 0);
    for (; relex_scanner_backend(scanner) != RELEX_BACKEND_JIT; usleep(10000))
        check_tokens(scanner);
    REQUIRE(!relex_scanner_fallback_reason(scanner) && reason[0] != '\0');
    relex_scanner_release(scanner);

    /* With no server to be had, only whoever names the back end gets LLVM. */
    kill_servers();
    REQUIRE(rename(server, hidden) == 0);
    AWAIT(find_servers().count == 0);
    expect_tables(words(), "did not start");
    REQUIRE(!process_file_holds(getpid(), "maps", "relex-llvm"));
    expect_native(words_with(RELEX_OPTION_BACKEND, RELEX_BACKEND_JIT));
    REQUIRE(rename(hidden, server) == 0);
    free(server);
    free(hidden);
}

/* A copy of the program, with the JIT beside it, must find that after its own file has gone. */
void outlive_own_file(const char *which)
{
    const char *directory = getenv("RELEX_JIT_DIR");
    REQUIRE(directory && chdir(directory) == 0);
    if (strcmp(which, "original") == 0) {
        test_bytes program = test_file_read("/proc/self/exe");
        free(test_file_write(".", "copy", program.data, program.size));
        REQUIRE(chmod("copy", S_IRWXU) == 0 && symlink(".", "relex") == 0);
        execl("copy", "daemon-host", "outlive_own_file", "copy", (char *)NULL);
        test_die("exec failed");
    }
    REQUIRE(unlink("copy") == 0 && unsetenv("RELEX_JIT_DIR") == 0);
    expect_native(words());
    REQUIRE(unlink("relex") == 0);
}

/* A server that is held cannot keep the time itself. One with the broken module does, even while
 * its host is not looking. */
void time_out(const char *is_held)
{
    pid_t held = is_held[0] != '\0' ? hold_server() : 0;
    relex_scanner *scanner = begin_compile(words_with(RELEX_OPTION_MAX_JIT_MS, 50));
    AWAIT(held || find_servers().count == 0);
    AWAIT(!relex_scanner_is_compiling(scanner));
    const char *reason = relex_scanner_fallback_reason(scanner);
    REQUIRE(reason && strstr(reason, "took longer"));
    check_tokens(scanner);
    relex_scanner_release(scanner);
    REQUIRE(!held || kill(held, SIGCONT) == 0);
}

void pass_a_long_compile(const char *unused)
{
    (void)unused;
    pid_t server = hold_server();
    relex_scanner *slow = begin_compile(words());
    expect_native(words());
    REQUIRE(relex_scanner_is_compiling(slow) && kill(server, SIGCONT) == 0);
    expect_native(slow);
}

void compile_a_burst(const char *unused)
{
    (void)unused;
    relex_scanner *scanners[12];
    for (size_t i = 0; i < TEST_COUNT_OF(scanners); i++)
        scanners[i] = begin_compile(words());
    for (size_t i = TEST_COUNT_OF(scanners); i-- > 0;) {
        if (i % 3 != 0) { /* the others are cancelled: some in the queue, and some running */
            AWAIT(relex_scanner_backend(scanners[i]) == RELEX_BACKEND_JIT);
            check_tokens(scanners[i]);
        }
        relex_scanner_release(scanners[i]);
    }
    AWAIT(find_servers().count <= 2);
}

/* No version scans as much as the threshold, but together they do. */
void swap_versions(const char *unused)
{
    (void)unused;
    enum { THRESHOLD = 250000, VERSIONS_BELOW_IT = 3 };
    relex_scanner *scanner = words_with(RELEX_OPTION_JIT_THRESHOLD, THRESHOLD);
    relex_slot *slot;
    relex_stream *stream;
    REQUIRE(relex_scanner_measure(scanner, RELEX_MEASURE_LANE_STATES) == 0);
    REQUIRE(relex_slot_new(scanner, &slot) == RELEX_OK);
    REQUIRE(relex_scanner_measure(scanner, RELEX_MEASURE_LANE_STATES) > 0);
    REQUIRE(relex_stream_new_on_slot(slot, &stream) == RELEX_OK);
    for (int version = 1; version <= VERSIONS_BELOW_IT; version++) {
        REQUIRE(!relex_scanner_is_compiling(scanner));
        REQUIRE(relex_scanner_backend(scanner) == RELEX_BACKEND_TABLE);
        check_stream(stream);
        relex_scanner_release(scanner);
        scanner = words_with(RELEX_OPTION_JIT_THRESHOLD, THRESHOLD);
        relex_slot_publish(slot, scanner);
    }
    AWAIT(relex_scanner_backend(scanner) == RELEX_BACKEND_JIT);
    check_stream(stream);
    relex_scanner_release(scanner);
    relex_stream_free(stream);
    relex_slot_release(slot);
}
