/* Finds the kinds SECRET and CARD, by the rules of the bundled specs `secret-lines` and `secrets`.
 */
#ifndef RX_LOGS_REDACT_SECRETS_H
#define RX_LOGS_REDACT_SECRETS_H

#include "logs/redact/readings.h"
#include "logs/redact/rules.h"

/* Where a line starts: outside any secret, or else in this start condition of `secrets`. */
typedef uint32_t block_state;

enum { OUTSIDE_BLOCKS = 0 };

/* Shared between threads. */
typedef struct secret_rules {
    relex_scanner *lines, *secrets;
    uint32_t secret_kind, card_kind, cards_condition, blocks_condition;
} secret_rules;

/* They must be freed whatever the result. */
relex_status rx_secret_rules_compile(secret_rules *rules, relex_diagnostics *diagnostics);
void rx_secret_rules_free(secret_rules *rules);

/* One thread's working memory. Set the first three members, and leave the rest zero. */
typedef struct secret_finder {
    const secret_rules *rules;
    uint32_t secret_reason, card_reason; /* 0 for a kind that is not wanted */
    rule_runner clues, secrets;
    span_list suspects; /* lines */
    readings line;
} secret_finder;

/* Searches lines that begin in `state`, and returns the state after them. */
block_state rx_find_secrets(secret_finder *self, readings *lines, block_state state,
                            findings *found);

void rx_secret_finder_free(secret_finder *self);

#endif
