/* A scanner's way from tables to native code. The state only moves down its list, and storing it
 * publishes the members that go with it, so streams read it without a lock. */
#ifndef RX_SCAN_TIER_H
#define RX_SCAN_TIER_H

#include "plan/provider.h"

#include <stdatomic.h>

typedef enum rx_tier_stage {
    RX_TIER_FIXED,   /* the back end was chosen by name */
    RX_TIER_WAITING, /* for enough input */
    RX_TIER_COMPILING,
    RX_TIER_NATIVE, /* `native` is set */
    RX_TIER_GAVE_UP /* `reason` is set */
} rx_tier_stage;

typedef struct rx_tier {
    _Atomic rx_tier_stage state;
    _Atomic uint64_t bytes_seen;
    const rx_provider *provider;
    rx_native native;
    char reason[RX_REASON_SIZE];
} rx_tier;

static inline rx_tier_stage rx_tier_state(const rx_tier *tier)
{
    return atomic_load_explicit(&tier->state, memory_order_acquire);
}

/* The request lives in the arena. False, with a reason, when memory runs out. */
bool rx_request_prepare(rx_request *request, const rx_plan *plan, rx_arena *arena);

/* False if it gave up. */
bool rx_tier_compile_now(relex_scanner *scanner);

/* From now on, relex_scanner_expect may start a compile in the background. */
void rx_tier_wait_for_input(relex_scanner *scanner);

void rx_tier_give_up(rx_tier *tier, const char *reason);
void rx_tier_free(rx_tier *tier);

#endif
