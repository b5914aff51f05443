/* Reads and decodes on a thread of its own, while the chunk before is scanned. */
#ifndef RELEX_TOOL_READAHEAD_H
#define RELEX_TOOL_READAHEAD_H

#include "reader.h"

struct chunk {
    const char *bytes;
    size_t size;
};

struct readahead;

/* The reader is the thread's until readahead_stop. NULL if it cannot be started. */
struct readahead *readahead_start(struct reader *reader, size_t chunk_size);
void readahead_stop(struct readahead *ahead);

/* Takes back the last chunk and gives the next. FLOW_IDLE means that the input itself has paused;
 * the call after that waits for it. */
enum flow readahead_next(struct readahead *ahead, struct chunk *chunk);

#endif
