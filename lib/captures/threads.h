/* Runs all the threads of a program in step, in the order of their priority, as Pike does.
 *
 * A thread is a row of words: its instruction, then a value for each tag. The values are only
 * copied, so they may be positions, for a search, or registers, for building a tagged DFA. */
#ifndef RX_CAPTURES_THREADS_H
#define RX_CAPTURES_THREADS_H

#include "captures/program.h"

typedef struct rx_threads {
    uint32_t *rows;
    uint32_t count;
} rx_threads;

typedef struct rx_stepper {
    const rx_program *program;
    uint32_t width;     /* of a row */
    rx_threads moved;   /* just after a byte, or at the start */
    rx_threads waiting; /* for a byte, or for the end */
    uint32_t *row, *stack, *marks;
    uint32_t stamp; /* marks that hold it are visited */
    size_t work;    /* words moved and instructions visited so far */
} rx_stepper;

size_t rx_threads_scratch_words(const rx_program *program);

/* Leaves one thread in `moved`, at the entry, with every tag RX_UNSET. */
void rx_stepper_init(rx_stepper *stepper, const rx_program *program, uint32_t *scratch);

/* Takes threads as far as they go without reading, into `waiting`. Tags they pass get `here`. */
void rx_stepper_spread(rx_stepper *stepper, const uint32_t *rows, uint32_t count, uint32_t here);

/* Puts the waiting threads that can read the byte into `moved`. */
void rx_stepper_read(rx_stepper *stepper, unsigned byte);

/* The tags of the waiting thread that has matched, or NULL. */
const uint32_t *rx_stepper_match(const rx_stepper *stepper);

/* The tags of the preferred match of the whole text, or NULL. They lie in `scratch`. */
const uint32_t *rx_threads_run(const rx_program *program, const uint8_t *text, uint32_t size,
                               uint32_t *scratch);

#endif
