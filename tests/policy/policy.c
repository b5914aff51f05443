/* The policy, on made-up timings. */
#include "scanner/policy.h"

#include <criterion/criterion.h>

enum { DIRECT = RELEX_KERNEL_DIRECT, LANES = RELEX_KERNEL_LANES, LINES = RELEX_KERNEL_LINES };

#define MIB (UINT64_C(1) << 20)
#define THRESHOLD (64 * MIB)

/* A stream on which each kernel has a fixed pace, in ns for each byte. */
typedef struct machine {
    rx_available_engines engines;
    double pace[RX_KERNEL_COUNT];
    uint64_t chunk;
    rx_timings timings;
    uint64_t bytes_by[RX_KERNEL_COUNT];
    double ns;
    rx_demands demands;
} machine;

static machine with_paces(double direct, double lanes, double lines)
{
    return (machine){
        .engines = {.has_direct = true, .has_lanes = lanes > 0, .has_lines = lines > 0},
        .pace = {[DIRECT] = direct, [LANES] = lanes, [LINES] = lines},
        .chunk = RX_BLOCK};
}

static void scan(machine *m, uint64_t size)
{
    for (uint64_t done = 0; done < size; done += m->chunk) {
        relex_kernel kernel = rx_policy_pick(&m->timings, m->engines, m->chunk);
        double ns = m->pace[kernel] * (double)m->chunk;
        rx_demands shown = rx_policy_record(&m->timings, kernel, m->chunk, (uint64_t)ns);
        for (size_t i = 0; i < RX_DEMAND_COUNT; i++)
            m->demands.bytes[i] += shown.bytes[i];
        m->demands.bytes[RX_DEMAND_INPUT] += m->chunk;
        m->bytes_by[kernel] += m->chunk;
        m->ns += ns;
    }
}

static unsigned next_part(const machine *m)
{
    return rx_policy_next_part(m->engines, &m->demands, THRESHOLD);
}

Test(policy, the_fastest_kernel_leads_and_trials_cost_little)
{
    static const double paces[][3] = {{1, 3, 9}, {3, 1, 9}, {9, 3, 1}, {1, 9, 3},
                                      {1, 2, 0}, {2, 1, 0}, {1, 0, 2}, {1, 0, 0}};
    for (size_t i = 0; i < RX_COUNT_OF(paces); i++) {
        machine m = with_paces(paces[i][0], paces[i][1], paces[i][2]);
        scan(&m, 1024 * MIB);
        cr_expect_lt(m.ns, 1.015 * 1024 * MIB, "case %zu", i);
    }
}

Test(policy, a_leader_that_slows_is_soon_replaced)
{
    machine m = with_paces(4, 1, 0);
    scan(&m, 8 * MIB);
    m.pace[LANES] = 20;
    scan(&m, MIB);
    cr_expect_eq((int)m.timings.leader, DIRECT);
}

Test(policy, a_kernel_named_by_the_user_runs_untimed)
{
    machine m = with_paces(1, 9, 0);
    m.engines.asked = RELEX_KERNEL_LANES;
    scan(&m, 8 * MIB);
    cr_expect_eq(m.bytes_by[DIRECT], 0);
    cr_expect_not(rx_policy_wants_time(&m.timings, RELEX_KERNEL_LANES));
}

Test(policy, chunks_too_short_for_lanes_still_compare_the_others)
{
    machine m = with_paces(1, 0.1, 5);
    m.chunk = 4096;
    scan(&m, 64 * MIB);
    cr_expect_eq(m.bytes_by[LANES], 0);
    cr_expect_gt(m.bytes_by[DIRECT], 60 * MIB);
}

Test(policy, native_code_starts_the_timings_anew)
{
    machine m = with_paces(1, 15, 0);
    scan(&m, 8 * MIB);
    m.engines.native_parts = RX_PART_LANES;
    m.pace[LANES] = 0.5;
    scan(&m, MIB / 2);
    cr_expect_eq((int)m.timings.leader, LANES);
}

