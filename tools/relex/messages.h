/* Everything the program says on standard error.
 *
 * Any thread may call these. A message is one write, and whatever it quotes is made safe for a
 * terminal, so pass file names and input as they are. */
#ifndef RELEX_TOOL_MESSAGES_H
#define RELEX_TOOL_MESSAGES_H

#include <relex/relex.h>

#include "base.h"

/* Prints "relex: TEXT" and a newline. */
PRINTF_LIKE(1, 2) void say(const char *format, ...);

/* The same, and returns `status`. */
PRINTF_LIKE(2, 3) exit_status fail(exit_status status, const char *format, ...);

/* Prints the errors with their notes, or with `everything` the warnings too. */
void say_diagnostics(const relex_diagnostics *diagnostics, bool everything);

/* Prints what librelex-logs has found, each as a message of this program. */
void say_findings(const relex_diagnostics *diagnostics);

/* Says how often the output differs from the input: cells of CSV that were guarded against being
 * run as formulas, and bytes that JSON replaced as they are not UTF-8. Silent for zeros. */
void say_changes(uint64_t guarded_cells, uint64_t replaced_bytes);

/* Draws a line that the next one overwrites and any message erases. For terminals only. */
PRINTF_LIKE(1, 2) void show_progress(const char *format, ...);
void erase_progress(void);

#endif
