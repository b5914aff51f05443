/* How the tokens of an input, and the time that they take, are shared among the rules. */
#ifndef RELEX_JIT_RULE_SHARES_H
#define RELEX_JIT_RULE_SHARES_H

#include "race.h"

/* Each is a share of the whole, from 0 to 1. */
typedef struct rule_share {
    double tokens, bytes;
    double time; /* NAN unless every token begins a line, since only lines can be scanned apart */
} rule_share;

/* Times the runner on each rule's lines by themselves. Returns an array for all the scanner's rules
 * that the caller frees, or NULL with the race's failure set. */
rule_share *rule_shares_measure(const relex_scanner *scanner, race *race, const runner *runner,
                                const input *input);

#endif
