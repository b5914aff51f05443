/* Under a glob, one content can turn up under several followed names: by a link, a renaming, a copy
 * or compression. It is read once. The log that has it goes on with it, and each other log waits,
 * with that file as its `twin`. */
#ifndef RELEX_TOOL_TWINS_H
#define RELEX_TOOL_TWINS_H

#include "input/follow/logs.h"

/* The log whose rotation gives this one's name, as app.log's gives app.log.1.gz; else NULL. */
struct log *find_origin(const struct log *log);

bool has_file_that_opens_with(const struct log *log, uint64_t first_line);

/* Whether `found`, which has the log's name and opens with that line, has to wait. */
bool find_twin(struct log *log, const struct log_file *found, uint64_t first_line);

/* Moves a file that its log is done with to a log that waits for it. False if there is none. */
bool pass_to_twin(struct log_file *file);

#endif
