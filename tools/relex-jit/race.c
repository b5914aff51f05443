#include "race.h"

#include "output.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { PADDING = 2, FIRST_CAPACITY = 1 << 16 };

static bool read_all(input *input, FILE *file)
{
    for (size_t capacity = FIRST_CAPACITY; !feof(file); capacity *= 2) {
        char *text = realloc(input->text, capacity + PADDING);
        if (!text)
            return false;
        input->text = text;
        input->size += fread(text + input->size, 1, capacity - input->size, file);
        memset(text + input->size, 0, PADDING);
        if (ferror(file))
            return false;
    }
    return true;
}

bool input_read(input *input, const char *path)
{
    *input = (struct input){.name = path};
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!file)
        return false;
    bool read = read_all(input, file);
    int cause = errno;
    if (file != stdin)
        fclose(file);
    errno = cause;
    return read;
}

static uint64_t mix(uint64_t sum, uint64_t value)
{
    sum = (sum ^ value) * 0x9E3779B97F4A7C15U;
    return (sum ^ sum >> 32) + 1;
}

void tally_add(tally *tally, uint64_t offset, const uint32_t *rules, const uint32_t *starts,
               const uint32_t *ends, size_t count)
{
    for (size_t i = 0; i < count && tally->tokens + i < tally->summed; i++) {
        span token = {rules[i], offset + starts[i], offset + ends[i]};
        tally->checksum = mix(mix(mix(tally->checksum, token.rule), token.start), token.end);
        tally->last = token;
    }
    tally->tokens += count;
}

void tally_note(tally *tally, uint64_t value)
{
    if (tally->tokens < tally->summed)
        tally->checksum = mix(tally->checksum, value);
}

static double read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double seconds_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double race_clock(const race *race)
{
    return read_clock(race->by_cpu_time ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_MONOTONIC);
}

bool run_shell(const char *command)
{
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return false;
    char *const arguments[] = {"sh", "-c", (char *)command, NULL};
    pid_t child = 0;
    int status = 0;
    bool ran = posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO) == 0 &&
               posix_spawn(&child, "/bin/sh", &actions, NULL, arguments, environ) == 0 &&
               waitpid(child, &status, 0) == child;
    posix_spawn_file_actions_destroy(&actions);
    return ran && status == 0;
}

static bool pass(race *race, const runner *runner, const input *input, tally *tally)
{
    const char *failure = runner->run(runner->state, input, tally);
    if (failure)
        snprintf(race->failure, sizeof race->failure, "%s: %s", runner->name, failure);
    return !failure;
}

static tally sum_first(race *race, const runner *runner, const input *input, uint64_t tokens)
{
    tally tally = {.summed = tokens};
    pass(race, runner, input, &tally);
    return tally;
}

static void describe_last(char *text, size_t size, tally tally)
{
    if (tally.tokens < tally.summed)
        snprintf(text, size, "no more tokens");
    else
        snprintf(text, size, "rule %" PRIu32 " on bytes %" PRIu64 " to %" PRIu64, tally.last.rule,
                 tally.last.start, tally.last.end);
}

/* Bisects on checksums of prefixes, so that no list of tokens need be kept. */
static void explain_difference(race *race, const runner *one, const runner *other,
                               const input *input)
{
    uint64_t same = 0;
    uint64_t differs = one->checked.tokens + 1;
    while (differs - same > 1) {
        uint64_t middle = same + (differs - same) / 2;
        if (sum_first(race, one, input, middle).checksum ==
            sum_first(race, other, input, middle).checksum)
            same = middle;
        else
            differs = middle;
    }
    char first[96];
    char second[96];
    describe_last(first, sizeof first, sum_first(race, one, input, differs));
    describe_last(second, sizeof second, sum_first(race, other, input, differs));
    snprintf(race->failure, sizeof race->failure,
             "token %" PRIu64 " differs%s: %s has %s, %s has %s", differs,
             strcmp(first, second) == 0 ? " in its fields" : "", one->name, first, other->name,
             second);
}

/* Runs until some turns have gone by without a compile. */
static bool warm_up(race *race, const runner *runner, const input *input)
{
    enum { LEAST_PASSES = 3, QUIET_TURNS = 20 };
    tally tally = {0};
    uint64_t code_bytes = 0;
    double quiet_since = race_clock(race);
    for (unsigned passes = 0;
         passes < LEAST_PASSES || race_clock(race) < quiet_since + QUIET_TURNS * race->turn;
         passes++) {
        if (!pass(race, runner, input, &tally))
            return false;
        uint64_t bytes_before = code_bytes;
        code_bytes = relex_scanner_measure(runner->warming, RELEX_MEASURE_CODE_BYTES);
        if (relex_scanner_is_compiling(runner->warming) || code_bytes != bytes_before)
            quiet_since = race_clock(race);
    }
    return true;
}

