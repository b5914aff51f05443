/* The reading thread's work on the logs: it gives each a turn, and lets go of what is done. */
#ifndef RELEX_TOOL_TURNS_H
#define RELEX_TOOL_TURNS_H

#include "input/follow/logs.h"

/* Gives each log a turn. Returns whether another round could do more at once. */
bool take_turns(struct log_set *set);

/* Lets go of rotated files that have been still for long enough, and of logs with nothing left. */
void tidy_up(struct log_set *set);

/* Ends all logs. With --state, text that a later run can do better with is left to it. */
void conclude(struct log_set *set);

/* When the last record that is pending will count as complete, if that is before `limit`; else 0.
 */
uint64_t last_flush_before(const struct log_set *set, uint64_t limit);

#endif
