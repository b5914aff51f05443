/* The parts of abreast.h that AVX-512 speeds up. */
#ifndef RX_CAPTURES_ABREAST_AVX512_H
#define RX_CAPTURES_ABREAST_AVX512_H

#include "captures/abreast/room.h"

/* Fills the strides of the first so many in the queue, once each has passed its loop. */
void rx_find_columns_by_avx512(rx_abreast *room, const uint8_t *text, uint32_t count, bool pairs);

/* Lists the events of their strides, and returns how many go on. */
uint32_t rx_end_round_by_avx512(rx_abreast *room, uint32_t count);

/* Makes the moves of a walker's events. It spoils up to RX_SHUFFLE_WIDTH words after the bounds. */
void rx_replay_by_avx512(rx_abreast *room, const rx_walker *walker, uint32_t *bounds);

#endif
