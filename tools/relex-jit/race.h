/* A race: several runners do the same job on one input in memory, turn about, so that whatever
 * else the machine does falls on all alike. One untimed pass comes first, and sums their tokens. */
#ifndef RELEX_JIT_RACE_H
#define RELEX_JIT_RACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "relex/relex.h"

enum { MAX_ROUNDS = 1000, MAX_RUNNERS = 32, REASON_SIZE = 512 };

/* Two NULs follow the text, since scanners from flex and re2c need them. */
typedef struct input {
    const char *name;
    char *text;
    size_t size;
} input;

typedef struct span {
    uint32_t rule;
    uint64_t start, end;
} span;

typedef struct tally {
    uint64_t tokens;
    uint64_t summed; /* how many tokens go into the checksum: none in a timed pass */
    uint64_t checksum;
    span last; /* the last one that did */
} tally;

typedef struct runner {
    const char *name;
    /* One pass over the input. Returns NULL, or why it failed. */
    const char *(*run)(void *state, const input *input, tally *tally);
    void (*release)(void *state);
    void *state;
    bool tokenless; /* a yardstick such as memcpy */
    /* If not NULL, this makes states or code as it scans, and is checked and timed after that. */
    const relex_scanner *warming;
    tally checked;
    double seconds[MAX_ROUNDS]; /* for one pass, in each round */
} runner;

typedef struct race {
    runner runners[MAX_RUNNERS];
    size_t count;
    unsigned rounds;
    double turn;      /* a runner repeats its pass until so many seconds have gone */
    bool by_cpu_time; /* of this process, which other load changes less than elapsed time */
    char failure[REASON_SIZE];
} race;

typedef struct spread {
    double median, low, high; /* low and high are the quartiles */
} spread;

typedef enum verdict { NOT_COMPARED, FASTER, SLOWER, TOO_CLOSE } verdict;

/* How many times as fast one runner is as another. */
typedef struct gain {
    verdict verdict;
    spread ratio; /* with 99% confidence, the true median lies between low and high */
} gain;

/* "-" is standard input. Returns false with errno set. The caller frees the text. */
bool input_read(input *input, const char *path);

void tally_add(tally *tally, uint64_t offset, const uint32_t *rules, const uint32_t *starts,
               const uint32_t *ends, size_t count);

/* Puts a value, such as a field's position, into the checksum of the token that is added next. */
void tally_note(tally *tally, uint64_t value);

/* Returns false, with `failure` set, if a runner fails or its tokens differ from the first's. */
bool race_run(race *race, const input *input);
void race_release(race *race);

/* After race_run, gives two runners further rounds until it is clear whether one is faster by a
 * tenth. Less than that is too close to call, since it can change from one run to the next. */
bool race_compare(race *race, runner *one, runner *other, const input *input, gain *gain);

double seconds_now(void);
double race_clock(const race *race);

/* Whether the command succeeds. Its output goes to standard error, and so stays out of a report. */
bool run_shell(const char *command);

/* Of 1 to MAX_ROUNDS values. */
spread spread_of(const double *values, size_t count);

/* Units in a second, given how many one pass covers. */
spread runner_rate(const runner *runner, unsigned rounds, double units);

#endif
