/* Searches whole lines for the kinds of %option anywhere, under every layer of escapes. */
#ifndef RELEX_TOOL_REDACT_ANYWHERE_H
#define RELEX_TOOL_REDACT_ANYWHERE_H

#include <relex/relex.h>

#include "commands/redact/addresses.h"
#include "commands/redact/findings.h"
#include "commands/redact/unescape.h"

/* A kind, and how to find it: with a finder, or else with the rules of a start condition. */
typedef struct sought_kind {
    uint32_t reason;
    address_finder *find;
    uint32_t condition;
} sought_kind;

enum { MOST_LAYERS = 5 };

/* One thread's working memory. All zeros is ready. */
typedef struct searcher {
    unescaped layers[MOST_LAYERS], uncoloured[MOST_LAYERS];
    buffer spans, taken, merged;
    relex_stream *stream;
    bool failed; /* some rule ended in an error, which has been reported */
} searcher;

/* `scanner` has the start conditions. */
void search_anywhere(searcher *self, const relex_scanner *scanner, const sought_kind *kinds,
                     size_t kind_count, span text, findings *found);

void searcher_free(searcher *self);

#endif
