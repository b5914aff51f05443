/* Just enough of C's tokens to see where code ends and what an action does. */
#ifndef RX_SPEC_CTOKEN_H
#define RX_SPEC_CTOKEN_H

#include "support/source.h"

#include <stdbool.h>

typedef enum rx_ctoken_type {
    RX_C_END,
    RX_C_NEWLINE,
    RX_C_COMMENT,
    RX_C_UNCLOSED_COMMENT,
    RX_C_NAME,
    RX_C_NUMBER,
    RX_C_CHARACTER,
    RX_C_OTHER /* a string, an unclosed constant, or one byte of punctuation */
} rx_ctoken_type;

typedef struct rx_ctoken {
    rx_ctoken_type type;
    rx_span span;
} rx_ctoken;

/* Takes the next token off the front of `code`. */
rx_ctoken rx_ctoken_next(rx_span *code);

/* The same, past newlines and comments. */
rx_ctoken rx_ctoken_next_significant(rx_span *code);

bool rx_ctoken_is(rx_ctoken token, const char *spelling);

/* Whether there is more to the text than comments. */
bool rx_holds_code(rx_span text);

#endif
