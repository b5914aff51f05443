/* --format shapes and --shapes: a table as text, so that many runs can be merged as one.
 *
 * A heading is followed by a row for each shape, in the order of arrival: its count, the shape and
 * the example, escaped as in TSV. Files may be joined end to end. */
#ifndef RELEX_TOOL_TEMPLATES_SAVED_H
#define RELEX_TOOL_TEMPLATES_SAVED_H

#include "commands/templates/census.h"

void print_shapes(census *taken);

/* Adds the file's shapes to the census's table. */
exit_status read_shapes(const char *path, census *taken);

#endif
