/* Everything the program says on standard error, and the statuses it exits with.
 *
 * Any thread may call these. A message is one write, and whatever it quotes is made safe for a
 * terminal, so pass file names and input as they are. */
#ifndef RELEX_TOOL_MESSAGES_H
#define RELEX_TOOL_MESSAGES_H

#include <relex/relex.h>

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

/* Prints "relex: TEXT" and a newline. */
PRINTF_LIKE(1, 2) void say(const char *format, ...);

/* The same, and returns `status`. */
PRINTF_LIKE(2, 3) exit_status fail(exit_status status, const char *format, ...);

/* Prints the errors with their notes, or with `everything` the warnings too. */
void say_diagnostics(const relex_diagnostics *diagnostics, bool everything);

/* Draws a line that the next one overwrites and any message erases. For terminals only. */
PRINTF_LIKE(1, 2) void show_progress(const char *format, ...);
void erase_progress(void);

/* Returns the result of an allocation; if that is NULL, says so and exits with STATUS_TROUBLE. */
__attribute__((returns_nonnull)) void *allocated(void *memory);

#endif
