/* The text of a state file, which docs/following.md defines. Every later release must read it. */
#ifndef RELEX_TOOL_STATE_TEXT_H
#define RELEX_TOOL_STATE_TEXT_H

#include "input/follow/logs.h"

/* What a state file held. Its files are astray. */
struct saved_state {
    char *decoding;
    struct log *logs;
    struct glob_argument *globs; /* with texts of their own */
    size_t glob_count;
};

void saved_state_free(struct saved_state *state);

/* How the settings turn stored bytes into the text that offsets count. Free it. */
char *decoding_of(const struct input_settings *settings);

/* Changes the text. False with the fault set. */
bool state_parse(char *text, size_t size, struct saved_state *state, struct fault *fault);

/* Writes the set, and with it what an earlier run saved of names that this one does not follow.
 * Returns a digest of what is worth saving again when it changes. */
uint64_t state_format(GString *text, const struct log_set *set, const struct saved_state *others);

#endif
