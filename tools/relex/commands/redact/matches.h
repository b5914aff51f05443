/* Finds every match of Perl patterns in a record, as Perl's s///g does. */
#ifndef RELEX_TOOL_REDACT_MATCHES_H
#define RELEX_TOOL_REDACT_MATCHES_H

#include "commands/redact/findings.h"
#include "settings.h"

/* One thread's working memory. All zeros is ready. */
typedef struct match_finder {
    relex_fields *fields;
    buffer padded;
} match_finder;

/* Compiles the scanner that finds the matches of `patterns`. NULL after a message. */
relex_scanner *compile_locator(const run_settings *settings, const relex_scanner *patterns);

/* Adds the matches, but for empty ones, of the patterns from `first_rule` on. */
void find_matches(match_finder *self, const relex_scanner *locator, uint32_t first_rule,
                  span record, findings *found);

void match_finder_free(match_finder *self);

#endif
