/* Tuning builds the fused automaton again, with a sample of the input as its profile. */
#ifndef RX_PLAN_LANES_TUNE_H
#define RX_PLAN_LANES_TUNE_H

#include "plan/provider.h"
#include "plan/sample.h"

/* The most time that tuning could save on so many bytes, on which the present lanes made so many
 * repairs. The unit is the time that native lanes take for a byte. */
uint64_t rx_tunable_cost(const rx_plan *plan, const rx_native *code, uint64_t bytes,
                         uint64_t repairs);

/* Returns NULL if the result would not be clearly faster on the sample than the present automaton,
 * or if memory runs out. A pruned automaton (prune.h) is slow if the input changes, so set
 * `may_prune` only while it can still be tuned again. */
const rx_fused *rx_tune_lanes(const rx_plan *plan, const rx_native *code, const rx_sample *sample,
                              bool may_prune, rx_arena *arena);

#endif
