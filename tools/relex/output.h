/* Standard output, for one thread at a time. The first failure is reported, and from then on
 * every call returns false. */
#ifndef RELEX_TOOL_OUTPUT_H
#define RELEX_TOOL_OUTPUT_H

#include "base.h"

bool output_write(const char *bytes, size_t size);
bool output_string(const char *text);

/* Writes the text and empties it. */
bool output_drain(rx_text *text);

bool output_flush(void);

/* Has the system put on disk what has been written, if the output is a file. */
bool output_sync(void);

/* Flushes, and checks that the output can be closed: some file systems tell of a full disk no
 * sooner. */
bool output_close(void);

#endif
