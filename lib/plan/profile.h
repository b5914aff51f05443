/* How often a sample of the real input has come to each state of the DFA. It says which states of a
 * large one are worth native code. Threads count at once, so a count may fall short. */
#ifndef RX_PLAN_PROFILE_H
#define RX_PLAN_PROFILE_H

#include "plan/table.h"

#include <stdatomic.h>

enum { RX_PROFILE_BYTES = 512 << 10 };

typedef struct rx_profile {
    atomic_uint bytes;    /* of the sample so far */
    atomic_uint visits[]; /* [state] */
} rx_profile;

/* NULL when memory runs out. */
rx_profile *rx_profile_new(uint32_t state_count, rx_arena *arena);

static inline bool rx_profile_is_complete(const rx_profile *profile)
{
    return atomic_load_explicit(&profile->bytes, memory_order_relaxed) >= RX_PROFILE_BYTES;
}

/* Counts the states of one token, and returns its size. */
size_t rx_profile_count(rx_profile *profile, const rx_dfa *dfa, uint32_t entry, const uint8_t *text,
                        size_t size, uint32_t *rule);

#endif
