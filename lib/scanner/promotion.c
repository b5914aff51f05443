/* How a tier comes by native code: it starts a job, and takes the image when it next looks.
 *
 * No thread does this but the host's, in passing. The one that has claimed the tier may start and
 * finish jobs; any other goes on with the code that there is. */
#include "scanner/tier.h"

#include "native/sandbox.h"
#include "plan/lanes/tune.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { LOOK_NS = 200000 }; /* between looks at a job, by those who are not waiting for it */

/* A forked child may take over from a thread that was about to have a job, or had just ended one.
 */
static bool claim(rx_tier *tier)
{
    if (!rx_claim_take(&tier->claimant))
        return false;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &tier->cancel_state);
    if (rx_tier_is_compiling(tier) && !tier->job)
        tier->state = RX_TIER_WAITING;
    return true;
}

static void unclaim(rx_tier *tier)
{
    int state = tier->cancel_state;
    rx_claim_drop(&tier->claimant);
    pthread_setcancelstate(state, NULL);
}

static void fail(rx_tier *tier, const char *reason, bool may_pass)
{
    tier->reason = rx_reasons_keep(&tier->reasons, reason);
    tier->next_try = rx_clock_ns() + rx_policy_retry_pause_ns(tier->failures++);
    tier->state = may_pass ? RX_TIER_WAITING : RX_TIER_GAVE_UP;
}

static bool refuse_if_too_large(rx_tier *tier)
{
    long long most = rx_tier_option(tier, RELEX_OPTION_MAX_JIT_STATES);
    uint32_t states = RX_MAX(tier->plan.dfa.state_count, 1) - 1;
    if (states <= most)
        return false;
    char reason[RX_REASON_SIZE];
    snprintf(reason, sizeof reason,
             "the DFA has %u states, over the limit of %lld (max-jit-states)", states, most);
    fail(tier, reason, false);
    return true;
}

/* ---- With the claim ---- */

/* A sample serves one compile. */
static void drop_sample(rx_tier *tier)
{
    rx_sample *sample = tier->sample;
    tier->has_sample = false;
    tier->sample = NULL;
    free(sample);
}

/* NULL if the lanes that there are cannot be bettered. */
static const rx_fused *tune_lanes(rx_tier *tier)
{
    rx_arena arena = {0};
    bool is_last = tier->lane_tunings + 1 == RX_MOST_LANE_TUNINGS;
    const rx_fused *tuned =
        rx_tune_lanes(&tier->plan, rx_tier_code(tier), tier->sample, !is_last, &arena);
    if (tuned)
        tier->tuned_lanes[tier->lane_tunings++] = arena;
    else
        rx_arena_free(&arena);
    tier->tries_to_tune++;
    tier->demand[RX_DEMAND_TUNED_LANES] = 0;
    return tuned;
}

/* Whether the job is only to better code that there is. Nobody has asked for that, so it does not
 * fall back to the caller's thread, and if it fails there is nothing to report. */
static bool is_tuning(const rx_tier *tier, unsigned parts)
{
    return (parts & ~RX_PART_CAPTURES & rx_tier_code(tier)->parts) != 0;
}

static void stop_tuning(rx_tier *tier)
{
    tier->direct_is_tuned = true;
    tier->lane_tunings = RX_MOST_LANE_TUNINGS;
    tier->state = RX_TIER_WAITING;
    drop_sample(tier);
}

/* A job with no parts only shows that the JIT can run. */
static void start_job(rx_tier *tier, unsigned parts)
{
    if (is_tuning(tier, parts) && rx_is_locked_down(tier->spec->options)) {
        stop_tuning(tier);
        return;
    }
    rx_order order = {parts ? RX_TASK_COMPILE : RX_TASK_DESCRIBE, tier->spec->options, &tier->plan,
                      .parts = parts};
    if (parts == RX_PART_TRACES) {
        rx_tracer_fetch(&tier->tracer, &tier->begun.traces);
        if (!tier->begun.traces)
            return;
        order.traces = &tier->begun.traces->list;
    }
    bool tunes_lanes =
        tier->has_sample && parts == RX_PART_LANES && tier->lane_tunings < RX_MOST_LANE_TUNINGS;
    if (tunes_lanes)
        order.fused = tune_lanes(tier);
    if (tier->has_sample && parts == RX_PART_DIRECT)
        order.sample = tier->sample;
    if (!is_tuning(tier, parts) || order.fused || order.sample) {
        tier->begun.parts = parts;
        tier->begun.fused = order.fused;
        tier->begun.tunes_direct = order.sample != NULL;
        tier->state = RX_TIER_COMPILING;
        tier->job = rx_job_start(&order, tier->compiles_inline && !is_tuning(tier, parts));
    }
    if (tunes_lanes || order.sample)
        drop_sample(tier);
}

/* The image belongs to the traces that it was made for, which may have been replaced meanwhile. */
static const char *add_trace_code(rx_tier *tier, const rx_reply *reply)
{
    rx_native code = {0};
    rx_image image = {0};
    const char *flaw = rx_image_map(&image, reply, &tier->plan, RX_PART_TRACES, &code);
    if (flaw)
        return flaw;
    tier->reason = NULL;
    rx_tracer_take_code(&tier->tracer, tier->begun.traces, image, &code);
    return NULL;
}

