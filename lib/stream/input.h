/* Shows chunks to the scanner as one stretch of bytes at a time, by their offsets in the stream.
 *
 * The view is the caller's chunk itself, except around a seam. There the pending bytes are kept in
 * a buffer, and as much of the next chunk joins them as it takes to finish their tokens. */
#ifndef RX_STREAM_INPUT_H
#define RX_STREAM_INPUT_H

#include "relex/relex.h"
#include "stream/position.h"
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
    rx_position passed; /* within the view; nothing before it is needed any more */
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

/* No chunk follows; or none for the token in hand, until rx_input_end_flush. */
void rx_input_finish(rx_input *input);
void rx_input_flush(rx_input *input);
void rx_input_end_flush(rx_input *input);

/* Gives the first byte its offset and its line. */
void rx_input_start_counting(rx_input *input, uint64_t offset, uint64_t line);

/* Lets go of the bytes before an offset, and goes back to the chunk if the seam lies among them. */
void rx_input_pass(rx_input *input, uint64_t needed_from, bool count_lines);

/* The line and column of an offset in the view, if lines have been counted. */
rx_position rx_input_position(const rx_input *input, uint64_t offset);

/* Gives back the memory that a long token took. */
void rx_input_trim(rx_input *input);

void rx_input_free(rx_input *input);

/* Lengthens the view, or else lets go of the chunk and returns RELEX_NEED_INPUT. */
relex_status rx_input_extend(rx_input *input, uint64_t needed_from);

#endif
