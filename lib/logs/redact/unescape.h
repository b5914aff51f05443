/* Takes one layer of escapes off a text, and remembers where each byte came from.
 *
 * Most of a log has no escape, so the result has only the words that hold one. The text between two
 * of those is left out: a newline stands for it if it had one, and else a blank. */
#ifndef RX_LOGS_REDACT_UNESCAPE_H
#define RX_LOGS_REDACT_UNESCAPE_H

#include "logs/redact/sieve/sieve.h"
#include "logs/redact/span.h"

/* All zeros is ready. */
typedef struct unescaped {
    span source, text;
    bool had_colour, had_backslash;
    rx_text bytes; /* it fails if memory runs out for any member */
    RX_ARRAY(struct edit) edits;
    size_t edits_passed; /* by the last look-up */
    span_list quoted;    /* in the text: from each quote that was escaped to the end of its line */
} unescaped;

typedef enum unescape_scope {
    ESCAPED_WORDS,
    ESCAPED_LINES,
    INNER_LINES /* as ESCAPED_LINES, but an escaped newline becomes one, where else it is a tab */
} unescape_scope;

typedef struct unescaping {
    const sieves *sieves;
    /* The layer that made the source, if any. Under it, \n and its kin are escapes only where the
     * text may be JSON; elsewhere they are parts of a Windows path or name. */
    const unescaped *outer;
    unescape_scope scope;
    bool joins_colours; /* a colour code leaves nothing, where else it leaves a blank */
} unescaping;

/* False if the source holds no escape, or if memory has run out. */
bool rx_unescape_layer(unescaped *self, span source, unescaping how);

/* The piece of the source that gave a piece of the text. */
span rx_unescaped_origin(unescaped *self, span piece);

/* Widens a piece of the source so that it cuts no escape that starts with a backslash. */
span rx_unescaped_widen(unescaped *self, span piece);

void rx_unescaped_free(unescaped *self);

#endif
