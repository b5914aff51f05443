/* Decides when the progress line is drawn, and what it says. */
#ifndef RELEX_TOOL_PROGRESS_H
#define RELEX_TOOL_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct progress {
    bool enabled;
    size_t file_number, file_count;
    uint64_t scanned; /* decoded bytes, of all files */
    uint64_t start_ms, due_ms;
};

void progress_start(struct progress *progress, bool wanted, size_t file_count);

/* `share` is how much of the current input is done, from 0 to 1; or negative if that is unknown. */
void progress_advance(struct progress *progress, uint64_t scanned, double share);

#endif
