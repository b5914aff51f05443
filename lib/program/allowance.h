/* The time that may be spent on making states.
 *
 * A state costs microseconds to make, and pays only if later input comes back to it. So patterns
 * make states while they have an allowance, and use the backtracker while they have none. Whoever
 * reads input adds to the allowance, at rates that scanner/policy.c sets. Times are estimates, from
 * counts of steps, so that a run can be repeated. */
#ifndef RX_PROGRAM_ALLOWANCE_H
#define RX_PROGRAM_ALLOWANCE_H

#include "regex/bytecode.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What making an edge takes, each unit of the stepper's work for it, and a backtracker's step. */
enum { RX_NS_PER_EDGE = 500, RX_NS_PER_WORK = 8, RX_NS_PER_STEP = 4 };

typedef struct rx_state_limits {
    int64_t first_ns; /* 0 where nothing else can do the work, so that there are no limits */
    int64_t most_ns;  /* that can be saved up */

    unsigned capture_percent; /* of the backtracker's time on captures, that is added */
    uint64_t free_capture_ns; /* that a rule without a gap may spend on those before it needs any */
    size_t backtracker_bytes; /* of each of its arrays; a record that needs more gets states */

    /* A rule's states are not settling once it has more than these, and records still lack some. */
    uint32_t spare_states, states_per_position, spare_states_of_gap;
} rx_state_limits;

/* Shared between threads. */
typedef struct rx_allowance {
    rx_state_limits limits;
    _Atomic int64_t balance; /* in ns, besides the first */
} rx_allowance;

static inline bool rx_allowance_is_limited(const rx_allowance *allowance)
{
    return allowance->limits.first_ns > 0;
}

static inline bool rx_allowance_is_spent(const rx_allowance *allowance)
{
    return rx_allowance_is_limited(allowance) &&
           atomic_load_explicit(&allowance->balance, memory_order_relaxed) <=
               -allowance->limits.first_ns;
}

/* Time that was spent is negative. */
static inline void rx_allowance_add(rx_allowance *allowance, int64_t ns)
{
    if (ns < 0 ||
        atomic_load_explicit(&allowance->balance, memory_order_relaxed) < allowance->limits.most_ns)
        atomic_fetch_add_explicit(&allowance->balance, ns, memory_order_relaxed);
}

static inline uint64_t rx_most_rule_states(const rx_allowance *allowance,
                                           const rx_bytecode *pattern)
{
    const rx_state_limits *limits = &allowance->limits;
    return (pattern->has_gap ? limits->spare_states_of_gap : limits->spare_states) +
           (uint64_t)limits->states_per_position * pattern->position_count;
}

#endif
