/* The working memory of runs that go abreast (abreast.h). */
#ifndef RX_CAPTURES_ABREAST_ROOM_H
#define RX_CAPTURES_ABREAST_ROOM_H

#include "captures/abreast/rows.h"

enum { RX_ABREAST = 12, RX_STRIDE = 32 };

/* Of the runs that walk together. */
enum { RX_MOST_RUNS = 21 * RX_ABREAST, RX_MOST_EVENTS = 48 << 10 };

/* One run. */
typedef struct rx_walker {
    const rx_rows *rows;
    const char *row, *first_running;
    uint16_t start, size; /* of its token */
    uint16_t at;          /* in its token */
    uint16_t first, next; /* of its events */
} rx_walker;

/* The columns of a stride, which its marks replace. That of a pair counts in bytes. */
typedef union rx_stride {
    _Alignas(RX_STRIDE) uint8_t singles[RX_STRIDE];
    uint16_t pairs[RX_STRIDE / 2];
} rx_stride;

typedef struct rx_abreast {
    /* Events: the marks that are not 0, and their places in the token. Listing those of a stride
     * may spoil as many as it has bytes. */
    uint8_t marks[RX_MOST_EVENTS];
    uint16_t places[RX_MOST_EVENTS];

    rx_walker walkers[RX_MOST_RUNS];

    /* Of those that go on. */
    rx_walker *queue[RX_MOST_RUNS];
    const char *rows[RX_MOST_RUNS];
    rx_stride strides[RX_MOST_RUNS + 1]; /* a mask reads two */

    bool uses_wide_vectors;
} rx_abreast;

/* Once its events are listed. Returns how many of the queue go on, of those up to this one. */
static inline uint32_t rx_end_stride(rx_abreast *room, uint32_t index, uint32_t kept)
{
    rx_walker *walker = room->queue[kept] = room->queue[index];
    const char *row = room->rows[kept] = walker->row = room->rows[index];
    walker->at += RX_STRIDE;
    return kept + (row >= walker->first_running);
}

#endif
