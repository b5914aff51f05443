/* A fused automaton that suits a sample of the input. */
#ifndef RX_PLAN_LANES_TUNE_H
#define RX_PLAN_LANES_TUNE_H

#include "plan/provider.h"
#include "plan/sample.h"

/* The time that tuning might save the code's lanes on so many bytes, which took so many repairs. It
 * is counted in the bytes that native lanes would scan meanwhile. */
uint64_t rx_tunable_cost(const rx_plan *plan, const rx_native *code, uint64_t bytes,
                         uint64_t repairs);

/* NULL if it would not be clearly faster on the sample than the code's, or if memory runs out. One
 * that is pruned (prune.h) does badly on other input, so that needs a later tuning in hand. */
const rx_fused *rx_tune_lanes(const rx_plan *plan, const rx_native *code, const rx_sample *sample,
                              bool may_prune, rx_arena *arena);

#endif
