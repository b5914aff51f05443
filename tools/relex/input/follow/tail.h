/* Reads a followed file into its feeder, from wherever it was left off. */
#ifndef RELEX_TOOL_TAIL_H
#define RELEX_TOOL_TAIL_H

#include "input/follow/logs.h"

/* Whether a read could give anything. Of a pipe that is always so. */
bool tail_has_more(const struct log_file *file);

/* Reads once. Returns how many bytes of text there were, with any that were passed over. */
size_t tail_read(struct log_file *file);

/* Whether the file has yet to be read as far as where its wanted text starts. */
bool tail_is_skipping(const struct log_file *file);

/* Frees the reader and the stream, if they can be made again at small cost. */
bool tail_park(struct log_file *file);

/* Takes what has been read as all, and reports what was wrong with it. */
void tail_finish(struct log_file *file);

/* Only reports. */
void tail_close(struct log_file *file);

#endif
