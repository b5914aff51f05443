/* Shows how near the patterns came to a record that none of them matches. */
#ifndef RELEX_TOOL_MISMATCH_H
#define RELEX_TOOL_MISMATCH_H

#include "relex/relex.h"

/* `notes` may be NULL. */
relex_mismatch find_mismatch(const relex_scanner *scanner, const char *text, size_t size,
                             relex_diagnostics *notes);

/* Says it on standard error, with a caret under the text and under the pattern. */
void say_mismatch(const relex_scanner *scanner, const char *text, size_t size);

#endif
