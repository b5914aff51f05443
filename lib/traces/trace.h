/* A trace: the way that the usual line takes through a rule, as a list of steps with no choice.
 *
 * For `%{IP:client} %{WORD:method} (?<path>.*)` and a sample of web requests, it is:
 *
 *     run   [0-9.]  and walk its first 16 bytes through the DFA of an IPv4 address   client
 *     box   " "
 *     run   [0-9A-Z_a-z]                                                             method
 *     box   " "
 *     rest                                                                           path
 *
 * Each step moves a position forward and may note a failure, but none branches on it. A line passes
 * if no step failed and the position is then its end. Its captures lie at fixed places among the
 * steps. A line that fails is no error: it goes to the next trace, and then to the general engine.
 *
 * derive/ makes traces from a sample, prove.h shows that they are right for every line that passes,
 * and run.h and jit/trace.c run them. */
#ifndef RX_TRACES_TRACE_H
#define RX_TRACES_TRACE_H

#include "program/stepper.h"

enum {
    RX_MOST_TRACES = 24,
    RX_MOST_TRACE_STEPS = 128,
    RX_MOST_TRACE_TAGS = 256,
    RX_BOX_BYTES = 32,
    RX_MOST_WALKED = 64,
    RX_MOST_GAP = 3,
    RX_LARGEST_WINDOW = 256,
    RX_MOST_REACH = 4096
};

typedef enum rx_step_type {
    RX_STEP_BOX,  /* a fixed number of bytes, each within a range of its own */
    RX_STEP_RUN,  /* as many bytes of a set as there are */
    RX_STEP_SEEK, /* the same, but it also stops where a pair of bytes stands */
    RX_STEP_REST  /* all that is left of the text, unread */
} rx_step_type;

/* A box or a run may also have a walk: some of its bytes go through a small DFA, which must end in
 * RX_WALK_ACCEPTS. No byte leaves that state or RX_WALK_REJECTS. A state is the index of its row,
 * which is an odd number of cache lines long so that the rows spread over the cache. */
enum {
    RX_WALK_ROW = 288,
    RX_WALK_REJECTS = 0,
    RX_WALK_ACCEPTS = RX_WALK_ROW,
    RX_MOST_WALK_STATES = UINT16_MAX / RX_WALK_ROW
};

typedef struct rx_trace_step {
    uint32_t type;
    uint32_t shortest, longest; /* bounds on its length; the second may be RX_UNBOUNDED */
    uint32_t back;              /* a seek or a rest ends so many bytes before it stops */

    uint8_t least[RX_BOX_BYTES], most[RX_BOX_BYTES]; /* a box's ranges */

    /* For a run or a seek. The set has all the bytes above 0x7F, or none. */
    rx_byteset bytes;
    uint8_t nibbles[16]; /* the same set, as rx_set_nibbles gives it */
    uint32_t window; /* the bytes that are looked at without a branch: 32, or a multiple of 64 */
    uint8_t pair[2], gap; /* a seek stops at pair[0], if pair[1] stands `gap` bytes after it */

    /* If not 0, a run may also be this one byte, such as the "-" of an access log. It is then not
     * walked, and the captures of the step take no part. */
    uint8_t placeholder;

    uint64_t walked; /* a bit for each byte that is walked, from the step's first */
    uint32_t walk_start;
} rx_trace_step;

typedef enum rx_tag_presence {
    RX_TAG_SET,
    RX_TAG_UNSET,
    RX_TAG_OPTIONAL /* it opens a capture of this step, which has a placeholder */
} rx_tag_presence;

/* A tag lies so many bytes into a step. The step after the last is the end of the text. */
typedef struct rx_trace_tag {
    uint16_t step;
    uint8_t offset;
    uint8_t presence;
} rx_trace_tag;

/* What is true of every text that passes a trace, as bits. Each includes that the token has the
 * trace's captures. */
enum {
    RX_CLAIM_TOKEN = 1,             /* as a token, it matches the rule */
    RX_CLAIM_TOKEN_AND_NEWLINE = 2, /* so does the text with a newline after it */
    RX_CLAIM_MESSAGE = 4,           /* as a whole input, it is one token of the rule */
    RX_CLAIM_LINE = 8,              /* as a line, it is one such token, and its newline is none */
    RX_CLAIM_LINE_AND_NEWLINE = 16, /* as a line, it makes one such token with its newline */
    RX_CLAIM_ANY_NEXT_LINE = 32, /* without this, those two need the next line not to be indented */
    RX_CLAIMS_OF_LINES = RX_CLAIM_LINE | RX_CLAIM_LINE_AND_NEWLINE,
    RX_CLAIMS_OF_RULE = RX_CLAIM_MESSAGE | RX_CLAIMS_OF_LINES /* these settle which rule wins */
};

typedef struct rx_trace {
    uint32_t number; /* among the traces that run together, from 1 */
    uint32_t rule;
    uint32_t claims;
    uint32_t within_line; /* the claims are only about texts that hold no newline */
    uint32_t mean_size;   /* of the lines that it was made for */
    uint32_t step_count, tag_count;
    rx_trace_step steps[RX_MOST_TRACE_STEPS];
    rx_trace_tag tags[RX_MOST_TRACE_TAGS];
    uint8_t tag_order[RX_MOST_TRACE_TAGS]; /* the numbers of the tags, sorted by step */
    RX_ARRAY(uint16_t) walks;              /* [state + byte]: the next state */
} rx_trace;

/* Accepts NULL. */
void rx_trace_free(rx_trace *trace);

/* How many bytes past the end of a text its steps may read. On a line that has failed, each may go
 * on from where the one before has overshot the end. */
static inline uint32_t rx_trace_reach(const rx_trace *trace)
{
    enum { WIDEST_READ = 64 };
    uint32_t reach = 2 * WIDEST_READ + RX_MOST_GAP;
    for (const rx_trace_step *step = trace->steps; step < trace->steps + trace->step_count; step++)
        reach += step->type == RX_STEP_BOX ? step->longest : step->window;
    return reach;
}

/* Whether it keeps to all that this file says of traces, which the prover and the runners rely on.
 */
bool rx_trace_is_well_formed(const rx_trace *trace);

/* A set for two table look-ups: a byte's low four bits pick one of these, and the next three a bit
 * of it. They hold the set or its complement, whichever has no byte above 0x7F. */
static inline void rx_set_nibbles(const rx_byteset *set, uint8_t nibbles[16])
{
    bool inverted = rx_byteset_has(set, 0x80);
    for (unsigned low = 0; low < 16; low++) {
        nibbles[low] = 0;
        for (unsigned high = 0; high < 8; high++)
            nibbles[low] |= (uint8_t)((rx_byteset_has(set, 16 * high + low) != inverted) << high);
    }
}

/* Texts for a trace to run on, and the columns that it fills. Row i is from text[starts[i]] up to
 * text[ends[i]], and rx_trace_reach bytes after it can be read. */
typedef struct rx_trace_job {
    const uint8_t *text;
    const uint32_t *starts, *ends;
    uint32_t *cells; /* [tag * pitch + row]: a position, or RX_UNSET for a capture's start */
    size_t pitch;
    uint32_t *passed; /* [row]: the trace's number, or 0 if the row failed */
} rx_trace_job;

#endif
