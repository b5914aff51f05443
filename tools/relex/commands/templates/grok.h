/* Writes a template as a grok pattern, with a named and typed field for each variable. */
#ifndef RELEX_TOOL_TEMPLATES_GROK_H
#define RELEX_TOOL_TEMPLATES_GROK_H

#include "commands/templates/items.h"

/* How much of a line the template stands for. */
typedef struct grok_scope {
    bool from_line_start, to_line_end;
    bool skips_blanks; /* those at either end were left out of it */
} grok_scope;

/* The pattern can be a line of a --grok-file. */
void add_grok_pattern(buffer *out, const item_list *list, grok_scope scope);

#endif
