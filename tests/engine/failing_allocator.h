/* Stands between the program and malloc, by the linker's --wrap. While it is on, it counts what is
 * allocated and can refuse one request. */
#ifndef ENGINE_FAILING_ALLOCATOR_H
#define ENGINE_FAILING_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

typedef struct allocator_report {
    bool refused;
    size_t live_blocks, live_bytes, peak_bytes;
} allocator_report;

/* Request number `doomed` will fail. They count from 1, so 0 spares them all. */
void allocator_start(size_t doomed);
allocator_report allocator_peek(void);
allocator_report allocator_stop(void);

#endif
