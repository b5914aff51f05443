/* Reads the inputs, and hands the shape of each line to a table, to a line printer, or to both. */
#ifndef RELEX_TOOL_TEMPLATES_CENSUS_H
#define RELEX_TOOL_TEMPLATES_CENSUS_H

#include "commands/templates/per_line.h"

typedef struct census {
    shape_style style;
    bool tells_forms;
    shape_table *table;    /* may be NULL */
    line_printer *printer; /* may be NULL */

    /* What was found out about --field */
    uint64_t lines_without_field;
    bool has_inner_fields; /* after some value, its line went on */
} census;

exit_status take_census(const run_settings *settings, census *self);

#endif
