/* What stands behind a relex_redact_options. */
#ifndef RX_LOGS_REDACT_OPTIONS_H
#define RX_LOGS_REDACT_OPTIONS_H

#include <sodium.h>

#include "relex/logs.h"
#include "support/array.h"

struct relex_redact_options {
    RX_ARRAY(char *) names[RELEX_REDACT_FIELD + 1]; /* [relex_redact_part] */
    relex_scanner *patterns;
    char *marker;
    bool has_key;
    crypto_auth_hmacsha256_state key;
    bool keeps_unmatched, keeps_binary;
};

/* `options` may be NULL. NULL when memory runs out. */
relex_redact_options *rx_redact_options_copy(const relex_redact_options *options);

#endif
