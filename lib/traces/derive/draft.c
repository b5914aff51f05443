#include "traces/derive/draft.h"

#include "traces/prove.h"
#include "traces/run.h"

#include <string.h>

bool rx_draft_lacks_piece(const rx_draft *draft, const rx_example *example)
{
    for (uint32_t rank = draft->proved_ranks; rank < draft->placed_ranks; rank++)
        if (rx_byteset_has(&example->absent, draft->examples->tag_of[rank]))
            return true;
    return false;
}

void rx_draft_filter(rx_draft *draft, bool keep(const rx_draft *, const rx_example *, const void *),
                     const void *context)
{
    uint32_t count = 0;
    RX_FOR_KEPT (example, draft)
        if (keep(draft, example, context))
            draft->kept[count++] = example;
    draft->kept_count = count;
}

void rx_draft_place_tag(rx_draft *draft)
{
    uint8_t tag = draft->examples->tag_of[draft->placed_ranks++];
    draft->trace->tags[tag] = (rx_trace_tag){(uint16_t)draft->trace->step_count, 0, RX_TAG_SET};
}

/* ---- Probes ---- */

/* Tells the product of the example's tags at this position, from `*rank` on. */
static rx_proof_state pass_tags(const rx_draft *draft, const rx_example *example, uint32_t at,
                                uint32_t *rank, rx_proof_state state)
{
    for (; *rank < draft->examples->rank_count && example->places[*rank] <= at; ++*rank) {
        uint8_t tag = draft->examples->tag_of[*rank];
        bool is_absent = rx_byteset_has(&example->absent, tag);
        rx_tag_set tags = {{0}};
        rx_byteset_add_range(&tags, tag, tag + is_absent);
        state = (is_absent ? rx_proof_unset_tags : rx_proof_set_tags)(draft->product, state, &tags);
    }
    return state;
}

/* Whether the example ends right from a position and a state. Most states soon lead to one that it
 * has been seen to end right from, so little of it is read again. */
static bool ends_right(const rx_draft *draft, rx_example *example, uint32_t from, uint32_t rank,
                       rx_proof_state state)
{
    size_t size = example->end - example->start + 1;
    if (!example->good_states &&
        !(example->good_states = RX_NEW(draft->arena, rx_proof_state, 2 * size)))
        return false;
    rx_proof_state *good = example->good_states + (from - example->start);
    rx_proof_state *path = good + size;
    size_t count = 0;
    for (uint32_t at = from; state >= RX_PROOF_FIRST && state != good[count]; at++) {
        path[count++] = state;
        state = pass_tags(draft, example, at, &rank, state);
        if (at == example->end) {
            uint32_t claims = draft->trace->claims;
            if ((rx_proof_claims(draft->product, state) & claims) != claims)
                return false;
            break;
        }
        state = rx_proof_follow(draft->product, state, draft->text[at]).target;
    }
    if (state != RX_PROOF_WRONG)
        memcpy(good, path, count * sizeof *good);
    return state != RX_PROOF_WRONG;
}

/* Whether it is a probe, or with `by_shape` whether one has the same placeholders. */
static bool is_probed(const rx_draft *draft, const rx_example *example, bool by_shape)
{
    for (uint32_t i = 0; i < draft->probe_count; i++)
        if (by_shape
                ? memcmp(&draft->probes[i]->absent, &example->absent, sizeof example->absent) == 0
                : draft->probes[i] == example)
            return true;
    return false;
}

/* A few from all over the sample, and one for each set of placeholders. */
static void pick_probes(rx_draft *draft)
{
    enum { SPREAD_PROBES = 3, MOST_TRIES = 2 * RX_MOST_PROBES };
    draft->probe_count = 0;
    for (uint32_t i = 0, tries = 0; i < SPREAD_PROBES + draft->kept_count && tries < MOST_TRIES &&
                                    draft->probe_count < RX_MOST_PROBES;
         i++) {
        bool by_shape = i >= SPREAD_PROBES;
        rx_example *example =
            draft->kept[by_shape ? i - SPREAD_PROBES : i * draft->kept_count / SPREAD_PROBES];
        if (is_probed(draft, example, by_shape))
            continue;
        tries++;
        if (ends_right(draft, example, example->at, draft->proved_ranks, draft->state))
            draft->probes[draft->probe_count++] = example;
    }
}

