/* The layer at the bottom, which reads a descriptor or calls the host's source. Files are never
 * mapped: that is no faster than a read into the cache, and faults if they shrink. */
#ifndef RX_LOGS_DECODE_ORIGIN_H
#define RX_LOGS_DECODE_ORIGIN_H

#include "logs/decode/layer.h"

#include <stdatomic.h>

typedef struct rx_origin {
    rx_layer layer;
    relex_source_fn *source; /* if there is no descriptor */
    void *context;
    int fd;
    int stop_fd;   /* the host's, or -1 */
    int cancel_fd; /* wakes the thread that reads ahead, or -1 */
    bool owns_fd;
    bool is_regular;
    uint64_t size;             /* of a regular file, when it was opened */
    int64_t modified;          /* likewise, or 0 */
    _Atomic uint64_t position; /* the host asks for progress while another thread reads ahead */
    uint64_t read_since_stop;
} rx_origin;

/* For `fd`, or if that is -1 for the source. NULL with errno set. */
rx_origin *rx_origin_new(int fd, relex_source_fn *source, void *context, rx_fault *fault);

/* After a pause, waits until a read may give more. False if it cannot wait, or is cancelled. */
bool rx_origin_wait(const rx_origin *origin);

/* The rest is for regular files. */

static inline uint64_t rx_origin_remaining(const rx_origin *origin)
{
    uint64_t position = origin->position;
    return origin->size > position ? origin->size - position : 0;
}

/* Drops the bytes that are held, and goes on from a position. */
void rx_origin_seek(rx_origin *origin, uint64_t position);

/* Reads from any thread, and sets no fault. It gives 0 on any trouble and when asked to stop. */
size_t rx_origin_read_at(const rx_origin *origin, uint64_t position, void *bytes, size_t size);

/* Finds out why there was no byte at a position below the file's size, and sets the fault. */
void rx_origin_explain_end(rx_origin *origin);

/* The kernel makes up the files of /proc and /sys as they are read, so their stated size means
 * nothing and no two reads need agree. This puts a copy in memory in the place of such a file. */
void rx_origin_pin(rx_origin *origin);

#endif
