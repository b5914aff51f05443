/* Where heads end, for rules whose head and trailing context both vary in length.
 *
 * One run of a splitter answers for all matches of its rule that end at one offset, and the tokens
 * inside a long trailing context are often just that. So answers are kept until they are passed. */
#ifndef RX_STREAM_HEADS_H
#define RX_STREAM_HEADS_H

#include "automata/split.h"
#include "stream/memo.h"

typedef struct rx_split {
    rx_verdict match;
    uint64_t from;
    RX_ARRAY(uint32_t) head_ends;
} rx_split;

typedef struct rx_heads {
    RX_ARRAY(rx_split) splits;
    RX_ARRAY(uint32_t) scratch;
} rx_heads;

/* `text` is the match, which starts at offset `from`. */
relex_status rx_heads_find(rx_heads *heads, const rx_splitter *splitter, const uint8_t *text,
                           uint64_t from, rx_verdict match, uint64_t *head_end);

/* Frees its memory, unless it has an answer for a match that ends after this offset. */
void rx_heads_trim(rx_heads *heads, uint64_t passed);

#endif
