/* Cuts a fused automaton down to the states that a sample visits most, so that it fits a table of
 * pairs. A move to any other state becomes a repair. */
#ifndef RX_PLAN_LANES_PRUNE_H
#define RX_PLAN_LANES_PRUNE_H

#include "plan/sample.h"

/* `pruned` points into `whole`'s arena too. False if the states that must stay are more than
 * `most_states`, or if memory runs out. */
bool rx_prune(rx_fused *pruned, const rx_fused *whole, const rx_plan *plan, const rx_sample *sample,
              uint32_t most_states, rx_arena *arena);

#endif
