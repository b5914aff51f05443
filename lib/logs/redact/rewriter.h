/* Turns one stretch of the input after another into output. */
#ifndef RX_LOGS_REDACT_REWRITER_H
#define RX_LOGS_REDACT_REWRITER_H

#include "logs/redact/anywhere.h"
#include "logs/redact/choice.h"

/* One thread's working memory. */
typedef struct rewriter {
    const choice *chosen;
    findings found; /* the caller adds those that took tokens */

    /* The result for the last stretch */
    rx_text out;
    uint64_t *counts;   /* by reason */
    bool starts_binary; /* its first line looks so */
    bool has_key_end;   /* it has the END line of a private key */
    block_state ends_in;

    relex_scanner *scanner; /* that `sought` was made for, retained; or NULL */
    sought_kind *sought;
    size_t sought_count;
    bool has_own_rules; /* some of those are the user's, and their matches may hold blanks */
    bool has_padding;   /* the stream has put CRs in place of colour codes */
    bool needs_lines;   /* a stretch must consist of whole lines */

    readings lines;
    kind_finder kinds;
    secret_finder secrets;
    relex_search *search;
} rewriter;

/* It must be freed whatever the result. */
relex_status rx_rewriter_init(rewriter *self, const choice *chosen);
void rx_rewriter_free(rewriter *self);

/* Takes the kinds of %option anywhere from this scanner, which may be NULL. */
void rx_rewriter_use(rewriter *self, const relex_scanner *scanner);

/* Adds to the findings those that need no tokens, writes the stretch, and forgets them. */
relex_status rx_rewrite(rewriter *self, span text, block_state starts_in);

#endif