Test(policy, lanes_are_compiled_at_the_threshold_and_direct_only_if_it_could_win)
{
    machine m = with_paces(4, 1, 0);
    scan(&m, THRESHOLD - MIB);
    cr_expect_eq(next_part(&m), 0);
    scan(&m, MIB);
    cr_expect_eq(next_part(&m), RX_PART_LANES);
    m.engines.native_parts = RX_PART_LANES;
    scan(&m, 10 * THRESHOLD);
    cr_expect_eq(next_part(&m), 0);
    m.pace[LANES] = 5;
    scan(&m, 2 * THRESHOLD);
    cr_expect_eq(next_part(&m), RX_PART_DIRECT);
}

Test(policy, interruptions_of_lines_with_a_clear_lead_call_for_no_compile)
{
    machine m = with_paces(4, 3, 1);
    for (int i = 0; i < 1000; i++) {
        m.pace[LINES] = 1;
        scan(&m, 10 * MIB);
        m.pace[LINES] = 30;
        scan(&m, m.chunk);
    }
    cr_expect_eq(next_part(&m), 0);

    machine close = with_paces(4, 1.2, 1);
    scan(&close, THRESHOLD);
    cr_expect_eq(next_part(&close), RX_PART_LANES);
}

Test(policy, tables_wait_longer_for_a_larger_automaton)
{
    cr_expect_not(rx_policy_wants_table(RELEX_KERNEL_LANES, MIB - 1, 10, THRESHOLD));
    cr_expect(rx_policy_wants_table(RELEX_KERNEL_LANES, MIB, 10, THRESHOLD));
    cr_expect_not(rx_policy_wants_table(RELEX_KERNEL_LANES, MIB, 4000, THRESHOLD));
    cr_expect(rx_policy_wants_table(RELEX_KERNEL_LANES, THRESHOLD, 1000000, THRESHOLD));
}

/* Reports bytes in lumps, as an input of which traces take so many in a hundred, and fills each
 * sample at once. Each derivation spends all that it may. Returns how many there were. */
static unsigned count_derivations(rx_trace_stats *stats, uint64_t bytes, uint64_t traced_percent)
{
    enum { LUMP = 100 << 10 };
    unsigned before = stats->derivations;
    rx_engine_bytes lump = {{[RELEX_ENGINE_TRACES] = LUMP / 100 * traced_percent,
                             [RELEX_ENGINE_ABREAST] = LUMP / 100 * (100 - traced_percent)}};
    for (uint64_t done = 0; done < bytes; done += LUMP) {
        rx_trace_plan plan = rx_policy_plan_traces(stats, &lump, 0, THRESHOLD);
        stats->tokens_offered += plan.sampling > 0 ? 1000 : 0;
        if (plan.work > 0)
            rx_policy_note_derivation(stats, (uint64_t)plan.work, traced_percent > 0);
    }
    return stats->derivations - before;
}

Test(policy, traces_are_derived_once_while_they_hold_and_again_after_a_drift)
{
    rx_trace_stats stats = {0};
    cr_expect_eq(count_derivations(&stats, MIB, 0), 0);
    cr_expect_eq(count_derivations(&stats, 1000 * MIB, 99), 1);
    cr_expect_eq(count_derivations(&stats, 40 * MIB, 50), 2);
}

Test(policy, derivations_that_come_to_nothing_take_a_bounded_share_of_the_time)
{
    rx_trace_stats stats = {0};
    for (uint64_t bytes = 9 * MIB; bytes < 100000 * MIB; bytes *= 4) {
        count_derivations(&stats, bytes, 0);
        cr_expect_leq(stats.wasted_work, 400000 + stats.total_bytes / 120);
    }
    cr_expect_gt(stats.derivations, 5);
}

