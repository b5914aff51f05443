/* A thread that is changing a scanner vanishes: in a forked child, or by being cancelled. */
#include "host.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>

static atomic_bool has_forked_enough;
static atomic_uint lines_learnt;
static relex_scanner *_Atomic unbuilt;

static void parse_line(const relex_scanner *scanner, const char *line, size_t size)
{
    relex_stream *stream;
    relex_fields *fields = relex_fields_new();
    relex_message message;
    REQUIRE(fields && relex_stream_new(scanner, &stream) == RELEX_OK);
    REQUIRE(relex_stream_parse_message(stream, fields, line, size, &message) == RELEX_OK);
    REQUIRE(message.rule == 1 && message.field_count == 1);
    REQUIRE(message.fields[0].text == line + size - 21 && message.fields[0].size == 20);
    relex_stream_free(stream);
    relex_fields_free(fields);
}

/* With a million states to make, it nearly always holds one of the scanner's locks. */
static void parse_random_line(const relex_scanner *scanner, test_random *random)
{
    char line[200];
    for (size_t i = 0; i < sizeof line; i++)
        line[i] = test_random_one_in(random, 2) ? 'a' : 'b';
    line[sizeof line - 22] = 'a';
    line[sizeof line - 1] = 'c';
    parse_line(scanner, line, sizeof line);
}

static void *keep_learning(void *scanner)
{
    for (test_random random = {1}; !has_forked_enough; lines_learnt++)
        parse_random_line(scanner, &random);
    return NULL;
}

static void *build_tables(void *scanner)
{
    relex_slot *slot;
    unbuilt = scanner;
    REQUIRE(relex_slot_new(scanner, &slot) == RELEX_OK);
    relex_slot_release(slot);
    return NULL;
}

static relex_scanner *compile_perl(const char *pattern)
{
    relex_patterns *patterns = relex_patterns_new();
    relex_spec *spec;
    relex_scanner *scanner;
    REQUIRE(patterns &&
            relex_patterns_add(patterns, RELEX_DIALECT_PCRE, pattern, strlen(pattern)) == RELEX_OK);
    REQUIRE(relex_spec_parse_patterns(patterns, NULL, &spec, NULL) == RELEX_OK);
    REQUIRE(relex_spec_compile(spec, &scanner, NULL) == RELEX_OK);
    relex_spec_release(spec);
    relex_patterns_free(patterns);
    return scanner;
}

void fork_while_learning(const char *unused)
{
    (void)unused;
    relex_scanner *scanner = compile_perl("a(?<tail>[ab]{20})c");
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, keep_learning, scanner) == 0);
    for (unsigned round = 0; round < 8; round++) {
        unsigned before = lines_learnt;
        AWAIT(lines_learnt > before);
        pid_t child = fork();
        if (child == 0) {
            alarm(SECONDS_UNTIL_HUNG / 2);
            parse_random_line(scanner, &(test_random){2 + round});
            _exit(0);
        }
        expect_child_to_succeed(child);
    }
    has_forked_enough = true;
    pthread_join(thread, NULL);
    relex_scanner_release(scanner);
}

/* The tables of this spec take many milliseconds. */
void fork_while_building(const char *unused)
{
    (void)unused;
    const relex_bundled *log = relex_bundled_find("log");
    relex_scanner *scanner;
    pthread_t thread;
    REQUIRE(relex_compile(log->text, log->size, "log", NULL, &scanner, NULL) == RELEX_OK);
    REQUIRE(pthread_create(&thread, NULL, build_tables, scanner) == 0);
    AWAIT(unbuilt);
    pid_t child = fork();
    if (child == 0) {
        alarm(SECONDS_UNTIL_HUNG / 2);
        relex_scanner_wait(scanner, 0);
        _exit(relex_scanner_measure(scanner, RELEX_MEASURE_LANE_STATES) == 0);
    }
    expect_child_to_succeed(child);
    pthread_join(thread, NULL);
    relex_scanner_release(scanner);
}

static void *wait_when_cancelled(void *scanner)
{
    pthread_cancel(pthread_self());
    relex_scanner_wait(scanner, 20);
    return NULL;
}

void cancel_a_waiter(const char *unused)
{
    (void)unused;
    pid_t server = hold_server();
    relex_scanner *scanner = words();
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, wait_when_cancelled, scanner) == 0);
    pthread_join(thread, NULL);
    REQUIRE(kill(server, SIGCONT) == 0);
    expect_native(scanner);
}