rx_proof_state rx_draft_begin_step(rx_draft *draft)
{
    pick_probes(draft);
    rx_tag_set tags = {{0}};
    for (uint32_t rank = draft->proved_ranks; rank < draft->placed_ranks; rank++)
        rx_byteset_add(&tags, draft->examples->tag_of[rank]);
    return draft->probe_count > 0 ? rx_proof_set_tags(draft->product, draft->state, &tags)
                                  : RX_PROOF_WRONG;
}

bool rx_draft_may_end(rx_draft *draft, rx_proof_state state)
{
    for (uint32_t i = 0; i < draft->probe_count; i++)
        if (!ends_right(draft, draft->probes[i], draft->probes[i]->stop, draft->placed_ranks,
                        state))
            return false;
    return true;
}

/* ---- Steps ---- */

/* Moves the examples whose pieces the step takes to the front of `taken`, and returns how many. */
static uint32_t try_on_examples(const rx_draft *draft, const rx_trace_step *step,
                                rx_example **taken)
{
    uint32_t count = 0;
    rx_trace_cursors cursors = {0};
    for (uint32_t done = 0; done < draft->kept_count; done += cursors.count) {
        rx_example **group = draft->kept + done;
        cursors.count = RX_MIN(draft->kept_count - done, RX_TRACE_GROUP);
        for (uint32_t i = 0; i < cursors.count; i++) {
            cursors.at[i] = group[i]->at;
            cursors.end[i] = group[i]->end;
            cursors.failed[i] = cursors.is_placeholder[i] = 0;
        }
        rx_trace_take_step(draft->trace, step, draft->text, &cursors, draft->level);
        for (uint32_t i = 0; i < cursors.count; i++)
            if (!cursors.failed[i] && cursors.at[i] == group[i]->stop &&
                cursors.is_placeholder[i] == rx_draft_lacks_piece(draft, group[i]))
                taken[count++] = group[i];
    }
    return count;
}

/* With a placeholder, the captures that some example lacks become optional. */
static void set_presence(const rx_draft *draft, bool has_placeholder)
{
    for (uint32_t rank = draft->proved_ranks; rank < draft->placed_ranks; rank++) {
        uint8_t tag = draft->examples->tag_of[rank];
        draft->trace->tags[tag].presence = RX_TAG_SET;
        RX_FOR_KEPT (example, draft)
            if (has_placeholder && rx_byteset_has(&example->absent, tag))
                draft->trace->tags[tag].presence = RX_TAG_OPTIONAL;
    }
}

bool rx_draft_add_step(rx_draft *draft, const rx_trace_step *step, uint32_t least)
{
    rx_trace *trace = draft->trace;
    rx_example **taken = RX_NEW(draft->arena, rx_example *, draft->kept_count);
    uint32_t count = taken ? try_on_examples(draft, step, taken) : 0;
    if (count < RX_MAX(least, 1) || trace->step_count == RX_MOST_TRACE_STEPS)
        return false;

    uint32_t index = trace->step_count++;
    trace->steps[index] = *step;
    set_presence(draft, step->placeholder != 0);
    rx_proof_state after = rx_trace_prove_step(trace, draft->product, index, draft->state);
    if (after < RX_PROOF_FIRST || !rx_draft_may_end(draft, after)) {
        trace->step_count--;
        return false;
    }
    draft->state = after;
    draft->proved_ranks = draft->placed_ranks;
    draft->kept = taken;
    draft->kept_count = count;
    RX_FOR_KEPT (example, draft)
        example->at = example->stop;
    return true;
}
