#include "plan/lanes/tune.h"

#include "plan/lanes/fuse.h"
#include "plan/lanes/prune.h"
#include "plan/lanes/steps.h"

/* A repair takes about as long as native lanes do over so many bytes. Without pairs a byte costs a
 * quarter more. A gain of a 16th is worth a compile. */
enum { BYTES_PER_REPAIR = 256, SINGLE_STEP_SHARE = 4, LEAST_GAIN_SHARE = 16 };

/* Whether this processor would step by pairs of bytes (steps.h), but the automaton is too large. */
static bool lacks_pairs(const rx_fused *fused, const rx_native *code)
{
    uint32_t most_states = rx_most_paired_states(fused, fused->is_tuned);
    return code->has_step_table && most_states > 0 && fused->state_count > most_states;
}

static uint64_t extra_cost(const rx_fused *fused, const rx_native *code, uint64_t bytes,
                           uint64_t repairs)
{
    return repairs * BYTES_PER_REPAIR + (lacks_pairs(fused, code) ? bytes / SINGLE_STEP_SHARE : 0);
}

uint64_t rx_tunable_cost(const rx_plan *plan, const rx_native *code, uint64_t bytes,
                         uint64_t repairs)
{
    return extra_cost(rx_fused_of(code, plan), code, bytes, repairs);
}

/* The time that native lanes would take over the sample, counted in bytes. */
static uint64_t cost_of(const rx_fused *fused, const rx_native *code, const rx_sample *sample)
{
    uint64_t repairs = 0;
    for (rx_excerpt excerpt = {0}; rx_sample_next_excerpt(sample, &excerpt);) {
        uint32_t move = fused->start[excerpt.entry];
        for (uint32_t i = 0; i < excerpt.size; i++) {
            move = rx_fused_step(fused, move, excerpt.text[i]);
            repairs += (move & 0xFF) >= fused->first_repair && (move & 0xFF) < fused->first_stack;
        }
    }
    return sample->used + extra_cost(fused, code, sample->used, repairs);
}

const rx_fused *rx_tune_lanes(const rx_plan *plan, const rx_native *code, const rx_sample *sample,
                              bool may_prune, rx_arena *arena)
{
    rx_fused *tuned = RX_NEW(arena, rx_fused, 2);
    if (!tuned || rx_fuse(tuned, plan, sample, arena) != RELEX_OK || tuned->state_count == 0)
        return NULL;
    uint64_t cost = cost_of(tuned, code, sample);
    rx_fused *pruned = tuned + 1;
    if (may_prune && lacks_pairs(tuned, code) &&
        rx_prune(pruned, tuned, plan, sample, rx_most_paired_states(tuned, true), arena)) {
        uint64_t pruned_cost = cost_of(pruned, code, sample);
        tuned = pruned_cost < cost ? pruned : tuned;
        cost = RX_MIN(pruned_cost, cost);
    }
    uint64_t present_cost = cost_of(rx_fused_of(code, plan), code, sample);
    return cost + cost / LEAST_GAIN_SHARE < present_cost ? tuned : NULL;
}
