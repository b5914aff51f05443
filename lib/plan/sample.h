/* A sample is a list of excerpts from the real input, each beginning at the start of a token. It is
 * the profile for which kernels are tuned. Tuned code gives the same tokens as any other, so a poor
 * sample only costs time. */
#ifndef RX_PLAN_SAMPLE_H
#define RX_PLAN_SAMPLE_H

#include "plan/kernel.h"

enum { RX_SAMPLE_BYTES = 512 << 10, RX_LONGEST_EXCERPT = 2 << 10 };

/* All zeros is empty. */
typedef struct rx_sample {
    size_t used;
    uint8_t bytes[RX_SAMPLE_BYTES];
} rx_sample;

/* The top of the start-condition stack. Each byte holds a condition plus 1, the newest lowest. */
typedef uint64_t rx_stack_top;

/* Applies an outcome's change of start condition. Returns false, and changes nothing, if it pops
 * more than `top` holds. */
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

/* One run of the DFA from a start state, which read `reach` bytes and last accepted after `end`. A
 * run that the end of its excerpt cuts off counts as a match. */
typedef struct rx_sampled_match {
    const uint8_t *text;
    uint32_t entry, rule, end, reach;
    rx_excerpt rest;
} rx_sampled_match;

/* Moves on to the next match, or from all zeros to the first; false after the last. Matches follow
 * the changes of start condition, but for a pop whose result the excerpt does not show. */
bool rx_sample_next_match(const rx_sample *sample, const rx_plan *plan, rx_sampled_match *match);

#endif
