/* The two steps of abreast.h with AVX-512. Only for rx_abreast_has_wide_vectors. */
#ifndef RX_CAPTURES_ABREAST_AVX512_H
#define RX_CAPTURES_ABREAST_AVX512_H

#include "captures/abreast/shuffles.h"
#include "captures/abreast/walk.h"

void rx_walk_by_avx512(rx_abreast *room, const uint8_t *text, uint32_t count, bool pairs);

/* Makes the moves of a walker's marks, and then those of one more at its end. It spoils up to
 * RX_SHUFFLE_WIDTH words after the bounds. */
void rx_replay_by_avx512(const rx_abreast *room, const rx_walker *walker, uint8_t last_mark,
                         uint32_t *bounds);

#endif