static void expect_captures_from(rx_available_engines engines, uint64_t interpreted)
{
    rx_demands total = {.bytes = {[RX_DEMAND_INPUT] = THRESHOLD}};
    total.bytes[RX_DEMAND_CAPTURES] = interpreted - 1;
    cr_expect_eq(rx_policy_next_part(engines, &total, THRESHOLD), 0);
    total.bytes[RX_DEMAND_CAPTURES] = interpreted;
    cr_expect_eq(rx_policy_next_part(engines, &total, THRESHOLD), RX_PART_CAPTURES);
}

Test(policy, captures_are_compiled_again_on_ever_more_evidence)
{
    for (unsigned compiles = 0; compiles < 10; compiles++)
        expect_captures_from((rx_available_engines){.capture_compiles = compiles},
                             THRESHOLD / 16 << 2 * compiles);
}

Test(policy, a_guess_pauses_while_it_costs_more_than_it_saves)
{
    rx_guess_record record = {0};
    for (unsigned block = 0; block < 100; block++)
        rx_policy_note_guesses(&record, RX_GUESS_BY_TRACE, 20, 80);
    cr_expect(rx_policy_may_guess(&record, 100));
    unsigned tried = 0;
    for (unsigned block = 0; block < 10000; block++) {
        if (rx_policy_may_guess(&record, 100) && ++tried)
            rx_policy_note_guesses(&record, RX_GUESS_BY_TRACE, 0, 100);
    }
    cr_expect(tried > 100 && tried < 1000);
}

Test(policy, lanes_are_tuned_to_a_sample_on_ever_more_repairs)
{
    rx_available_engines engines = {
        .has_direct = true, .has_lanes = true, .native_parts = RX_PART_LANES};
    rx_demands total = {.bytes = {[RX_DEMAND_INPUT] = THRESHOLD}};
    uint64_t *repairs = &total.bytes[RX_DEMAND_TUNED_LANES];
    for (uint64_t needed = THRESHOLD; engines.lane_tunings < RX_MOST_LANE_TUNINGS; needed *= 4) {
        engines.has_sample = false;
        *repairs = needed / 2 - 1;
        cr_expect_not(rx_policy_wants_sample(engines, &total, THRESHOLD));
        *repairs = needed;
        cr_expect(rx_policy_wants_sample(engines, &total, THRESHOLD));
        cr_expect_eq(rx_policy_next_part(engines, &total, THRESHOLD), 0);
        engines.has_sample = true;
        cr_expect_eq(rx_policy_next_part(engines, &total, THRESHOLD), RX_PART_LANES);
        *repairs = needed - 1;
        cr_expect_eq(rx_policy_next_part(engines, &total, THRESHOLD), 0);
        engines.tries_to_tune = ++engines.lane_tunings;
    }
    *repairs = UINT64_MAX;
    cr_expect_eq(rx_policy_next_part(engines, &total, THRESHOLD), 0);

    engines.lane_tunings = 1;
    engines.tries_to_tune = 1000;
    *repairs = 8 * MIB;
    cr_expect_eq(rx_policy_next_part(engines, &total, 0), 0);
    *repairs = 64 * THRESHOLD;
    cr_expect_eq(rx_policy_next_part(engines, &total, THRESHOLD), RX_PART_LANES);
}

Test(policy, the_direct_kernel_is_tuned_once_and_soon_where_it_leads)
{
    machine m = with_paces(1.2, 1, 0);
    m.engines.native_parts = RX_PART_LANES | RX_PART_DIRECT;
    m.engines.has_sample = true;
    scan(&m, 4 * THRESHOLD);
    cr_expect_eq(next_part(&m), 0);
    m.pace[LANES] = 2;
    scan(&m, 2 * THRESHOLD);
    cr_expect_eq(next_part(&m), RX_PART_DIRECT);
    m.engines.direct_is_tuned = true;
    cr_expect_eq(next_part(&m), 0);
    scan(&m, 3 * THRESHOLD);
    cr_expect_eq(next_part(&m), RX_PART_LANES, "lanes that trail get their turn too");
}

