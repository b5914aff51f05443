/* Arguments of --follow that the shell has not expanded, and that may match more files later. */
#ifndef RELEX_TOOL_GLOBS_H
#define RELEX_TOOL_GLOBS_H

#include "input/follow/logs.h"

#include <glob.h>

/* A name with wildcards is no glob if there is a file of that very name. */
bool is_glob(const char *argument);

bool glob_matches(const char *text, const char *name);

/* The paths that match now, in order, and the text itself if none does. Release with globfree. */
void glob_expand(const char *text, glob_t *paths);

/* Whether a path that a glob has matched is a regular file, and none that this run writes. */
bool is_fit_to_follow(const struct input_settings *settings, const char *path);

/* Adds a log for each new match of each glob, and sets when to do so next. */
void globs_expand(struct log_set *set);

#endif
