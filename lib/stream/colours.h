/* Takes the colour codes of terminals out of the input, for a spec with %option ignore-ansi.
 *
 * This stands between the caller's chunks and the stream's input. Text without an ESC goes through
 * as it is, at the cost of one search. A line with codes is copied: its text closes up, and CRs
 * before its newline make up the length. So every line keeps its offset, which is all that ranges,
 * threads and resumed runs rely on, and a spec that takes CR LF needs no rule for colours. */
#ifndef RX_STREAM_COLOURS_H
#define RX_STREAM_COLOURS_H

#include "stream/input.h"

/* What is searched at a time is still in the cache when it is scanned. Threads need more. */
enum { RX_COLOUR_STEP = 256 << 10, RX_COLOUR_STEP_PER_THREAD = 2 << 20 };

typedef struct rx_colour_filter {
    bool is_on;
    size_t step_bytes; /* how much of a chunk is searched at a time */

    const uint8_t *rest; /* of the caller's chunk: what has not been searched yet */
    size_t rest_size;
    void (*end)(rx_input *input); /* the finish or flush that follows that rest, or NULL */

    /* The input's chunk, if that is a copy, and then a line with an ESC that has yet to end. */
    RX_ARRAY(uint8_t) copy;
    size_t held;        /* the size of that line */
    size_t most_held;   /* a longer line is too long for a token anyway */
    uint64_t copied_to; /* from this offset on, the input has had the caller's own bytes */
} rx_colour_filter;

void rx_colours_reset(rx_colour_filter *filter);
void rx_colours_free(rx_colour_filter *filter);

/* In place of rx_input_feed, and of `end`, which is rx_input_finish or rx_input_flush. */
relex_status rx_colours_feed(rx_colour_filter *filter, rx_input *input, const void *bytes,
                             size_t size);
void rx_colours_end(rx_colour_filter *filter, rx_input *input, void (*end)(rx_input *));

/* Gives the input, which is done with its chunk, the next one. RELEX_NEED_INPUT if none is left. */
relex_status rx_colours_advance(rx_colour_filter *filter, rx_input *input);

/* Whether the filter might change these bytes. */
bool rx_colours_may_change(const rx_colour_filter *filter, const void *bytes, size_t size);

/* A message has no offsets to keep, so it only gets shorter. The new text lasts until the filter
 * is given the next message that has codes. False when memory runs out. */
bool rx_colours_remove(rx_colour_filter *filter, const char **text, size_t *size);

#endif
