/* --follow: reads files as they grow and are rotated. */
#ifndef RELEX_TOOL_FOLLOW_H
#define RELEX_TOOL_FOLLOW_H

#include "input/pass.h"

/* Goes on until a signal comes, or no input is left that could grow. */
void run_follow(struct run *run, const char *const *names, size_t count);

/* Whether the run resumes an earlier one, which has written the header of the output. An empty file
 * has none yet. */
bool follow_continues_output(const struct input_settings *settings);

/* Saves where the run has ended, if it has --state and all output has been written. False after a
 * message. */
bool follow_save_last_state(void);

#endif
