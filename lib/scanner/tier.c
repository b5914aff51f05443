#include "scanner/tier.h"

#include "plan/lanes/fuse.h"
#include "plan/line_table.h"

#include <stdlib.h>

rx_tier *rx_tier_new(const relex_spec *spec)
{
    rx_tier *tier = calloc(1, sizeof *tier);
    if (!tier)
        return NULL;
    atomic_init(&tier->references, 1);
    tier->spec = rx_spec_retain(spec);
    tier->tracer = (rx_tracer){PTHREAD_MUTEX_INITIALIZER, .sampling = 1};
    return tier;
}

rx_tier *rx_tier_retain(rx_tier *tier)
{
    atomic_fetch_add_explicit(&tier->references, 1, memory_order_relaxed);
    return tier;
}

void rx_tier_release(rx_tier *tier)
{
    if (!tier || atomic_fetch_sub_explicit(&tier->references, 1, memory_order_acq_rel) > 1)
        return;
    rx_job_free(tier->job);
    for (unsigned i = 0; i < tier->native_count; i++)
        rx_image_unmap(&tier->images[i]);
    for (unsigned i = 0; i < RX_MOST_LANE_TUNINGS; i++)
        rx_arena_free(&tier->tuned_lanes[i]);
    free(tier->sample);
    rx_trace_set_release(tier->begun.traces);
    rx_tracer_free(&tier->tracer);
    rx_captures_free(tier->plan.captures);
    rx_programs_free(&tier->plan.programs);
    rx_dfa_free(&tier->plan.dfa);
    rx_arena_free(&tier->line_arena);
    rx_arena_free(&tier->lane_arena);
    rx_arena_free(&tier->arena);
    relex_spec_release(tier->spec);
    free(tier);
}

rx_available_engines rx_tier_engines(const rx_tier *tier)
{
    unsigned full_compiles = tier->full_compiles; /* first, so that it is never the greater */
    return (rx_available_engines){
        .asked = (relex_kernel)rx_tier_option(tier, RELEX_OPTION_KERNEL),
        .has_direct = tier->plan.dfa.state_count > 0,
        .has_lanes = tier->lanes == RX_TABLES_SETTLED && tier->plan.fused.state_count > 0,
        .has_lines = tier->lines == RX_TABLES_SETTLED && tier->plan.lines.state_count > 0,
        .native_parts = rx_tier_code(tier)->parts,
        .has_sample = tier->has_sample,
        .direct_is_tuned = tier->direct_is_tuned,
        .lane_tunings = tier->lane_tunings,
        .tries_to_tune = tier->tries_to_tune,
        .capture_compiles = tier->capture_compiles,
        .full_compiles = full_compiles};
}

void rx_tier_measure(rx_tier *tier, rx_measures *sum)
{
    const rx_plan *plan = &tier->plan;
    uint64_t words = (uint64_t)plan->dfa.state_count * plan->table.row_size;
    if (tier->lines == RX_TABLES_SETTLED) {
        sum->value[RELEX_MEASURE_LINE_STATES] += plan->lines.state_count;
        sum->value[RELEX_MEASURE_TABLE_BYTES] += rx_verdict_bytes(&plan->lines.dfa);
    }
    if (tier->lanes == RX_TABLES_SETTLED) {
        sum->value[RELEX_MEASURE_LANE_STATES] += plan->fused.state_count;
        words += (uint64_t)plan->fused.state_count * plan->fused.row_size;
    }
    sum->value[RELEX_MEASURE_PLAN_NS] += tier->tables_ns;
    sum->value[RELEX_MEASURE_TABLE_BYTES] += words * sizeof(uint32_t);
    const rx_native *code = rx_tier_code(tier);
    for (unsigned i = 0; i < RX_MEASURE_COUNT; i++)
        sum->value[i] += code->measures.value[i];
    rx_tracer_measure(&tier->tracer, sum);
}

/* ---- Tables for lanes and lines ---- */

relex_status rx_tier_plan_tables(rx_tier *tier, bool now)
{
    int64_t kernel = rx_tier_option(tier, RELEX_OPTION_KERNEL);
    bool is_auto = kernel == RELEX_KERNEL_AUTO;
    tier->lines = is_auto || kernel == RELEX_KERNEL_LINES ? RX_TABLES_WAITING : RX_TABLES_SETTLED;
    tier->lanes = is_auto || kernel == RELEX_KERNEL_LANES ? RX_TABLES_WAITING : RX_TABLES_SETTLED;
    return now || !is_auto ? rx_tier_build_tables(tier) : RELEX_OK;
}

