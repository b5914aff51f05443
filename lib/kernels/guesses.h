/* Where lanes set out from.
 *
 * The plain guess is that a token starts there, and mostly a wrong one soon rights itself. But with
 * quotes it may never: a lane that begins inside a string takes each string for code, and the code
 * for strings. Once mending has had to undo that, each lane tries both guesses on its run-up, and
 * takes the one that makes fewer moves which the true run has not been seen to make. */
#ifndef RX_KERNELS_GUESSES_H
#define RX_KERNELS_GUESSES_H

#include "plan/kernel.h"

/* Sets the block's first moves. `start` is the true one of the first lane. */
void rx_guess_starts(rx_block *block, const rx_fused *fused, const uint8_t *text, uint32_t start);

/* Takes note of the steps that mending took. `inside` is the move to the state in which the true
 * run stayed the longest meanwhile. */
void rx_guess_note_mending(rx_block *block, const rx_fused *fused, const uint8_t *text,
                           uint32_t steps, uint32_t inside);

#endif
