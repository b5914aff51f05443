/* What every part of the program needs: its exit statuses, and memory that is always there. */
#ifndef RELEX_TOOL_BASE_H
#define RELEX_TOOL_BASE_H

#include <relex/relex.h>

#include "support/text.h"

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

typedef enum exit_status {
    STATUS_OK = 0,
    STATUS_BAD_DATA = 1, /* no match, or input that cannot be scanned or decoded */
    STATUS_TROUBLE = 2   /* bad usage, a bad spec or an I/O error */
} exit_status;

static inline exit_status worse_status(exit_status a, exit_status b)
{
    return a > b ? a : b;
}

/* Returns the result of an allocation; if that is NULL, says so and exits with STATUS_TROUBLE. */
__attribute__((returns_nonnull)) void *allocated(void *memory);

/* The same for a call whose arguments are known to be good, so that only memory can fail. */
void must_succeed(relex_status status);

/* The same for a text, which may have failed to grow. Returns its contents, terminated. */
const char *checked_text(const rx_text *text);

#endif
