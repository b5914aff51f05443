/* Predicts the state in which each lane starts.
 *
 * The default guess is that a token starts there, and a wrong guess usually reaches the right state
 * within a few bytes. With quotes it may never do so: a lane that begins inside a string takes each
 * string for code, and the code for strings. Once that has made resynchronising expensive, each
 * lane tries two guesses on the bytes before its slice: outside a string, and inside one. It takes
 * the one with fewer transitions that the real scan has never been seen to make. */
#ifndef RX_KERNELS_GUESSES_H
#define RX_KERNELS_GUESSES_H

#include "plan/kernel.h"

/* Sets the block's first moves. `start` is the true one of the first lane. */
void rx_guess_starts(rx_block *block, const rx_fused *fused, const uint8_t *text, uint32_t start);

/* Records how many steps it took to resynchronise a block. `inside` is the move to the state in
 * which the real scan stayed the longest meanwhile, which is presumably the inside of a string. */
void rx_guess_note_resync(rx_block *block, const rx_fused *fused, const uint8_t *text,
                          uint32_t steps, uint32_t inside);

#endif
