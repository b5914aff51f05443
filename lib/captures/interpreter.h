/* Runs a tagged DFA. jit/captures.c emits the same run as native code. */
#ifndef RX_CAPTURES_INTERPRETER_H
#define RX_CAPTURES_INTERPRETER_H

#include "captures/tagged.h"

/* A row is a header, and then a step for each class. The last words of the header are the ranges of
 * bytes that end the state's loop: the first bytes, and how many more follow each. */
enum { RX_ROW_VISITED, RX_ROW_STATE, RX_ROW_ARRIVAL, RX_ROW_STOPS, RX_ROW_SPANS, RX_ROW_STEPS };

/* Makes the rows, which completes the automaton. False when memory runs out. */
bool rx_tagged_lay_out(rx_tagged *tagged);

static inline uint32_t rx_tagged_row_words(const rx_tagged *tagged)
{
    return RX_ROW_STEPS + tagged->classes.count;
}

/* Whether some token is known to have come to the state. Other threads may still be adding more. */
static inline bool rx_tagged_is_visited(const rx_tagged *tagged, uint32_t state)
{
    const uint32_t *row = tagged->rows + (size_t)state * rx_tagged_row_words(tagged);
    return __atomic_load_n(&row[RX_ROW_VISITED], __ATOMIC_RELAXED);
}

/* Returns the state in which the run ended. After RX_STATE_DONE, tag t is in registers[t + 1].
 * There must be room for twice the registers. */
uint32_t rx_tagged_run(const rx_tagged *tagged, const uint8_t *token, uint32_t size,
                       uint32_t *registers);

#endif
