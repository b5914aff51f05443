/* The findings that take the tokens of a batch: chosen kinds, fields, matches within records, and
 * lines that no rule reads. */
#ifndef RX_LOGS_REDACT_TOKENS_H
#define RX_LOGS_REDACT_TOKENS_H

#include "logs/redact/choice.h"
#include "logs/redact/fields.h"

/* One thread's working memory. All zeros is ready. */
typedef struct token_finder {
    relex_scanner *scanner; /* retained, so that no later scanner can have its address */
    uint32_t *reasons;      /* [rule]; 0 if its kind is not chosen */
    bool has_chosen_rule;
    bool reads_w3c; /* whose records depend on those before, so they are read in order */
    field_finder fields;
    relex_search *search;
} token_finder;

/* Readies the finder for a scanner. RELEX_ERROR_SPEC if that lacks a chosen kind or field. */
relex_status rx_token_finder_use(token_finder *self, const choice *chosen,
                                 const relex_scanner *scanner);

/* `text` is that of the batch, without what an earlier batch has covered. */
void rx_find_in_tokens(token_finder *self, const choice *chosen, const relex_batch *batch,
                       span text, findings *found);

void rx_token_finder_free(token_finder *self);

#endif
