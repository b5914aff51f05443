/* A DFA's transitions, made small.
 *
 * Most states of a scanner move almost like another, as a keyword's prefix moves like a name. Such
 * a state keeps only the moves in which it differs; any other keeps those that are not dead. The
 * sparse rows are then laid over each other. yy_step in skeleton/match.c reads the result. */
#ifndef RX_GEN_PACKING_H
#define RX_GEN_PACKING_H

#include "automata/dfa.h"

typedef struct rx_packing {
    uint32_t *row;            /* by state: where its entries start; 0 only if it has no move */
    uint32_t *like;           /* by state: whose moves it shares, or RX_DEAD */
    uint32_t *owner, *target; /* by entry */
    size_t entry_count;
} rx_packing;

/* The arrays live in the arena. False when memory runs out. */
bool rx_pack(rx_packing *packing, const rx_dfa *dfa, rx_arena *arena);

#endif
