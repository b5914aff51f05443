/* --format grok: a file of patterns, in an order in which each line finds its own. */
#ifndef RELEX_TOOL_TEMPLATES_PATTERNS_H
#define RELEX_TOOL_TEMPLATES_PATTERNS_H

#include "commands/templates/grok.h"
#include "commands/templates/merge.h"

/* The first pattern that matches a line wins. So one that would take the example of a later
 * template goes to the end, where the longest come first. The others keep their order. */
void print_patterns(const log_template *templates, size_t count, grok_scope scope);

#endif
