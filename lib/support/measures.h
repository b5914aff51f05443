/* The sizes and times that the passes record of themselves. */
#ifndef RX_SUPPORT_MEASURES_H
#define RX_SUPPORT_MEASURES_H

#include "relex/relex.h"

#include <time.h>

enum { RX_MEASURE_COUNT = RELEX_MEASURE_LINE_STATES + 1 };

enum { RX_ENGINE_COUNT = RELEX_ENGINE_NATIVE_TAGGED_DFA + 1 };

/* The bytes that each engine has taken on one thread, until the scanner is told of them. */
typedef struct rx_engine_bytes {
    uint64_t of[RX_ENGINE_COUNT];
} rx_engine_bytes;

typedef struct rx_measures {
    uint64_t value[RX_MEASURE_COUNT];
} rx_measures;

static inline uint64_t rx_read_clock_ns(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

static inline uint64_t rx_clock_ns(void)
{
    return rx_read_clock_ns(CLOCK_MONOTONIC);
}

/* This thread's CPU time, by which a compile costs the same however busy the machine is. */
static inline uint64_t rx_cpu_clock_ns(void)
{
    return rx_read_clock_ns(CLOCK_THREAD_CPUTIME_ID);
}

/* Adds the time since `*clock` to a phase, and restarts the clock. */
static inline void rx_measure_lap(rx_measures *measures, relex_measure phase, uint64_t *clock)
{
    uint64_t now = rx_clock_ns();
    measures->value[phase] += now - *clock;
    *clock = now;
}

#endif
