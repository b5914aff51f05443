/* Finds the kinds SECRET and CARD, by the rules of the bundled specs `secret-lines` and `secrets`.
 */
#ifndef RX_LOGS_REDACT_SECRETS_H
#define RX_LOGS_REDACT_SECRETS_H

#include "logs/redact/readings.h"
#include "logs/redact/rules.h"
#include "logs/redact/tiers.h"

/* Where a line starts. All zeros is outside any secret. */
typedef struct block_state {
    uint32_t key;    /* within a private key, this start condition of `secrets` */
    uint32_t value;  /* within the value of an earlier line's key, this one */
    uint32_t indent; /* of that line */
    uint32_t column; /* of that key if other text stands before it, such as a log's header */
    uint8_t quotes;  /* the size of that key's quote, if it is one of JSON */
} block_state;

static inline bool is_within_block(block_state state)
{
    return state.key || state.value;
}

/* Shared between threads. */
typedef struct secret_rules {
    tiered_spec *lines, *secrets;
    struct {
        uint32_t secret, card, string, member, bracket;
    } kinds;
    struct {
        uint32_t cards, blocks, key, below, text, next_line, after_name;
    } conditions;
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
    bool skips_members; /* of objects and lists, and the further lines of a value */
} secret_finder;

/* Searches lines that begin in `state`, and returns the state after them. */
block_state rx_find_secrets(secret_finder *self, readings *lines, block_state state,
                            findings *found);

/* Searches lines that are known to be the end of a private key. */
void rx_find_rest_of_key(secret_finder *self, span lines, findings *found);

void rx_secret_finder_free(secret_finder *self);

#endif
