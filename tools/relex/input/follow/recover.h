/* Finds what rotation has put out of sight: the copy of a file that was truncated, a file that was
 * moved while relex did not run, and files that came and went between two looks. */
#ifndef RELEX_TOOL_RECOVER_H
#define RELEX_TOOL_RECOVER_H

#include "input/follow/logs.h"

/* Takes the log's present neighbours for past, so that none is ever mistaken for a missed file. */
void remember_neighbours(struct log_set *set, struct log *log);

/* The past file of the log that an open file is, or is a copy of. NULL if none. */
const struct past_file *find_in_past(const struct log *log, int fd, const struct stat *status);

/* Looks for each of the log's astray files. Those that are not found stay astray. */
void recover_astray_files(struct log_set *set, struct log *log);

/* Whether a later run could go on in the file, or in a copy of it. */
bool will_be_found(struct log_set *set, const struct log *log, const struct log_file *file);

enum { OVERTAKEN = -1 };

/* Adds the missed files to the log, and returns how many there were. `successor` is what has the
 * name now, or NULL. If that has been rotated too meanwhile, some may be younger than it: then none
 * is added, and the result is OVERTAKEN. */
int recover_missed_files(struct log_set *set, struct log *log, const struct log_file *successor);

#endif