Test(policy, a_direct_kernel_that_trails_is_tuned_in_the_long_run_and_timed_again)
{
    machine m = with_paces(8, 0, 1);
    m.engines.native_parts = RX_PART_DIRECT;
    m.engines.has_sample = true;
    scan(&m, 31 * THRESHOLD);
    cr_expect_eq(next_part(&m), 0);
    scan(&m, 2 * THRESHOLD);
    cr_expect_eq(next_part(&m), RX_PART_DIRECT);
    m.engines.direct_is_tuned = true;
    m.pace[DIRECT] = 0.5;
    scan(&m, MIB);
    cr_expect_eq((int)m.timings.leader, DIRECT);
}

Test(policy, a_sample_is_ready_for_the_first_compile_of_the_direct_kernel)
{
    machine m = with_paces(1.5, 0, 1);
    scan(&m, THRESHOLD);
    cr_expect_eq(next_part(&m), 0);
    cr_expect(rx_policy_wants_sample(m.engines, &m.demands, THRESHOLD));
}

Test(policy, a_failing_compile_is_tried_ever_less_often)
{
    const uint64_t second = 1000000000;
    cr_expect_lt(rx_policy_retry_pause_ns(0), second);
    cr_expect_gt(rx_policy_retry_pause_ns(2), second);
    cr_expect_geq(rx_policy_retry_pause_ns(UINT32_MAX), rx_policy_retry_pause_ns(6));
    cr_expect_lt(rx_policy_retry_pause_ns(UINT32_MAX), 3600 * second);
}

Test(policy, hot_states_wait_until_new_ones_are_rare)
{
    cr_expect_not(rx_policy_wants_snapshot(&(rx_lazy_stats){.states = 10, .bytes = 1000}));
    cr_expect(rx_policy_wants_snapshot(&(rx_lazy_stats){.states = 1000, .bytes = MIB}));
    rx_lazy_stats restless = {.states = 100000, .bytes = MIB};
    cr_expect(!rx_policy_wants_snapshot(&restless) && rx_policy_thrashes(&restless));

    rx_lazy_stats later = {.states = 1000, .bytes = MIB, .snapshots = 1, .tokens = 500};
    cr_expect(rx_policy_wants_snapshot(&later));
    later.snapshots++;
    cr_expect_not(rx_policy_wants_snapshot(&later));
    cr_expect_eq(rx_policy_hot_pause(1), 2 * rx_policy_hot_pause(0));
}

/* ---- Ways to read a block of records ---- */

/* Runs so many blocks at these paces, and returns the time that they take over the best way's. */
static double overhead_of_ways(const double *paces, rx_way best, rx_way_timings *timings)
{
    rx_record_offer offer = {.key_sets = 1, .stages = 1};
    rx_record_costs costs = {0};
    double ns = 0;
    double bytes = 0;
    for (size_t block = 0; block < 5000; block++) {
        rx_way_choice choice = rx_policy_pick_way(timings, offer);
        uint64_t size = RX_MIN(choice.most_bytes, RX_BLOCK);
        double spent = paces[choice.way] * (double)size;
        rx_policy_record_way(timings, &costs, offer, choice,
                             (rx_way_result){.bytes = size, .ns = (uint64_t)spent});
        ns += spent;
        bytes += (double)size;
    }
    return ns / (paces[best] * bytes);
}

Test(ways, a_stream_follows_the_fastest_as_its_input_changes)
{
    rx_way_timings timings = {0};
    cr_expect_lt(overhead_of_ways((double[]){0.5, 20, 3}, RX_WAY_TABLES, &timings), 1.05);
    cr_expect_eq(timings.leader, RX_WAY_TABLES);
    cr_expect_lt(overhead_of_ways((double[]){2, 0.2, 0.4}, RX_WAY_BACKTRACKING, &timings), 1.5);
    cr_expect_eq(timings.leader, RX_WAY_BACKTRACKING);
    cr_expect_lt(overhead_of_ways((double[]){1, 9, 0.3}, RX_WAY_KEYS, &timings), 1.15);
    cr_expect_eq(timings.leader, RX_WAY_KEYS);
}
