/* Runs a tagged DFA. jit/captures.c emits the same run as native code. */
#ifndef RX_CAPTURES_INTERPRETER_H
#define RX_CAPTURES_INTERPRETER_H

#include "captures/tagged.h"

enum { RX_STOP_RANGES = 4, RX_EXIT_STORES = 3 };

/* An edge that does more than change the state. */
typedef struct rx_edge_action {
    uint16_t target;
    uint16_t stores[RX_EXIT_STORES]; /* the registers that get the position; RX_HERE for none */
    uint16_t moves;                  /* a list that is no such stores, or RX_NO_MOVES */
    uint16_t skip;
} rx_edge_action;

/* What a run does when it comes to a state. */
typedef struct rx_routine {
    /* The ranges of the bytes that end its loop: the first of each, and how many more follow. */
    uint8_t stops[RX_STOP_RANGES], spans[RX_STOP_RANGES];
    uint8_t arrival;
    bool has_one_exit; /* all those bytes take the same edge */
    rx_edge_action exit;
    rx_edge_action end; /* for a token that ends here: to RX_STATE_DONE or RX_STATE_FAILED */
} rx_routine;

/* Makes the routines, steps and actions, which completes the automaton. RELEX_ERROR_LIMIT if states
 * and actions are too many to number. */
relex_status rx_tagged_lay_out(rx_tagged *tagged);

/* Returns the state in which the run ended. After RX_STATE_DONE, tag t is in registers[t + 1].
 * There must be room for twice the registers. */
uint32_t rx_tagged_run(const rx_tagged *tagged, const uint8_t *token, uint32_t size,
                       uint32_t *registers);

#endif
