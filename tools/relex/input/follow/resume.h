/* Turns the arguments into logs and globs, with whatever an earlier run has saved of them. */
#ifndef RELEX_TOOL_RESUME_H
#define RELEX_TOOL_RESUME_H

#include "input/follow/state_text.h"

/* Moves from `saved` to the set what the arguments cover, and leaves the rest there. */
void resume(struct log_set *set, struct saved_state *saved, const char *const *arguments,
            size_t count);

#endif
