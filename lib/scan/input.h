/* Shows chunks to the scanner as one stretch of bytes at a time, by their offsets in the stream.
 *
 * The view is the caller's chunk itself, except around a seam. There the pending bytes are kept in
 * a buffer, and as much of the next chunk joins them as it takes to finish their tokens. */
#ifndef RX_SCAN_INPUT_H
#define RX_SCAN_INPUT_H

#include "relex/relex.h"
#include "support/array.h"

typedef struct rx_view {
    const uint8_t *bytes;
    uint64_t from, to;
} rx_view;

typedef struct rx_input {
    rx_view view;
    rx_view chunk;
    RX_ARRAY(uint8_t) seam;
    bool in_seam; /* the view is of `seam` */
    bool wants_chunk;
    bool finished, flushing;
} rx_input;

static inline const uint8_t *rx_view_at(const rx_view *view, uint64_t offset)
{
    return view->bytes + (offset - view->from);
}

/* True if no byte will follow the view, at least for the token in hand. */
static inline bool rx_input_ends_with_view(const rx_input *input)
{
    return (input->finished || input->flushing) && input->view.to == input->chunk.to;
}

/* Empties the input, but keeps its buffer. */
void rx_input_restart(rx_input *input, uint64_t offset);

relex_status rx_input_feed(rx_input *input, const void *bytes, size_t size);

/* Returns to the chunk once nothing before it is needed. */
void rx_input_leave_seam(rx_input *input, uint64_t needed_from);

/* Lengthens the view, or else lets go of the chunk and returns RELEX_NEED_INPUT. */
relex_status rx_input_extend(rx_input *input, uint64_t needed_from);

#endif
