/* The names that users see, of kinds and conditions, and where each rule's tokens go. */
#ifndef RX_SCANNER_KINDS_H
#define RX_SCANNER_KINDS_H

#include "regex/grammar.h"
#include "support/interner.h"

typedef struct rx_kinds {
    rx_interner names;
    rx_interner conditions;
    relex_rule *rules;
    bool *deliver; /* [rule]: its tokens leave the kernel */
    bool *aside;   /* [rule]: and then go to the side channel */
    bool any_aside;
} rx_kinds;

relex_status rx_kinds_build(rx_kinds *kinds, const rx_grammar *grammar, rx_arena *arena,
                            relex_diagnostics *diagnostics);
void rx_kinds_free(rx_kinds *kinds);

#endif
