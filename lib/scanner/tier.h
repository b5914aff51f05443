/* A plan, and the tiers of code that run it: first the direct kernel on its table, then lanes and
 * lines, and then native code, a part at a time. The policy says when; this is the mechanism.
 *
 * Storing a stage or a count publishes what goes with it, so streams read them unlocked. Letting go
 * of a tier cancels its compile. */
#ifndef RX_SCANNER_TIER_H
#define RX_SCANNER_TIER_H

#include "kernels/portable.h"
#include "native/image.h"
#include "native/job.h"
#include "parsed.h"
#include "scanner/policy.h"
#include "scanner/reasons.h"
#include "scanner/tracer.h"
#include "support/lock.h"

/* The direct kernel may be compiled twice: without a sample, and tuned. */
enum { RX_MOST_COMPILES = RX_PART_COUNT + 1 + RX_MOST_LANE_TUNINGS + RX_MOST_CAPTURE_COMPILES };

typedef enum rx_tier_stage {
    RX_TIER_FIXED,     /* the back end is one that has no native code */
    RX_TIER_WAITING,   /* for the policy to want a part, or after a failure for `next_try` */
    RX_TIER_COMPILING, /* there is a job */
    RX_TIER_GAVE_UP    /* for a reason that will not pass */
} rx_tier_stage;

/* Of the table for the line kernel, or for lanes. */
typedef enum rx_tables_stage {
    RX_TABLES_NEVER,
    RX_TABLES_WAITING, /* for enough input, or for the thread that is building it */
    RX_TABLES_SETTLED  /* the plan's `lines` or `fused` is final, though it may be empty */
} rx_tables_stage;

typedef struct rx_tier {
    atomic_size_t references;
    relex_spec *spec;
    rx_arena arena;
    rx_plan plan; /* owned, with all that it points to but the grammar */

    _Atomic uint64_t demand[RX_DEMAND_COUNT];
    _Atomic rx_tables_stage lines, lanes; /* built in that order */
    _Atomic uint64_t tables_ns;
    rx_claim builder;
    rx_arena line_arena, lane_arena;

    rx_tracer tracer;

    _Atomic rx_tier_stage state;
    bool compiles_inline; /* the thread that starts a job waits for it */
    atomic_uint capture_compiles, full_compiles;
    atomic_uint lane_tunings, tries_to_tune;
    atomic_bool direct_is_tuned;
    atomic_bool wants_sample, has_sample;
    rx_native natives[RX_MOST_COMPILES]; /* each has the kernels of the one before, and more */
    atomic_uint native_count;
    const char *_Atomic reason; /* why the last compile failed, or NULL */
    rx_reasons reasons;
    _Atomic uint64_t next_look, next_try; /* by rx_clock_ns */

    /* For the one thread that has claimed the tier. */
    rx_claim claimant;
    int cancel_state; /* put aside, since a cancelled thread would keep the claim for ever */
    rx_job *job;
    struct {
        unsigned parts;
        const rx_fused *fused; /* NULL for the plan's */
        bool tunes_direct;
        rx_trace_set *traces; /* retained, or NULL */
    } begun;                  /* what the job is for */
    rx_sample *sample;
    rx_arena tuned_lanes[RX_MOST_LANE_TUNINGS];
    unsigned failures; /* in a row */
    rx_image images[RX_MOST_COMPILES];
} rx_tier;

/* With an empty plan, for the pipeline to fill. NULL when memory runs out. */
rx_tier *rx_tier_new(const relex_spec *spec);
rx_tier *rx_tier_retain(rx_tier *tier);
void rx_tier_release(rx_tier *tier);

static inline int64_t rx_tier_option(const rx_tier *tier, relex_option which)
{
    return tier->spec->options->value[which];
}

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

rx_available_engines rx_tier_engines(const rx_tier *tier);

/* Adds the sizes and times of what the tier holds. */
void rx_tier_measure(rx_tier *tier, rx_measures *sum);

/* Builds the tables for lanes and lines now, or leaves them until they are needed. */
relex_status rx_tier_plan_tables(rx_tier *tier, bool now);

/* Builds them if no one has begun to. A failure only leaves the plan without them. */
relex_status rx_tier_build_tables(rx_tier *tier);

bool rx_tier_lacks_tables(const rx_tier *tier);

/* Has a snapshot of hot states come by native code as the scanner's own tier does, with the input
 * that that has seen. */
void rx_tier_follow(rx_tier *tier, const rx_tier *base);

/* Whether the input is long enough, and the plan lacks a fast kernel for the size of its DFA. */
bool rx_tier_wants_hot_states(const rx_tier *tier);

/* Counts bytes towards a demand, from any thread. It starts nothing. */
void rx_tier_count(rx_tier *tier, rx_demand demand, uint64_t bytes);

/* Raises the demand of the input to at least so many bytes. */
void rx_tier_expect(rx_tier *tier, uint64_t bytes);

/* Raises every demand that there can be so far. */
void rx_tier_want_everything(rx_tier *tier);

/* Readies a tier to take over the input of another: builds its tables, gives it the other's demand,
 * and starts what that calls for. */
void rx_tier_succeed(rx_tier *tier, const rx_tier *last);

/* The part that the policy would have compiled next, or 0. */
unsigned rx_tier_wanted_part(rx_tier *tier);

/* Tells the tracer of the bytes whose captures one thread has found. */
void rx_tier_report_captures(rx_tier *tier, const rx_engine_bytes *counts);

/* Builds the tables that the policy now wants, and then does rx_tier_promote. */
void rx_tier_advance(rx_tier *tier);

/* ---- Native code (promotion.c) ---- */

/* Compiles all that there is so far and waits for it, as rx_tier_promote will for what comes later.
 * If that fails it leaves a reason, and returns false. */
bool rx_tier_compile_now(rx_tier *tier);

/* From now on, rx_tier_promote may start a compile. */
void rx_tier_compile_on_demand(rx_tier *tier);

/* Offers the text that a run is about to scan, while `wants_sample` is set. */
void rx_tier_sample(rx_tier *tier, const rx_run *run);

/* Takes the code of a compile that has ended. It starts none, and waits for none. */
void rx_tier_collect(rx_tier *tier);

/* Collects now and then, and starts the compile that the policy wants. */
void rx_tier_promote(rx_tier *tier);

/* Compiles all that it can, until one fails or rx_clock_ns reaches the deadline. */
void rx_tier_wait(rx_tier *tier, uint64_t deadline);

#endif
