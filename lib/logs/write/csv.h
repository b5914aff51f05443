/* Writes the cells of CSV, as RFC 4180 has them. A semicolon or a tab gets quotes too, since
 * spreadsheets may split at them unasked.
 *
 * Text that a spreadsheet would run as a formula is guarded: it gains an apostrophe before it. A
 * plain number such as -1.5 does not. Empty text is "", which a reader can tell from a cell that
 * has no value. */
#ifndef RX_LOGS_WRITE_CSV_H
#define RX_LOGS_WRITE_CSV_H

#include "support/escape.h"

#define RX_CSV_ROW_END "\r\n"

/* Room for a cell's quotes and apostrophe. */
enum { RX_CSV_FRAME = 3 };

/* Needs room for RX_CSV_FRAME and RX_ESCAPE_GROWTH times `size`, and reads up to `readable_end`.
 * Adds 1 to `*guarded` if it guards the cell. */
char *rx_put_csv(char *out, const char *text, size_t size, const char *readable_end,
                 uint64_t *guarded);

/* Appends one cell, without a comma. Returns whether it was guarded. */
bool rx_text_append_csv(rx_text *self, const char *text, size_t size);

#endif
