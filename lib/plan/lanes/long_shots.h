/* States in which a scanner looks far ahead, and is likely to find nothing.
 *
 * After "eth-0" an e-mail rule reads on over letters, digits and dashes for an @ that seldom comes.
 * Such a state loops, does not accept, and is some bytes from any that does. The inside of a string
 * or a comment is no long shot: it loops on most bytes, and mostly ends well. No attempt that has
 * read a newline is one either.
 *
 * But for the newline, that is a guess from the shape of the DFA. A sample of the input overrules
 * it for each state in which look-ahead grows too long for a patch, whether that loops or not. */
#ifndef RX_PLAN_LANES_LONG_SHOTS_H
#define RX_PLAN_LANES_LONG_SHOTS_H

#include "plan/sample.h"

typedef struct rx_prospect {
    bool loops; /* for long, as a run of blanks does not */
    bool is_long_shot;
} rx_prospect;

/* Fills `prospects` for each state, with at most `most` guessed long shots. Sets `ends_long_shots`
 * for each byte that no attempt can read and then, or later, be one. `sample` may be NULL. False
 * when memory runs out. */
bool rx_find_long_shots(const rx_plan *plan, const rx_sample *sample, uint32_t most,
                        rx_prospect *prospects, bool ends_long_shots[256]);

#endif
