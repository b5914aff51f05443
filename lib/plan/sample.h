/* Excerpts of the real input, each from the start of a token on. Code that is tuned to them gives
 * the same tokens as any other, so a poor sample costs only time. */
#ifndef RX_PLAN_SAMPLE_H
#define RX_PLAN_SAMPLE_H

#include "plan/plan.h"

enum { RX_SAMPLE_BYTES = 512 << 10, RX_LONGEST_EXCERPT = 2 << 10 };

/* All zeros is empty. */
typedef struct rx_sample {
    size_t used;
    uint8_t bytes[RX_SAMPLE_BYTES];
} rx_sample;

/* Keeps the start of the text. Returns false once the sample is full. */
bool rx_sample_add(rx_sample *sample, uint32_t entry, const uint8_t *text, size_t size);

typedef struct rx_excerpt {
    const uint8_t *text;
    uint32_t size, entry;
} rx_excerpt;

/* Moves on to the next excerpt, or from all zeros to the first. False after the last. */
bool rx_sample_next_excerpt(const rx_sample *sample, rx_excerpt *excerpt);

/* One run of the DFA from a start state, which read `reach` bytes and last accepted after `end`.
 * One that its excerpt cuts off is taken to end well. */
typedef struct rx_sampled_match {
    const uint8_t *text;
    uint32_t entry, end, reach;
    rx_excerpt rest;
} rx_sampled_match;

/* The same for matches. They follow the start conditions, but take each pop to return to the first.
 */
bool rx_sample_next_match(const rx_sample *sample, const rx_plan *plan, rx_sampled_match *match);

#endif
