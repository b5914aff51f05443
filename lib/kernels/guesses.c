#include "kernels/guesses.h"

/* Trying two guesses costs a block about as much as COSTLY_STEPS steps of resynchronising. A block
 * that took more steps turns it on, for a number of blocks in proportion to them. */
enum { COSTLY_STEPS = 512, STEPS_PER_CAREFUL_BLOCK = 32, MOST_CAREFUL_BLOCKS = 512 };

enum { TRAINING_BYTES = 1 << 10, MOST_TRAINING_RUNS = 32 };

static inline size_t place_of(const rx_fused *fused, uint32_t move, unsigned byte)
{
    return ((move >> 8) + fused->column[byte]) % RX_REMEMBERED_MOVES;
}

/* Counts the unseen transitions in each lane's warm-up bytes. The lanes' loads overlap. */
static void try_guess(const rx_guesses *known, const rx_fused *fused, const uint8_t *text,
                      uint32_t guess, uint32_t *unseen)
{
    uint32_t move[RX_LANES];
    for (size_t lane = 1; lane < RX_LANES; lane++) {
        move[lane] = guess;
        unseen[lane] = 0;
    }
    for (size_t i = RX_SLICE - RX_WARM_UP; i < RX_SLICE; i++) {
#pragma GCC unroll 16
        for (size_t lane = 1; lane < RX_LANES; lane++) {
            unsigned byte = text[(lane - 1) * RX_SLICE + i];
            unseen[lane] += !known->seen[place_of(fused, move[lane], byte)];
            move[lane] = rx_fused_step(fused, move[lane], byte);
        }
    }
}

/* The block may last have served another automaton, even one at the same address. That only makes
 * the guess poor, provided that it is a state of this one. */
static bool is_current(const rx_guesses *known, const rx_fused *fused)
{
    uint32_t row = known->inside >> 8;
    return known->automaton == fused && row % fused->row_size == 0 &&
           row / fused->row_size < fused->state_count;
}

void rx_guess_starts(rx_block *block, const rx_fused *fused, const uint8_t *text, uint32_t start)
{
    for (size_t lane = 0; lane < RX_LANES; lane++)
        block->first_move[lane] = start;
    rx_guesses *known = &block->guesses;
    if (known->blocks_left == 0 || !is_current(known, fused))
        return;
    known->blocks_left--;
    uint32_t outside[RX_LANES];
    uint32_t inside[RX_LANES];
    try_guess(known, fused, text, start, outside);
    try_guess(known, fused, text, known->inside, inside);
    for (size_t lane = 1; lane < RX_LANES; lane++)
        if (inside[lane] < outside[lane])
            block->first_move[lane] = known->inside;
}

void rx_guess_note_resync(rx_block *block, const rx_fused *fused, const uint8_t *text,
                          uint32_t steps, uint32_t inside)
{
    if (steps < COSTLY_STEPS)
        return;
    rx_guesses *known = &block->guesses;
    if (!is_current(known, fused))
        *known = (rx_guesses){.automaton = fused};
    known->inside = inside;
    known->blocks_left =
        RX_MIN(known->blocks_left + steps / STEPS_PER_CAREFUL_BLOCK, MOST_CAREFUL_BLOCKS);
    if (known->training_runs == MOST_TRAINING_RUNS)
        return;
    known->training_runs++;
    uint32_t move = block->first_move[0];
    for (size_t at = 0; at < TRAINING_BYTES; at++) {
        known->seen[place_of(fused, move, text[at])] = true;
        move = rx_fused_step(fused, move, text[at]);
    }
}
