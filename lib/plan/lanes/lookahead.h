/* Predicts in which states of the DFA a long look-ahead will fail.
 *
 * After "eth-0", a rule for e-mail addresses reads on over letters, digits and dashes, for an @
 * that seldom comes. Waiting for it would make most words a repair, so lanes assume that it fails
 * (chain.h).
 *
 * Without a sample, a state is predicted to fail if it loops, does not accept, and is some bytes
 * from any state that does. The inside of a string or a comment is not: it loops on most bytes, and
 * usually ends in a match. A sample overrules this for each state in which look-ahead grows too
 * long for a patch, whether it loops or not. No state that follows a newline is ever predicted to
 * fail. */
#ifndef RX_PLAN_LANES_LOOKAHEAD_H
#define RX_PLAN_LANES_LOOKAHEAD_H

#include "plan/sample.h"

typedef struct rx_lookahead {
    bool loops; /* on more bytes than just blanks, so that the loop may be long */
    bool likely_fails;
} rx_lookahead;

/* Fills `lookahead` for each state. At most `most` states are predicted to fail from the DFA's
 * shape alone. Sets `ends_lookahead` for each byte that lies on no path to a state that is
 * predicted to fail. `sample` may be NULL. False when memory runs out. */
bool rx_predict_lookahead(const rx_plan *plan, const rx_sample *sample, uint32_t most,
                          rx_lookahead *lookahead, bool ends_lookahead[256]);

#endif
