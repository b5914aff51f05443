/* Takes one layer of escapes off a text, and remembers where each byte came from.
 *
 * Most of a log has no escape, so the result has only the words that hold one. The text between two
 * of those is left out: a newline stands for it if it had one, and else a blank. */
#ifndef RELEX_TOOL_REDACT_UNESCAPE_H
#define RELEX_TOOL_REDACT_UNESCAPE_H

#include "commands/redact/text.h"

/* All zeros is ready. */
typedef struct unescaped {
    span source, text;
    bool had_colour;
    buffer bytes, edits;
    size_t edits_passed; /* by the last look-up */
    buffer
        quoted; /* spans of the text, each from a quote that was escaped to the end of its line */
} unescaped;

typedef struct unescaping {
    /* The layer that made the source, if any. Under it, \n and its kin are escapes only where the
     * text may be JSON; elsewhere they are parts of a Windows path or name. */
    const unescaped *outer;
    bool whole_lines;   /* are kept, in place of words */
    bool joins_colours; /* a colour code leaves nothing, where else it leaves a blank */
} unescaping;

/* False if the source holds no escape. */
bool unescape(unescaped *self, span source, unescaping how);

/* The piece of the source that gave a piece of the text. */
span unescaped_origin(unescaped *self, span piece);

/* Widens a piece of the source so that it cuts no escape that starts with a backslash. */
span unescaped_widen(unescaped *self, span piece);

void unescaped_free(unescaped *self);

#endif
