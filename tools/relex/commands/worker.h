/* What the commands that scan have in common.
 *
 * Each batch is formatted into its worker's buffer in `work`, on many threads at once, and written
 * in `commit`, in order. Whatever may span two batches (a run of unmatched bytes, a line) is left
 * to `commit`. So the output does not depend on the threads, nor on where batches end. */
#ifndef RELEX_TOOL_WORKER_H
#define RELEX_TOOL_WORKER_H

#include "base.h"
#include "settings.h"

/* Two lines, since processors fetch them in pairs. Workers share none. */
enum { CACHE_LINES = 128 };

/* Settles input.threads, and makes a zeroed worker of `size` bytes for each. */
void *workers_new(run_settings *settings, size_t size);

/* Loads the rules and runs every input into the sink. */
exit_status scan_inputs(run_settings *settings, const struct input_sink *sink);

/* The same, for a command that has called load_scanner itself to look at the rules first. */
exit_status scan_inputs_with(run_settings *settings, const relex_scanner *scanner,
                             const struct input_sink *sink);

/* Under --range, shows `recall` the lines of the input before the range that open with '#'. Those
 * are the directives of a W3C log. */
void recall_before_range(const run_settings *settings, const char *name,
                         void (*recall)(void *context, const char *lines, size_t size),
                         void *context);

/* A relex_write_fn for standard output, which needs no context. */
relex_write_fn write_to_output;

/* The `flush` of a sink that holds nothing itself. */
bool flush_output(void *context);

#endif
