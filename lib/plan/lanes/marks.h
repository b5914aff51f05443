/* Shares out the 255 values of a mark; see fused.h. */
#ifndef RX_PLAN_LANES_MARKS_H
#define RX_PLAN_LANES_MARKS_H

#include "plan/plan.h"

/* Gives each way to end a token its mark. Leaves mark_of NULL if a byte has too few values. */
relex_status rx_marks_assign(rx_fused *fused, const rx_plan *plan, rx_arena *arena);

/* A guess at the start condition to which a pop in this one returns. */
uint32_t rx_likely_pusher(const rx_plan *plan, uint32_t condition);

#endif
