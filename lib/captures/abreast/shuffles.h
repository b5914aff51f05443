/* The moves of each mark (rows.h), as shuffles of vectors.
 *
 * A move never goes from one tag's registers to another's. So a few tags with all their registers
 * share a vector, and any list of moves is one shuffle of each. */
#ifndef RX_CAPTURES_ABREAST_SHUFFLES_H
#define RX_CAPTURES_ABREAST_SHUFFLES_H

#include "captures/tagged.h"

enum {
    RX_SHUFFLE_WIDTH = 32,
    RX_SHUFFLE_HERE = RX_SHUFFLE_WIDTH /* the source that is the position */
};

typedef struct rx_shuffles {
    uint32_t vector_count;
    const uint32_t *first_tag; /* [vector]: it begins with the values of its tags, in order */
    const uint16_t *sources;   /* [vector][mark][RX_SHUFFLE_WIDTH], aligned */
} rx_shuffles;

/* `lists` are those of the marks. NULL if the registers are too many, or without memory. */
const rx_shuffles *rx_shuffles_new(const rx_tagged *tagged, const uint16_t *lists,
                                   uint32_t mark_count, rx_arena *arena);

#endif
