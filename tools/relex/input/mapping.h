/* Scans a regular file where it lies in the page cache, without a copy. One at a time. */
#ifndef RELEX_TOOL_MAPPING_H
#define RELEX_TOOL_MAPPING_H

#include "readahead.h"

/* All zeros when nothing is mapped. */
struct mapping {
    struct descriptor *file;
    char *first;    /* of the pages still mapped */
    char *next;     /* the first byte not given out */
    char *sentinel; /* the file's last page, which is left to be read */
    size_t page_size;
};

/* Maps from the descriptor's position on. False if this file cannot be mapped. */
bool mapping_open(struct mapping *mapping, struct descriptor *file);
void mapping_close(struct mapping *mapping);

/* Unmaps the last chunk, gives the next and moves the descriptor past it. False when the rest of
 * the file must be read. `prefault` suits one scanning thread; several share the faults. */
bool mapping_next(struct mapping *mapping, size_t chunk_size, bool prefault, struct chunk *chunk);

/* True if every byte read from the mapping before this call was the file's. From any thread. */
bool mapping_is_intact(const struct mapping *mapping);

#endif
