/* What stands behind a relex_batch. */
#ifndef RX_STREAM_BATCH_H
#define RX_STREAM_BATCH_H

#include "plan/kernel.h"
#include "stream/cells.h"
#include "stream/position.h"

/* In `located`, in place of the number of a trace. The first is for captures that the backtracker
 * found while it looked for the rule. */
enum { RX_LOCATED_BY_MATCHER = UINT8_MAX - 1, RX_LOCATED_OTHERWISE };

struct relex_batch {
    const relex_scanner *scanner; /* kept alive by the stream */
    uint64_t version;
    const uint8_t *text;
    uint32_t readable;  /* bytes of it, which may be more than its tokens take */
    rx_position origin; /* of `text`; only its offset, without positions */

    size_t count, capacity;
    uint32_t *rules, *starts, *ends; /* one allocation, with `located` */

    /* The captures. A token has them if it is among the first `located_count` and its `located` is
     * not 0, or if the whole batch `is_located`. */
    rx_cells cells;
    uint32_t *located;
    size_t located_count;
    bool is_located;

    bool with_positions;
    bool positions_known;
    uint64_t *lines, *columns; /* one allocation, if with_positions */
};

/* Input of up to so many bytes is scanned in the least columns, which an idle stream keeps. */
enum { RX_SHORT_INPUT = 256, RX_LEAST_COLUMN = RX_SHORT_INPUT + RX_COLUMN_SLACK };

bool rx_batch_grow(relex_batch *batch, size_t wanted);

/* Makes room for `more` tokens. False when memory runs out. */
static inline bool rx_batch_reserve(relex_batch *batch, size_t more)
{
    size_t wanted = batch->count + more + RX_COLUMN_SLACK;
    return (wanted <= batch->capacity && (batch->lines || !batch->with_positions)) ||
           rx_batch_grow(batch, wanted);
}

/* As relex_batch_token, without a copy. */
void rx_batch_describe(const relex_batch *batch, size_t index, relex_token *token);

/* Raises `located_count`. The rows that it takes in lack their captures. */
void rx_batch_extend_located(relex_batch *batch, size_t count);

/* For when its tokens change, other than by new ones at the end. */
static inline void rx_batch_forget_captures(relex_batch *batch)
{
    batch->located_count = 0;
    batch->is_located = false;
}

/* For batches whose tokens are no longer wanted. */
void rx_batch_swap_columns(relex_batch *a, relex_batch *b);

/* Adds the tokens of `other` from `first` on, for which there must be room. */
void rx_batch_append(relex_batch *batch, const relex_batch *other, size_t first);

/* Copies token `from` over the earlier token `to`. */
void rx_batch_move_token(relex_batch *batch, size_t from, size_t to);

/* Leaves it without columns. */
void rx_batch_free(relex_batch *batch);

#endif