static bool check(race *race, const input *input)
{
    const runner *first = NULL;
    for (size_t i = 0; i < race->count; i++) {
        runner *runner = &race->runners[i];
        show_progress(input->name, "check", i + 1, race->count);
        runner->checked = (tally){.summed = UINT64_MAX};
        if ((runner->warming && !warm_up(race, runner, input)) ||
            !pass(race, runner, input, &runner->checked))
            return false;
        if (runner->tokenless)
            continue;
        first = first ? first : runner;
        if (runner->checked.checksum != first->checked.checksum) {
            explain_difference(race, first, runner, input);
            return false;
        }
    }
    return true;
}

static bool take_turn(race *race, runner *runner, const input *input, unsigned round)
{
    double start = race_clock(race);
    double spent = 0;
    uint64_t passes = 0;
    tally tally = {0};
    do {
        /* Reading the clock may take longer than a pass over a tiny input. */
        for (uint64_t more = passes / 8 + 1; more > 0; more--, passes++)
            if (!pass(race, runner, input, &tally))
                return false;
        spent = race_clock(race) - start;
    } while (spent <= race->turn);
    runner->seconds[round] = spent / (double)passes;
    if (tally.tokens == passes * runner->checked.tokens)
        return true;
    snprintf(race->failure, sizeof race->failure, "%s: the number of tokens changed between passes",
             runner->name);
    return false;
}

bool race_run(race *race, const input *input)
{
    bool going = check(race, input);
    for (unsigned round = 0; going && round < race->rounds; round++) {
        show_progress(input->name, "round", round + 1, race->rounds);
        /* Every other round goes backwards, so that no runner always follows the same one. */
        for (size_t i = 0; going && i < race->count; i++)
            going =
                take_turn(race, &race->runners[round % 2 ? race->count - 1 - i : i], input, round);
    }
    clear_progress();
    return going;
}

void race_release(race *race)
{
    for (size_t i = 0; i < race->count; i++)
        race->runners[i].release(race->runners[i].state);
    race->count = 0;
}

static int compare_doubles(const void *left, const void *right)
{
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a > b) - (a < b);
}

static double quantile(const double *sorted, size_t count, double share)
{
    double place = share * (double)(count - 1);
    size_t below = (size_t)place;
    size_t above = below + 1 < count ? below + 1 : below;
    return sorted[below] + (sorted[above] - sorted[below]) * (place - (double)below);
}

spread spread_of(const double *values, size_t count)
{
    double sorted[MAX_ROUNDS];
    memcpy(sorted, values, count * sizeof *values);
    qsort(sorted, count, sizeof *sorted, compare_doubles);
    return (spread){quantile(sorted, count, 0.5), quantile(sorted, count, 0.25),
                    quantile(sorted, count, 0.75)};
}

spread runner_rate(const runner *runner, unsigned rounds, double units)
{
    double rates[MAX_ROUNDS];
    for (unsigned round = 0; round < rounds; round++)
        rates[round] = units / runner->seconds[round];
    return spread_of(rates, rounds);
}

/* By the sign test: the count of rounds below the true median is that of heads in so many tosses.
 */
static spread median_ratio(const runner *one, const runner *other, unsigned rounds)
{
    double ratios[MAX_ROUNDS];
    for (unsigned round = 0; round < rounds; round++)
        ratios[round] = other->seconds[round] / one->seconds[round];
    qsort(ratios, rounds, sizeof *ratios, compare_doubles);
    size_t outside = (size_t)((rounds - 2.6 * sqrt(rounds)) / 2);
    return (spread){quantile(ratios, rounds, 0.5), ratios[outside], ratios[rounds - 1 - outside]};
}

bool race_compare(race *race, runner *one, runner *other, const input *input, gain *gain)
{
    enum { LEAST_ROUNDS = 8, MOST_ROUNDS = 60 };
    const double margin = 1.1;
    for (unsigned rounds = race->rounds;; rounds++) {
        if (rounds >= LEAST_ROUNDS) {
            spread ratio = gain->ratio = median_ratio(one, other, rounds);
            gain->verdict = ratio.low > margin        ? FASTER
                            : ratio.high < 1 / margin ? SLOWER
                                                      : TOO_CLOSE;
            bool is_surely_close = ratio.low > 1 / margin && ratio.high < margin;
            if (gain->verdict != TOO_CLOSE || is_surely_close || rounds >= MOST_ROUNDS)
                return true;
        }
        if (!take_turn(race, rounds % 2 ? one : other, input, rounds) ||
            !take_turn(race, rounds % 2 ? other : one, input, rounds))
            return false;
    }
}
