/* The walk of abreast.h. Each round takes every run that goes on a stride further. With AVX-512
 * a run first passes up to 64 bytes that only keep it in its row. */
#ifndef RX_CAPTURES_ABREAST_WALK_H
#define RX_CAPTURES_ABREAST_WALK_H

#include "captures/abreast/room.h"

/* Walks the first so many of the queue until they stop. With `pairs`, all have the same rows. */
void rx_walk(rx_abreast *room, const uint8_t *text, uint32_t count, bool pairs);

#endif
