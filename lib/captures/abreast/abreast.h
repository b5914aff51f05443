/* Finds the captures of many lines at once.
 *
 * One run of a tagged DFA mispredicts wherever a field may be a byte longer or spelt another way,
 * as native code no less than in an interpreter. So here runs go in two steps:
 *
 *   walk    several go abreast with no branch, and write a mark for each byte (rows.h)
 *   replay  each that has matched makes the moves that its marks stand for */
#ifndef RX_CAPTURES_ABREAST_ABREAST_H
#define RX_CAPTURES_ABREAST_ABREAST_H

#include "captures/tagged.h"
#include "support/simd/cpu.h"

enum {
    RX_ABREAST_REACH = 64,    /* so many bytes after a token must be readable */
    RX_ABREAST_LONGEST = 2000 /* a longer token would soon walk alone */
};

typedef struct rx_abreast rx_abreast;

/* Working memory, to be given to free(). NULL when memory runs out. */
rx_abreast *rx_abreast_new(void);

typedef struct rx_capture_task {
    const rx_tagged *tagged; /* with rows */
    uint16_t start, size;    /* of a token in the text */
    uint32_t found; /* 1 + the place of its bounds. It stays 0 without a match or a state. */
} rx_capture_task;

/* Appends the bounds that it finds. With `may_pair` all tasks have one automaton, which is the
 * busiest by far. When memory runs out, it finds no more. */
void rx_abreast_run(rx_abreast *room, rx_cpu_level level, const uint8_t *text,
                    rx_capture_task *tasks, uint32_t count, bool may_pair, rx_words *bounds);

#endif
