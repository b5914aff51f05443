/* The kinds that need no rules of the user's. */
#ifndef RX_LOGS_REDACT_KINDS_H
#define RX_LOGS_REDACT_KINDS_H

#include "logs/redact/addresses.h"

/* Appends the one spelling of a value that is hashed, however the value was written. */
typedef void value_speller(span value, rx_text *spelling);

typedef struct builtin_kind {
    const char *name;
    address_finder *find; /* NULL for SECRET and CARD, which secrets.h finds */
    value_speller *spell; /* NULL if a value has only one spelling */
} builtin_kind;

/* NULL for any other name. */
const builtin_kind *rx_builtin_kind(const char *name);

#endif