/* Each starts from nothing, since a forked child may have inherited half of one. */
static relex_status build_lines(rx_tier *tier)
{
    rx_plan *plan = &tier->plan;
    plan->lines = (rx_lines){0};
    tier->line_arena = (rx_arena){0};
    bool forced = rx_policy_is_large(plan->dfa.state_count) ||
                  rx_tier_option(tier, RELEX_OPTION_KERNEL) == RELEX_KERNEL_LINES;
    relex_status status = rx_lines_build(&plan->lines, plan, forced, &tier->line_arena);
    tier->demand[RX_DEMAND_HOT_STATES] = 0; /* what went before says nothing of how they will do */
    return status;
}

static relex_status build_lanes(rx_tier *tier)
{
    rx_plan *plan = &tier->plan;
    memset(&plan->fused, 0, sizeof plan->fused);
    tier->lane_arena = (rx_arena){0};
    if (plan->lines.suits &&
        rx_policy_has_lines_alone(plan->dfa.state_count, rx_tier_engines(tier).asked))
        return RELEX_OK;
    return rx_fuse(&plan->fused, plan, NULL, &tier->lane_arena);
}

static relex_status build_table(rx_tier *tier, relex_kernel kernel)
{
    bool for_lines = kernel == RELEX_KERNEL_LINES;
    _Atomic rx_tables_stage *stage = for_lines ? &tier->lines : &tier->lanes;
    if (*stage != RX_TABLES_WAITING || (!for_lines && tier->lines != RX_TABLES_SETTLED) ||
        !rx_claim_take(&tier->builder))
        return RELEX_OK;
    relex_status status = RELEX_OK;
    if (*stage == RX_TABLES_WAITING) {
        uint64_t began = rx_clock_ns();
        status = for_lines ? build_lines(tier) : build_lanes(tier);
        tier->tables_ns += rx_clock_ns() - began;
        *stage = RX_TABLES_SETTLED;
    }
    rx_claim_drop(&tier->builder);
    return status;
}

relex_status rx_tier_build_tables(rx_tier *tier)
{
    relex_status status = build_table(tier, RELEX_KERNEL_LINES);
    return status == RELEX_OK ? build_table(tier, RELEX_KERNEL_LANES) : status;
}

bool rx_tier_lacks_tables(const rx_tier *tier)
{
    return tier->lines == RX_TABLES_WAITING || tier->lanes == RX_TABLES_WAITING;
}

/* ---- Following the policy ---- */

void rx_tier_follow(rx_tier *tier, const rx_tier *base)
{
    rx_tier_expect(tier, base->demand[RX_DEMAND_INPUT]);
    tier->compiles_inline = base->compiles_inline;
    if (rx_tier_option(tier, RELEX_OPTION_BACKEND) != RELEX_BACKEND_TABLE)
        rx_tier_compile_on_demand(tier);
}

static bool wants_table(const rx_tier *tier, relex_kernel kernel)
{
    return rx_policy_wants_table(kernel, tier->demand[RX_DEMAND_INPUT], tier->plan.dfa.state_count,
                                 (uint64_t)rx_tier_option(tier, RELEX_OPTION_JIT_THRESHOLD));
}

bool rx_tier_wants_hot_states(const rx_tier *tier)
{
    rx_available_engines engines = rx_tier_engines(tier);
    if (!engines.has_direct)
        return wants_table(tier, RELEX_KERNEL_LINES);
    return tier->lanes == RX_TABLES_SETTLED &&
           rx_policy_wants_hot_states(engines, tier->demand[RX_DEMAND_HOT_STATES],
                                      (uint64_t)rx_tier_option(tier, RELEX_OPTION_JIT_THRESHOLD));
}

/* Once nothing is left to decide, threads are spared the shared write. */
static bool is_counted(const rx_tier *tier, rx_demand demand)
{
    if (demand == RX_DEMAND_INPUT || demand == RX_DEMAND_HOT_STATES)
        return atomic_load_explicit(&tier->demand[demand], memory_order_relaxed) <
               (uint64_t)rx_tier_option(tier, RELEX_OPTION_JIT_THRESHOLD);
    rx_tier_stage stage = rx_tier_state(tier);
    return stage == RX_TIER_WAITING || stage == RX_TIER_COMPILING;
}

