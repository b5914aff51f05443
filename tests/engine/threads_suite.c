/* usage: test-threads-engine [PART_OF_A_NAME]. The first failure ends the run. */
#include "threads_suite.h"
#include "checks.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* For each test, and enough under a sanitizer. */
enum { SECONDS_UNTIL_HUNG = 900 };

#define NAMED(test) #test, test

static const struct {
    const char *name;
    void (*run)(void);
} tests[] = {
    {NAMED(drain_runs_the_cases)},
    {NAMED(drain_takes_linear_time)},
    {NAMED(drain_runs_random_specs)},
    {NAMED(drain_mends_tokens_that_span_pieces)},
    {NAMED(drain_mends_guesses_that_come_right)},
    {NAMED(pull_loses_nothing_to_short_reads)},
    {NAMED(drain_uses_at_most_64_threads)},
    {NAMED(pull_takes_large_pieces_of_a_long_input)},
    {NAMED(drain_commits_each_batch_after_its_work_and_stops_when_told)},
    {NAMED(every_byte_is_in_one_token_of_one_version)},
    {NAMED(a_dfa_that_is_too_large_runs_on_its_hot_states)},
    {NAMED(threads_share_the_states_of_patterns)},
#if WITH_JIT
    {NAMED(auto_moves_to_native_code_in_mid_stream)},
    {NAMED(auto_moves_to_native_code_under_many_threads)},
    {NAMED(auto_compiles_each_part_when_it_is_used)},
    {NAMED(auto_compiles_lanes_when_lines_do_not_suit)},
#endif
};

void report_failure(char *message)
{
    test_die("%s", message);
}

int main(int argc, char **argv)
{
    size_t passed = 0;
    for (size_t i = 0; i < TEST_COUNT_OF(tests); i++) {
        if (argc > 1 && !strstr(tests[i].name, argv[1]))
            continue;
        (void)fprintf(stderr, "%s\n", tests[i].name);
        alarm(SECONDS_UNTIL_HUNG);
        tests[i].run();
        passed++;
    }
    printf("%zu passed\n", passed);
    return passed == 0;
}
