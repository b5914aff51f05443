/* What a scanner gains as its input grows long: first lanes, and then native code. Each state only
 * moves down its list, and storing it publishes what goes with it, so streams read it unlocked. */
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

typedef enum rx_lanes_stage {
    RX_LANES_NEVER,
    RX_LANES_WAITING, /* for enough input */
    RX_LANES_BUILDING,
    RX_LANES_SETTLED /* the plan's fused automaton is final, though it may be empty */
} rx_lanes_stage;

typedef struct rx_tier {
    _Atomic rx_lanes_stage lanes;
    uint64_t fuse_ns;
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

static inline bool rx_tier_is_compiling(const rx_tier *tier)
{
    return rx_tier_state(tier) == RX_TIER_COMPILING;
}

/* The request lives in the arena. False, with a reason, when memory runs out. */
bool rx_request_prepare(rx_request *request, const rx_plan *plan, rx_arena *arena);

/* Builds the fused automaton now, or leaves it until it is needed. */
relex_status rx_tier_plan_lanes(relex_scanner *scanner, bool now);

/* Builds it if no one has begun to. A failure only leaves the scanner without lanes. */
relex_status rx_tier_build_lanes(const relex_scanner *scanner);

/* False if it gave up. */
bool rx_tier_compile_now(relex_scanner *scanner);

/* From now on, relex_scanner_expect may start a compile in the background. */
void rx_tier_wait_for_input(relex_scanner *scanner);

void rx_tier_give_up(rx_tier *tier, const char *reason);
void rx_tier_free(rx_tier *tier);

#endif