void rx_tier_count(rx_tier *tier, rx_demand demand, uint64_t bytes)
{
    if (bytes > 0 && is_counted(tier, demand))
        atomic_fetch_add_explicit(&tier->demand[demand], bytes, memory_order_relaxed);
}

static void raise_demand(rx_tier *tier, rx_demand demand, uint64_t bytes)
{
    bytes = RX_MIN(bytes, INT64_MAX); /* leaves room to count on */
    for (uint64_t known = tier->demand[demand]; known < bytes;)
        if (atomic_compare_exchange_weak(&tier->demand[demand], &known, bytes))
            return;
}

void rx_tier_expect(rx_tier *tier, uint64_t bytes)
{
    raise_demand(tier, RX_DEMAND_INPUT, bytes);
}

void rx_tier_want_everything(rx_tier *tier)
{
    raise_demand(tier, RX_DEMAND_INPUT, UINT64_MAX);
    raise_demand(tier, RX_DEMAND_LANES, UINT64_MAX);
    raise_demand(tier, RX_DEMAND_DIRECT, UINT64_MAX);
    if (tier->capture_compiles == 0 && tier->demand[RX_DEMAND_CAPTURES] > 0)
        raise_demand(tier, RX_DEMAND_CAPTURES, UINT64_MAX);
    rx_tracer_hurry(&tier->tracer, &tier->plan);
}

void rx_tier_succeed(rx_tier *tier, const rx_tier *last)
{
    rx_tier_build_tables(tier);
    for (unsigned i = 0; i < RX_DEMAND_TUNED_DIRECT; i++)
        raise_demand(tier, (rx_demand)i, last->demand[i]);
    rx_tier_advance(tier);
}

static rx_demands total_demand(const rx_tier *tier)
{
    rx_demands total;
    for (unsigned i = 0; i < RX_DEMAND_COUNT; i++)
        total.bytes[i] = atomic_load_explicit(&tier->demand[i], memory_order_relaxed);
    return total;
}

static uint64_t threshold_to_compile(const rx_tier *tier)
{
    uint64_t threshold = (uint64_t)rx_tier_option(tier, RELEX_OPTION_JIT_THRESHOLD);
    return tier->compiles_inline ? rx_policy_eager_threshold(threshold) : threshold;
}

unsigned rx_tier_wanted_part(rx_tier *tier)
{
    if (rx_tier_lacks_tables(tier))
        return 0;
    rx_demands total = total_demand(tier);
    rx_available_engines engines = rx_tier_engines(tier);
    engines.wants_trace_code = rx_tracer_wants_code(&tier->tracer, threshold_to_compile(tier));
    return rx_policy_next_part(engines, &total, threshold_to_compile(tier));
}

void rx_tier_report_captures(rx_tier *tier, const rx_engine_bytes *counts)
{
    if (!tier->plan.grammar->reads_records)
        rx_tier_count(tier, RX_DEMAND_CAPTURES, counts->of[RELEX_ENGINE_TAGGED_DFA]);
    rx_tracer_report(&tier->tracer, &tier->plan, counts, tier->demand[RX_DEMAND_INPUT],
                     threshold_to_compile(tier));
}

static void note_want_of_sample(rx_tier *tier)
{
    rx_demands total = total_demand(tier);
    if (!tier->wants_sample &&
        rx_policy_wants_sample(rx_tier_engines(tier), &total, threshold_to_compile(tier)))
        tier->wants_sample = true;
}

void rx_tier_advance(rx_tier *tier)
{
    if (tier->lines == RX_TABLES_WAITING && wants_table(tier, RELEX_KERNEL_LINES))
        build_table(tier, RELEX_KERNEL_LINES);
    if (tier->lanes == RX_TABLES_WAITING && wants_table(tier, RELEX_KERNEL_LANES))
        build_table(tier, RELEX_KERNEL_LANES);
    if (rx_tier_state(tier) == RX_TIER_WAITING)
        note_want_of_sample(tier);
    rx_tier_promote(tier);
}
