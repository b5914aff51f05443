/* The commonest case of escape.h, with no branch on where the quotes are. */
#ifndef RELEX_TOOL_ESCAPE_AVX512_H
#define RELEX_TOOL_ESCAPE_AVX512_H

#include <stdbool.h>
#include <stddef.h>

/* True if the processor has what it takes, and RELEX_CPU does not ask for less. */
bool escape_avx512_is_usable(void);

/* Puts printable ASCII, with a backslash before each quote and backslash, and moves `*text` past
 * it. It stops at `end`, or somewhere before the first other byte. It reads nothing from `end` on.
 */
char *put_ascii_by_avx512(char *out, const char **text, const char *end);

#endif
