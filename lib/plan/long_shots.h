/* States in which a scanner looks far ahead, and is likely to find nothing.
 *
 * After "eth-0" an e-mail rule reads on over letters, digits and dashes for an @ that seldom comes.
 * Such a state loops, does not accept, and is some bytes from any that does. The inside of a string
 * or a comment is no long shot: it loops on most bytes, and mostly ends well. No attempt that has
 * read a newline is one either. */
#ifndef RX_PLAN_LONG_SHOTS_H
#define RX_PLAN_LONG_SHOTS_H

#include "automata/dfa.h"

typedef enum rx_looping { RX_NO_LOOP, RX_LOOP, RX_LONG_SHOT } rx_looping;

/* Fills `looping` for each state, with at most `most` long shots. Sets `ends_long_shots` for each
 * byte that no attempt can read and then, or later, be one. False when memory runs out. */
bool rx_find_long_shots(const rx_dfa *dfa, uint32_t most, rx_looping *looping,
                        bool ends_long_shots[256]);

#endif
