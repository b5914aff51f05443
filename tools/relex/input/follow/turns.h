/* The reading thread's work on the logs: it gives each a turn, and lets go of what is done. */
#ifndef RELEX_TOOL_TURNS_H
#define RELEX_TOOL_TURNS_H

#include "input/follow/seam.h"

enum { BUSY_FILES = 8 /* that keep their readers and streams between turns */ };

struct turns {
    struct log_set *set;
    enum haste haste;
    struct busy_file {
        struct log *log;
        struct log_file *file;
    } busy[BUSY_FILES]; /* the last to have had a turn first */
};

/* Gives each log a turn. Returns whether another round could do more at once. */
bool take_turns(struct turns *self);

/* Lets go of rotated files that have been still for long enough, and of logs with nothing left. */
void tidy_up(struct turns *self);

/* Ends all logs. With --state, text that a later run can do better with is left to it. */
void conclude(struct turns *self);

/* When the last record that is pending will count as complete, if that is before `limit`; else 0.
 */
uint64_t last_flush_before(const struct log_set *set, uint64_t limit);

#endif
