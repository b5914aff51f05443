/* Notices what happens to the files of the logs: growth, truncation, renaming and replacement. It
 * opens files and keeps notes, but neither reads their text nor prints. */
#ifndef RELEX_TOOL_LOOK_H
#define RELEX_TOOL_LOOK_H

#include "input/follow/logs.h"

enum scope {
    LOOK_IF_DUE, /* quiet files are looked at less often, the more there are */
    LOOK_AT_ALL,
    LOOK_LAST /* at all, with nothing left for later */
};

void look_around(struct log_set *set, enum scope scope);
void look_at(struct log *log);

/* Finds the files that an earlier run has left off in. Call it before any look. */
void look_for_resumed_files(struct log_set *set);

#endif
