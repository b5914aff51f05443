/* Tokens of the real input with their captures, from which traces are derived. */
#ifndef RX_TRACES_SAMPLE_H
#define RX_TRACES_SAMPLE_H

#include "traces/trace.h"

typedef struct rx_sampled_token {
    uint32_t rule;
    uint32_t start, size; /* in the sample's text */
    uint32_t first_bound, tag_count;
    bool starts_line;
} rx_sampled_token;

/* All zeros is empty. */
typedef struct rx_trace_sample {
    RX_ARRAY(rx_sampled_token) tokens;
    RX_ARRAY(uint8_t) text; /* a newline follows each token, and RX_MOST_REACH bytes the last */
    rx_words bounds;        /* from their token's start */
} rx_trace_sample;

/* Only `token.start` and `token.first_bound` need not be set. It passes over a token that is too
 * long, and any when memory runs out. */
void rx_trace_sample_add(rx_trace_sample *sample, rx_sampled_token token, const uint8_t *text,
                         const uint32_t *bounds);

/* Keeps `count` tokens at the most, evenly spread. */
void rx_trace_sample_thin(rx_trace_sample *sample, size_t count);

void rx_trace_sample_free(rx_trace_sample *sample);

#endif
