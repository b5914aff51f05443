/* Prints each template once, the most frequent first. */
#ifndef RELEX_TOOL_TEMPLATES_SUMMARY_H
#define RELEX_TOOL_TEMPLATES_SUMMARY_H

#include "commands/templates/merge.h"

/* Sorts the list. `has_inner_fields` says that --field did not always reach its line's end. */
void print_summary(const run_settings *settings, template_list *list, bool has_inner_fields);

#endif
