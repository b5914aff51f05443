/* Finds the captures inside a token that the DFA has already fixed. */
#ifndef RX_AUTOMATA_CAPTURES_H
#define RX_AUTOMATA_CAPTURES_H

#include "regex/grammar.h"

typedef struct rx_captures rx_captures; /* immutable */

/* Leaves NULL if no rule has a capture. */
relex_status rx_captures_build(rx_captures **captures, const rx_grammar *grammar,
                               relex_diagnostics *diagnostics);
void rx_captures_free(rx_captures *captures);

/* Native code for the captures of any rule. For capture i it writes bounds[2 * i] and
 * bounds[2 * i + 1], from the token's start. False if the rule was not compiled. */
typedef bool rx_capture_fn(uint32_t rule, const uint8_t *token, uint32_t size, uint32_t *bounds);

#endif
