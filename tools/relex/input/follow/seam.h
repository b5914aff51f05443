/* Where one file of a log ends and the next begins. A rotation may fall inside a line or a record,
 * which must stay one. */
#ifndef RELEX_TOOL_SEAM_H
#define RELEX_TOOL_SEAM_H

#include "input/follow/logs.h"

/* Whether a later file of the log has content, so that the writer has left this one. */
bool seam_follows(const struct log_file *file);

/* Takes a step from a file that has been read to its end towards the next. When that is done, the
 * file is lingering. Returns whether another step could do more at once. */
bool seam_cross(struct log_file *file);

/* Ends the crossing at once: what the file has borrowed so far completes its record. */
void seam_close(struct log_file *file);

#endif
