/* A fused automaton that suits a sample of the input. */
#ifndef RX_PLAN_TUNE_H
#define RX_PLAN_TUNE_H

#include "plan/sample.h"

/* A repair takes about as long as native lanes do over so many bytes. */
enum { RX_BYTES_PER_REPAIR = 256 };

/* NULL if it would not be clearly faster on the sample than `current`, or if memory runs out. */
const rx_fused *rx_tune_lanes(const rx_plan *plan, const rx_fused *current, const rx_sample *sample,
                              rx_arena *arena);

#endif
