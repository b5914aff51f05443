/* Builds what finds the captures of a grammar. */
#include "automata/captures.h"

#include <stdlib.h>

relex_status rx_captures_build(rx_captures **captures, const rx_grammar *grammar,
                               relex_diagnostics *diagnostics)
{
    (void)grammar;
    (void)diagnostics;
    *captures = NULL;
    return RELEX_OK;
}

void rx_captures_free(rx_captures *captures)
{
    free(captures);
}
