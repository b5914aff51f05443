/* Drives the lane kernel over one block, and corrects its wrong guesses. docs/internals/lanes.md
 * has an overview. */
#ifndef RX_KERNELS_LANES_H
#define RX_KERNELS_LANES_H

#include "plan/provider.h"

/* Working memory, to be given to free(). NULL when memory runs out. */
rx_block *rx_block_new(void);

/* Appends the tokens that are certain within `size` bytes of run->at, and moves on past them.
 * Returns the number of repairs that this took. */
uint32_t rx_lanes_run(rx_run *run, rx_block *block, const rx_plan *plan, const rx_native *code,
                      uint32_t size);

#endif
