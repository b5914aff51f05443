#include "automata/nfa.h"

#include <stdlib.h>

void rx_nfa_find_classes(rx_nfa *nfa)
{
    nfa->classes = (rx_classes){.count = 1};
    for (uint32_t label = 0; label < nfa->labels.keys.count && nfa->classes.count < 256; label++)
        rx_classes_split(&nfa->classes, rx_nfa_label(nfa, label));
}

void rx_nfa_free(rx_nfa *nfa)
{
    if (!nfa)
        return;
    free(nfa->nodes.items);
    rx_interner_free(&nfa->labels);
    free(nfa->start);
    free(nfa);
}
