#include "stream/heads.h"

#include <stdlib.h>

/* The split that has the answer, else one that is no longer needed, else a new one. */
static rx_split *split_for(rx_heads *heads, uint64_t from, rx_verdict match, bool *known)
{
    rx_split *spare = NULL;
    for (size_t i = 0; i < heads->splits.count; i++) {
        rx_split *split = &heads->splits.items[i];
        *known =
            split->match.end == match.end && split->match.rule == match.rule && split->from <= from;
        if (*known)
            return split;
        if (split->match.end <= from)
            spare = split;
    }
    if (!spare && RX_PUSH(&heads->splits, (rx_split){0}))
        spare = &heads->splits.items[heads->splits.count - 1];
    return spare;
}

relex_status rx_heads_find(rx_heads *heads, const rx_splitter *splitter, const uint8_t *text,
                           uint64_t from, rx_verdict match, uint64_t *head_end)
{
    bool known = false;
    rx_split *split = split_for(heads, from, match, &known);
    if (!split)
        return RELEX_ERROR_MEMORY;
    if (!known) {
        uint32_t size = (uint32_t)(match.end - from);
        size_t scratch_words = rx_splitter_scratch_words(splitter);
        if (!RX_RESERVE(&split->head_ends, size) || !RX_RESERVE(&heads->scratch, scratch_words))
            return RELEX_ERROR_MEMORY;
        rx_splitter_run(splitter, text, size, heads->scratch.items, split->head_ends.items);
        split->match = match;
        split->from = from;
    }
    *head_end = split->from + split->head_ends.items[from - split->from];
    return RELEX_OK;
}

void rx_heads_trim(rx_heads *heads, uint64_t passed)
{
    if (heads->splits.count == 0)
        return;
    for (size_t i = 0; i < heads->splits.count; i++)
        if (heads->splits.items[i].match.end > passed)
            return;
    for (size_t i = 0; i < heads->splits.count; i++)
        free(heads->splits.items[i].head_ends.items);
    free(heads->splits.items);
    free(heads->scratch.items);
    *heads = (rx_heads){0};
}
