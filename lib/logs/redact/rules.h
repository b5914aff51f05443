/* Runs the rules of one start condition over a text. */
#ifndef RX_LOGS_REDACT_RULES_H
#define RX_LOGS_REDACT_RULES_H

#include "logs/redact/findings.h"

typedef struct found_token {
    span text;
    uint32_t kind;
} found_token;

/* One thread's working memory. All zeros is ready. */
typedef struct rule_runner {
    relex_stream *stream;
    RX_ARRAY(found_token) tokens; /* of the last run; none is empty or unmatched */
} rule_runner;

/* Returns the condition in which the text ends. With `ends_line`, the rules see a newline after the
 * text if it has none. Errors go to `found`. */
uint32_t rx_run_rules(rule_runner *self, const relex_scanner *scanner, uint32_t condition,
                      span text, bool ends_line, findings *found);

void rx_rule_runner_free(rule_runner *self);

#endif
