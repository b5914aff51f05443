/* A plan, and the tiers of code that run it: first the direct kernel on its table, then lanes and
 * lines, and then native code, a part at a time. The policy says when; this is the mechanism.
 *
 * Storing a stage or a count publishes what goes with it, so streams read them unlocked. A compile
 * in the background holds a reference, so whoever lets go of a scanner need not wait for it. */
#ifndef RX_SCANNER_TIER_H
#define RX_SCANNER_TIER_H

#include "kernels/portable.h"
#include "parsed.h"
#include "scanner/policy.h"

typedef enum rx_tier_stage {
    RX_TIER_FIXED,     /* nothing is left to compile, or the back end was chosen by name */
    RX_TIER_WAITING,   /* for the policy to want a part */
    RX_TIER_COMPILING, /* on the one thread that may add to `natives` */
    RX_TIER_GAVE_UP    /* `reason` is set */
} rx_tier_stage;

/* Of the table for the line kernel, or for lanes. */
typedef enum rx_tables_stage {
    RX_TABLES_NEVER,
    RX_TABLES_WAITING, /* for enough input */
    RX_TABLES_BUILDING,
    RX_TABLES_SETTLED /* the plan's `lines` or `fused` is final, though it may be empty */
} rx_tables_stage;

typedef struct rx_tier {
    atomic_size_t references;
    relex_spec *spec;
    rx_arena arena;
    rx_plan plan; /* owned, with all that it points to but the grammar */

    _Atomic uint64_t demand[RX_DEMAND_COUNT];
    _Atomic rx_tables_stage lines, lanes; /* built in that order */
    _Atomic uint64_t tables_ns;

    _Atomic rx_tier_stage state;
    unsigned begun;       /* the parts of the compile in hand */
    bool compiles_inline; /* on the thread that asks, and not in the background */
    atomic_uint capture_compiles;
    const rx_provider *provider;
    rx_native natives[RX_PART_COUNT + RX_MOST_CAPTURE_COMPILES]; /* each has the kernels of the one
                                                                    before, and more */
    atomic_uint native_count;
    char reason[RX_REASON_SIZE];
} rx_tier;

/* With an empty plan, for the pipeline to fill. NULL when memory runs out. */
rx_tier *rx_tier_new(const relex_spec *spec);
rx_tier *rx_tier_retain(rx_tier *tier);
void rx_tier_release(rx_tier *tier);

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

rx_offer rx_tier_offer(const rx_tier *tier);

/* Adds the sizes and times of what the tier holds. */
void rx_tier_measure(const rx_tier *tier, rx_measures *sum);

/* Fills in a request for these parts, in the arena. False, with a reason, when memory runs out.
 * Release it either way. */
bool rx_request_prepare(rx_request *request, const rx_plan *plan, unsigned parts, rx_arena *arena);
void rx_request_release(rx_request *request);

/* Builds the tables for lanes and lines now, or leaves them until they are needed. */
relex_status rx_tier_plan_tables(rx_tier *tier, bool now);

/* Builds them if no one has begun to. A failure only leaves the plan without them. */
relex_status rx_tier_build_tables(rx_tier *tier);

/* Compiles all that there is so far on this thread, as rx_tier_advance will what comes later. If
 * that fails it gives up, and returns false. */
bool rx_tier_compile_now(rx_tier *tier);

/* From now on, rx_tier_advance may start a compile in the background. */
void rx_tier_compile_on_demand(rx_tier *tier);

/* Has a snapshot of hot states come by native code as the scanner's own tier does, with the input
 * that that has seen. */
void rx_tier_follow(rx_tier *tier, const rx_tier *base);

/* Whether the input is long enough, and the plan lacks a fast kernel for the size of its DFA. */
bool rx_tier_wants_hot_states(const rx_tier *tier);

/* Counts bytes towards a demand, from any thread. It starts nothing. */
void rx_tier_count(rx_tier *tier, rx_demand demand, uint64_t bytes);

/* Raises the demand of the input to at least so many bytes. */
void rx_tier_expect(rx_tier *tier, uint64_t bytes);

/* Builds or starts what the policy now wants. Only for the host's own threads, since one that
 * starts a compile may wait for it when it exits. */
void rx_tier_advance(rx_tier *tier);

/* No more native code will be made, for this reason. */
void rx_tier_give_up(rx_tier *tier, const char *reason);

#endif
