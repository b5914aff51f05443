/* Shows how near the patterns came to a record that none of them matches. */
#ifndef RELEX_TOOL_MISMATCH_H
#define RELEX_TOOL_MISMATCH_H

#include "buffer.h"
#include "relex/relex.h"

/* Adds the members "closest", "reached" and "failed_at". */
void add_json_mismatch(buffer *out, const relex_scanner *scanner, const char *text, size_t size);

/* Says the same on standard error, with a caret under the text and under the pattern. */
void say_mismatch(const relex_scanner *scanner, const char *text, size_t size);

#endif
