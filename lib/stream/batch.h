/* What stands behind a relex_batch. */
#ifndef RX_STREAM_BATCH_H
#define RX_STREAM_BATCH_H

#include "relex/relex.h"
#include "stream/position.h"

struct relex_batch {
    const relex_scanner *scanner; /* kept alive by the stream */
    uint64_t version;
    const uint8_t *text;
    rx_position origin; /* of `text`; only its offset, without positions */

    size_t count, capacity;
    uint32_t *rules, *starts, *ends; /* one allocation */

    bool with_positions;
    bool positions_known;
    uint64_t *lines, *columns; /* one allocation, if with_positions */
};

/* Makes room for `more` tokens. False when memory runs out. */
bool rx_batch_reserve(relex_batch *batch, size_t more);

/* Adds the tokens of `other` from `first` on, for which there must be room. */
void rx_batch_append(relex_batch *batch, const relex_batch *other, size_t first);

/* Copies token `from` over the earlier token `to`. */
void rx_batch_move_token(relex_batch *batch, size_t from, size_t to);

void rx_batch_free(relex_batch *batch);

#endif
