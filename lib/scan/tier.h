/* What a scanner gains as its input grows long: first lanes, and then native code, a part at a time
 * as the input shows a use for it (demand.h). Storing a state or a count publishes what goes with
 * it, so streams read them unlocked. */
#ifndef RX_SCAN_TIER_H
#define RX_SCAN_TIER_H

#include "scan/portable.h"

#include <stdatomic.h>

typedef enum rx_tier_stage {
    RX_TIER_FIXED,     /* nothing is left to compile, or the back end was chosen by name */
    RX_TIER_WAITING,   /* for enough input, or for a part to be wanted */
    RX_TIER_COMPILING, /* on the one thread that may add to `natives` */
    RX_TIER_GAVE_UP    /* `reason` is set */
} rx_tier_stage;

typedef enum rx_lanes_stage {
    RX_LANES_NEVER,
    RX_LANES_WAITING, /* for enough input */
    RX_LANES_BUILDING,
    RX_LANES_SETTLED /* the plan's `fused` and `lines` are final, though they may be empty */
} rx_lanes_stage;

typedef struct rx_tier {
    _Atomic rx_lanes_stage lanes;
    uint64_t fuse_ns;
    _Atomic rx_tier_stage state;
    _Atomic uint64_t bytes_seen;
    _Atomic uint64_t direct_bytes;  /* on which a native direct kernel might have been the faster */
    _Atomic uint64_t unlined_bytes; /* on which the line kernel was not clearly the fastest */
    _Atomic uint64_t missed_bytes;  /* of tokens that led native captures out of their states */
    atomic_bool pays;               /* the input is long enough for native code */
    atomic_uint wanted, begun;      /* parts */
    const rx_provider *provider;
    rx_native natives[RX_PART_COUNT]; /* each has the kernels of the one before, and more */
    atomic_uint native_count;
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

/* The best kernels so far. They are the portable ones while `parts` is 0. */
static inline const rx_native *rx_tier_code(const rx_tier *tier)
{
    unsigned count = atomic_load_explicit(&tier->native_count, memory_order_acquire);
    return count > 0 ? &tier->natives[count - 1] : &rx_portable_code;
}

/* The request lives in the arena. False, with a reason, when memory runs out. */
bool rx_request_prepare(rx_request *request, const rx_plan *plan, unsigned parts, rx_arena *arena);

/* Builds the automata for lanes and lines now, or leaves them until they are needed. */
relex_status rx_tier_plan_lanes(relex_scanner *scanner, bool now);

/* Builds them if no one has begun to. A failure only leaves the scanner without them. */
relex_status rx_tier_build_lanes(const relex_scanner *scanner);

/* Every part. False if it gave up. */
bool rx_tier_compile_now(relex_scanner *scanner);

/* From now on, relex_scanner_expect may start a compile in the background. */
void rx_tier_wait_for_input(relex_scanner *scanner);

/* Starts the most urgent part that is wanted and missing, unless a compile is running. */
void rx_tier_compile_what_is_wanted(relex_scanner *scanner);

void rx_tier_give_up(rx_tier *tier, const char *reason);
void rx_tier_free(rx_tier *tier);

#endif
