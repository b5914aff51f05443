/* Writes the cells of CSV, as RFC 4180 has them.
 *
 * Text that a spreadsheet would run as a formula gains an apostrophe before it; a plain number such
 * as -1.5 does not. Empty text is "", which a reader can tell from a cell that has no value. */
#ifndef RELEX_TOOL_CSV_H
#define RELEX_TOOL_CSV_H

#include "escape.h"

#define CSV_ROW_END "\r\n"

/* Room for a cell's quotes and apostrophe. */
enum { CSV_FRAME = 3 };

/* Needs room for CSV_FRAME and ESCAPE_GROWTH times `size`. Reads up to `readable_end`. */
char *put_csv(char *out, const char *text, size_t size, const char *readable_end);

/* Adds one cell, without a comma. */
void buffer_add_csv(buffer *self, const char *text, size_t size);

#endif
