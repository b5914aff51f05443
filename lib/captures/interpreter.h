/* Runs a tagged DFA. jit/captures.c emits the same run as native code. */
#ifndef RX_CAPTURES_INTERPRETER_H
#define RX_CAPTURES_INTERPRETER_H

#include "captures/tagged.h"

enum { RX_STOP_RANGES = 4, RX_EXIT_STORES = 3 };

/* What a run does when it comes to a state. */
typedef struct rx_routine {
    atomic_bool visited; /* some token is known to have come here; all else is immutable */
    uint8_t arrival;
    bool has_one_exit; /* all bytes that end its loop take the edge below */

    /* The ranges of those bytes: the first of each, and how many more follow. */
    uint8_t stops[RX_STOP_RANGES], spans[RX_STOP_RANGES];

    uint16_t target;
    uint16_t stores[RX_EXIT_STORES]; /* the registers that get the position; RX_HERE for none */
    uint32_t skip;
} rx_routine;

/* Makes the routines and the steps, which completes the automaton. False when memory runs out. */
bool rx_tagged_lay_out(rx_tagged *tagged);

/* Returns the state in which the run ended. After RX_STATE_DONE, tag t is in registers[t + 1].
 * There must be room for twice the registers. */
uint32_t rx_tagged_run(const rx_tagged *tagged, const uint8_t *token, uint32_t size,
                       uint32_t *registers);

#endif
