/* --follow: reads files as they grow and are rotated. */
#ifndef RELEX_TOOL_FOLLOW_H
#define RELEX_TOOL_FOLLOW_H

#include "input/pass.h"

/* Goes on until a signal comes, or no input is left that could grow. */
void run_follow(struct run *run, const char *const *names, size_t count);

/* Saves where the run has ended, if it has --state and all output has been written. False after a
 * message. */
bool follow_save_last_state(void);

#endif
