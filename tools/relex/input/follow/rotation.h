/* Finds what rotation has put out of sight. One rule serves every way of rotating:
 *
 *   The rotated files of a log are one series, such as old/app.log.N.gz. It is the series in which
 *   known content has turned up, or else the likeliest one that has just changed. A member that
 *   holds known content is read on from where that ended. Any other is read whole, if it was
 *   written since the log was last seen. */
#ifndef RELEX_TOOL_ROTATION_H
#define RELEX_TOOL_ROTATION_H

#include "input/follow/logs.h"

/* Takes the files that were rotated before the first look for done. `named` may be NULL. */
void rotation_remember_past(struct log *log, const struct log_file *named);

enum { OVERTAKEN = -1 };

/* Finds the log's astray files again, and adds the files that came and went between two looks.
 * `current` is the file that has the name now, or NULL. Returns how many were added, or OVERTAKEN
 * if yet another rotation has interfered, and nothing was done. */
int rotation_catch_up(struct log *log, const struct log_file *current);

/* Whether a later run could go on in the file, or in a copy of it. */
bool will_be_found(const struct log_file *file);

/* Whether an open file is the past one, or a copy of it, perhaps with late writes. */
bool continues_past(const struct log_file *past, int fd, const struct stat *status);

#endif
