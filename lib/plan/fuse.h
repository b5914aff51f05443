/* From a DFA to its fused automaton (fused.h). */
#ifndef RX_PLAN_FUSE_H
#define RX_PLAN_FUSE_H

#include "plan/plan.h"

relex_status rx_fuse(rx_fused *fused, const rx_plan *plan, rx_arena *arena);

#endif
