/* From a DFA to its fused automaton (fused.h). */
#ifndef RX_PLAN_LANES_FUSE_H
#define RX_PLAN_LANES_FUSE_H

#include "plan/sample.h"

/* With a sample, the states and patches go first to the back-ups that it holds. */
relex_status rx_fuse(rx_fused *fused, const rx_plan *plan, const rx_sample *sample,
                     rx_arena *arena);

#endif
