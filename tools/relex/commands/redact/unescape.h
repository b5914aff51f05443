/* Takes one layer of escapes off a line, and remembers where each byte came from. */
#ifndef RELEX_TOOL_REDACT_UNESCAPE_H
#define RELEX_TOOL_REDACT_UNESCAPE_H

#include "commands/redact/text.h"

typedef struct unescaping {
    bool letters;       /* \n and its kin are escapes here, and not parts of a Windows path */
    bool joins_colours; /* a colour code leaves nothing, where else it leaves a blank */
} unescaping;

/* All zeros is ready. */
typedef struct unescaped {
    span source, text;
    bool had_quote, had_colour; /* a quote or a colour code was among the escapes */
    buffer bytes, edits;
} unescaped;

/* The first place where an escape may start, or the end. */
const char *next_escape(span text);

/* False if the line holds no escape. */
bool unescape(unescaped *self, span line, unescaping how);

/* The piece of the source that gave a piece of the text. */
span unescaped_origin(const unescaped *self, span piece);

/* Widens a piece of the source so that it cuts no escape that starts with a backslash. */
span unescaped_widen(const unescaped *self, span piece);

void unescaped_free(unescaped *self);

#endif
