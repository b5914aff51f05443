/* Excerpts of the real input, each from the start of a token on. Code that is tuned to them gives
 * the same tokens as any other, so a poor sample costs only time. */
#ifndef RX_PLAN_SAMPLE_H
#define RX_PLAN_SAMPLE_H

#include "plan/kernel.h"

enum { RX_SAMPLE_BYTES = 512 << 10, RX_LONGEST_EXCERPT = 2 << 10 };

/* All zeros is empty. */
typedef struct rx_sample {
    size_t used;
    uint8_t bytes[RX_SAMPLE_BYTES];
} rx_sample;

/* The last few conditions that were pushed, each plus 1 in a byte, the newest lowest. */
typedef uint64_t rx_stack_top;

/* Makes an outcome's change. False, with no change, for a pop past what is known. */
bool rx_stack_top_follow(rx_stack_top *top, const rx_outcome *outcome, uint32_t *condition);

typedef struct rx_excerpt {
    const uint8_t *text;
    uint32_t size, entry;
    rx_stack_top stack;
} rx_excerpt;

/* Keeps the start of the text that the run has yet to scan. Returns false once it is full. */
bool rx_sample_add(rx_sample *sample, const rx_run *run);

/* Moves on to the next excerpt, or from all zeros to the first. False after the last. */
bool rx_sample_next_excerpt(const rx_sample *sample, rx_excerpt *excerpt);

/* One run of the DFA from a start state, which read `reach` bytes and last accepted after `end`.
 * One that its excerpt cuts off is taken to end well. */
typedef struct rx_sampled_match {
    const uint8_t *text;
    uint32_t entry, rule, end, reach;
    rx_excerpt rest;
} rx_sampled_match;

/* The same for matches. They follow the start conditions, and stay in one whose pop is unknown. */
bool rx_sample_next_match(const rx_sample *sample, const rx_plan *plan, rx_sampled_match *match);

#endif
