/* A trace while it is derived, a step at a time from the left. */
#ifndef RX_TRACES_DERIVE_DRAFT_H
#define RX_TRACES_DERIVE_DRAFT_H

#include "support/simd/cpu.h"
#include "traces/derive/examples.h"

enum { RX_MOST_PROBES = 8 };

typedef struct rx_draft {
    rx_trace *trace;
    rx_proof_product *product;
    const uint8_t *text; /* the sample's */
    rx_cpu_level level;
    rx_arena *arena;
    const rx_examples *examples;

    rx_example **kept; /* the examples that have passed every step so far */
    uint32_t kept_count;

    rx_proof_state state; /* of all the texts that have */
    /* The tags from the first of these ranks up to the second lie just before the next step. */
    uint32_t proved_ranks, placed_ranks;

    rx_example *probes[RX_MOST_PROBES];
    uint32_t probe_count;
} rx_draft;

#define RX_FOR_KEPT(example, draft)                                                                \
    for (rx_example **each_ = (draft)->kept, *(example);                                           \
         each_ < (draft)->kept + (draft)->kept_count && ((example) = *each_, true); each_++)

static inline uint32_t rx_piece_size(const rx_example *example)
{
    return example->stop - example->at;
}

/* Whether so many of the kept examples are nearly all, so that a step need not heed the others. */
static inline bool rx_draft_is_usual(const rx_draft *draft, uint32_t count)
{
    enum { RARE = 40 };
    return count >= draft->kept_count - draft->kept_count / RARE;
}

/* Whether its piece is a placeholder. */
bool rx_draft_lacks_piece(const rx_draft *draft, const rx_example *example);

/* Drops the examples for which `keep` is false. */
void rx_draft_filter(rx_draft *draft, bool keep(const rx_draft *, const rx_example *, const void *),
                     const void *context);

/* Puts the tag of the next rank before the next step. */
void rx_draft_place_tag(rx_draft *draft);

/* The state in which the next step starts. It also picks the probes for rx_draft_may_end. */
rx_proof_state rx_draft_begin_step(rx_draft *draft);

/* Whether the step may end in this state: a guess, since the later steps are not known yet. It
 * holds if the rest of each of a few examples, the probes, ends right from there. */
bool rx_draft_may_end(rx_draft *draft, rx_proof_state state);

/* Appends a step, if it is proved and takes exactly the piece of at least `least` examples. It then
 * drops the others. */
bool rx_draft_add_step(rx_draft *draft, const rx_trace_step *step, uint32_t least);

#endif
