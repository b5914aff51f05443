#include "plan/tune.h"

#include "plan/fuse.h"
#include "plan/steps.h"

/* Without pairs a byte costs half as much again. A gain of a 32nd is worth a compile. */
enum { SINGLE_STEP_SHARE = 2, LEAST_GAIN_SHARE = 32 };

/* The time that native lanes would take over the sample, counted in bytes. */
static uint64_t cost_of(const rx_fused *fused, const rx_sample *sample)
{
    uint64_t repairs = 0;
    for (rx_excerpt excerpt = {0}; rx_sample_next_excerpt(sample, &excerpt);) {
        uint32_t move = fused->start[excerpt.entry];
        for (uint32_t i = 0; i < excerpt.size; i++) {
            move = rx_fused_step(fused, move, excerpt.text[i]);
            repairs += (move & 0xFF) >= fused->first_repair && (move & 0xFF) < fused->first_patch;
        }
    }
    uint64_t extra = rx_step_layout_of(fused).pairs ? 0 : sample->used / SINGLE_STEP_SHARE;
    return sample->used + extra + repairs * RX_BYTES_PER_REPAIR;
}

const rx_fused *rx_tune_lanes(const rx_plan *plan, const rx_fused *current, const rx_sample *sample,
                              rx_arena *arena)
{
    rx_fused *tuned = RX_NEW(arena, rx_fused, 1);
    if (!tuned || rx_fuse(tuned, plan, sample, arena) != RELEX_OK || tuned->state_count == 0)
        return NULL;
    uint64_t cost = cost_of(tuned, sample);
    return cost + cost / LEAST_GAIN_SHARE < cost_of(current, sample) ? tuned : NULL;
}
