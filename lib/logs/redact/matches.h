/* Finds every match of patterns, as Perl's s///g does. */
#ifndef RX_LOGS_REDACT_MATCHES_H
#define RX_LOGS_REDACT_MATCHES_H

#include "logs/redact/findings.h"

/* Adds the matches, but for empty ones, of each pattern from `first_rule` on. `*search` is one
 * thread's working memory, and is made if it is NULL. */
static inline void find_matches(relex_search **search, const relex_scanner *patterns,
                                uint32_t first_rule, span text, uint32_t reason, findings *found)
{
    *search = *search ? *search : relex_search_new();
    note_memory(found, !*search);
    for (uint32_t rule = first_rule; *search && rule < relex_scanner_rule_count(patterns); rule++) {
        const relex_match *match;
        relex_status status =
            relex_search_begin(*search, patterns, rule, text.start, span_size(text));
        while (status == RELEX_OK && (status = relex_search_next(*search, &match)) == RELEX_OK) {
            span piece = {text.start + match->start, text.start + match->end};
            if (piece.start < piece.end)
                rx_findings_add(found, reason, piece, piece);
        }
        note_status(found, status);
    }
}

#endif
