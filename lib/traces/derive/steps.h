/* The ways to make a step for the examples' pieces. Each appends one to the draft and returns true,
 * or else leaves the draft as it was. */
#ifndef RX_TRACES_DERIVE_STEPS_H
#define RX_TRACES_DERIVE_STEPS_H

#include "traces/derive/draft.h"

/* For pieces that all have one size, up to RX_BOX_BYTES (box.c). */
bool rx_add_box(rx_draft *draft);

/* What a step has to achieve, and what it may cost. */
typedef struct rx_step_terms {
    uint32_t least;    /* examples that it takes */
    uint32_t work;     /* after which it is given up */
    bool is_selective; /* it leaves out the bytes that it can do without and still take those */
} rx_step_terms;

enum { RX_LITTLE_STEP_WORK = 64 << 10, RX_MUCH_STEP_WORK = 1 << 20 };

/* These three are in run.c. A rest is for pieces that end as far from the end of their texts. */
bool rx_add_run(rx_draft *draft, rx_step_terms terms);
bool rx_add_seek(rx_draft *draft, rx_step_terms terms);
bool rx_add_rest(rx_draft *draft);

/* Adds all the steps that the pieces need (split.c). On a failure the draft is of no more use. */
bool rx_add_steps(rx_draft *draft, bool is_captured);

/* The bytes that a sample's byte stands for: all digits for a digit, and so on. */
static inline rx_byteset rx_bytes_like(uint8_t byte)
{
    static const uint8_t ranges[][2] = {{'0', '9'}, {'A', 'Z'}, {'a', 'z'}, {0x80, 0xFF}};
    rx_byteset like = {{0}};
    rx_byteset_add(&like, byte);
    for (size_t i = 0; i < RX_COUNT_OF(ranges); i++)
        if (byte >= ranges[i][0] && byte <= ranges[i][1])
            rx_byteset_add_range(&like, ranges[i][0], ranges[i][1]);
    return like;
}

#endif
