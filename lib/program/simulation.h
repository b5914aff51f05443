/* Runs a program over a text with no automaton: in linear time and little memory, but slowly. */
#ifndef RX_PROGRAM_SIMULATION_H
#define RX_PROGRAM_SIMULATION_H

#include "program/stepper.h"

/* Working memory, good for any program. All zeros is ready. */
typedef struct rx_simulation {
    rx_stepper stepper;
    rx_words current;
    size_t position; /* of the symbol that is being read, for a watcher */
} rx_simulation;

/* Finds the preferred match of the whole text, with `tag_count` as in rx_machine. Points `tags` at
 * its tags, which last until the next run, or sets it to NULL if there is no match. */
relex_status rx_simulate(rx_simulation *simulation, const rx_program *program, uint32_t tag_count,
                         const uint8_t *text, size_t size, const uint32_t **tags);

void rx_simulation_free(rx_simulation *simulation);

#endif