/* The code of other rules stays as it is. */
static void add_captures(rx_tier *tier, const rx_compiled_rules *compiled, rx_capture_fn *code)
{
    for (uint32_t i = 0; i < compiled->count; i++)
        rx_captures_set_native(tier->plan.captures, compiled->rules[i], code);
    tier->capture_compiles++;
    tier->full_compiles += compiled->is_full != 0;
    tier->demand[RX_DEMAND_CAPTURES] = 0;
}

/* Returns NULL, or why the image cannot be used. */
static const char *add_code(rx_tier *tier, const rx_reply *reply)
{
    unsigned count = tier->native_count;
    unsigned parts = tier->begun.parts;
    if (parts == RX_PART_TRACES)
        return add_trace_code(tier, reply);
    rx_native *native = &tier->natives[count];
    *native = *rx_tier_code(tier);
    if (parts & RX_PART_LANES)
        native->fused = tier->begun.fused ? tier->begun.fused : &tier->plan.fused;
    const char *flaw = rx_image_map(&tier->images[count], reply, &tier->plan, parts, native);
    if (flaw)
        return flaw;
    if (parts & RX_PART_CAPTURES)
        add_captures(tier, &reply->image.captures, native->kernels.captures);
    tier->reason = NULL; /* first, so that no one sees the code with a reason why there is none */
    tier->native_count++;
    if (tier->begun.tunes_direct)
        tier->direct_is_tuned = true;
    return NULL;
}

static void take_result(rx_tier *tier, rx_result result)
{
    const char *flaw = result.reply && tier->begun.parts ? add_code(tier, result.reply) : NULL;
    if (!flaw && result.reply) {
        tier->failures = 0;
        tier->state = RX_TIER_WAITING;
    } else if (is_tuning(tier, tier->begun.parts)) {
        stop_tuning(tier);
    } else {
        fail(tier, flaw ? flaw : result.reason, flaw || result.may_pass);
    }
}

static void finish_job(rx_tier *tier, uint64_t deadline)
{
    rx_job *job = tier->job;
    rx_result result;
    if (!rx_tier_is_compiling(tier) || !rx_job_await(job, deadline, &result))
        return;
    tier->job = NULL;
    take_result(tier, result);
    rx_trace_set *traces = tier->begun.traces;
    tier->begun.traces = NULL;
    rx_trace_set_release(traces);
    rx_job_free(job);
}

static bool is_due(rx_tier *tier)
{
    return rx_tier_state(tier) == RX_TIER_WAITING && rx_tier_wanted_part(tier) &&
           (!tier->reason || rx_clock_ns() >= tier->next_try);
}

/* Returns whether it started a job. */
static bool start_if_due(rx_tier *tier)
{
    unsigned part = is_due(tier) ? rx_tier_wanted_part(tier) : 0;
    if (part)
        start_job(tier, part);
    return part != 0;
}

/* Tuning gains too little for its time. So do more captures, once they have filled a compile. */
static bool is_worth_waiting_for(const rx_tier *tier)
{
    unsigned parts = tier->begun.parts;
    return parts == RX_PART_CAPTURES ? tier->full_compiles == 0 : !is_tuning(tier, parts);
}

/* ---- From any thread ---- */

bool rx_tier_compile_now(rx_tier *tier)
{
    if (refuse_if_too_large(tier))
        return false;
    tier->compiles_inline = true;
    rx_tier_expect(tier, UINT64_MAX);
    start_job(tier, rx_parts_of(&tier->plan));
    finish_job(tier, RX_FOR_EVER);
    return !tier->reason;
}

void rx_tier_compile_on_demand(rx_tier *tier)
{
    if (!refuse_if_too_large(tier))
        tier->state = RX_TIER_WAITING;
}

void rx_tier_sample(rx_tier *tier, const rx_run *run)
{
    if (!claim(tier))
        return;
    if (!tier->sample)
        tier->sample = calloc(1, sizeof *tier->sample);
    if (tier->sample && !rx_sample_add(tier->sample, run))
        tier->has_sample = true;
    tier->wants_sample = tier->sample && !tier->has_sample;
    unclaim(tier);
}

void rx_tier_collect(rx_tier *tier)
{
    if (!rx_tier_is_compiling(tier) || !claim(tier))
        return;
    finish_job(tier, 0);
    tier->next_look = rx_clock_ns() + LOOK_NS;
    unclaim(tier);
}

void rx_tier_promote(rx_tier *tier)
{
    if (rx_tier_is_compiling(tier) && rx_clock_ns() >= tier->next_look)
        rx_tier_collect(tier);
    if (!is_due(tier) || !claim(tier))
        return;
    if (start_if_due(tier))
        finish_job(tier, tier->compiles_inline && is_worth_waiting_for(tier) ? RX_FOR_EVER : 0);
    unclaim(tier);
}

/* Returns whether there may be more to wait for. */
static bool wait_for_one_job(rx_tier *tier, uint64_t deadline)
{
    if (rx_tier_lacks_tables(tier) || !claim(tier)) {
        nanosleep(&(struct timespec){.tv_nsec = LOOK_NS}, NULL);
        return true;
    }
    bool has_job = rx_tier_is_compiling(tier) || start_if_due(tier);
    finish_job(tier, deadline);
    unclaim(tier);
    return has_job && !tier->reason;
}

void rx_tier_wait(rx_tier *tier, uint64_t deadline)
{
    if (rx_tier_state(tier) == RX_TIER_FIXED)
        return;
    rx_tier_want_everything(tier);
    tier->next_try = 0;
    do
        rx_tier_build_tables(tier);
    while (wait_for_one_job(tier, deadline) && rx_clock_ns() < deadline);
}
