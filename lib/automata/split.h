/* Finds where the head ends in a match whose head and trailing context both vary in length. */
#ifndef RX_AUTOMATA_SPLIT_H
#define RX_AUTOMATA_SPLIT_H

#include "regex/grammar.h"

typedef struct rx_splitter rx_splitter; /* immutable */

/* NULL when memory runs out. */
rx_splitter *rx_splitter_new(const rx_pattern *pattern);
void rx_splitter_free(rx_splitter *splitter);

/* How many words of working memory a run needs. They need no clearing. */
size_t rx_splitter_scratch_words(const rx_splitter *splitter);

/* One backward pass answers for every match that ends at text[size]: for each `from` below `size`,
 * head_ends[from] becomes the largest h such that the head matches text[from, h) and the tail
 * text[h, size), or UINT32_MAX if there is none. */
void rx_splitter_run(const rx_splitter *splitter, const uint8_t *text, uint32_t size,
                     uint32_t *scratch, uint32_t *head_ends);

#endif
