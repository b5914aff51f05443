#include "automata/dfa.h"

#include <stdlib.h>

void rx_dfa_free(rx_dfa *dfa)
{
    free(dfa->next);
    free(dfa->accept);
    free(dfa->start);
    free(dfa->rules_from);
    free(dfa->rules);
    *dfa = (rx_dfa){0};
}
