/* Decides when the progress line is drawn, and what it says. */
#ifndef RELEX_TOOL_PROGRESS_H
#define RELEX_TOOL_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct progress {
    bool enabled;
    size_t file_number, file_count;
    uint64_t file_start, file_size; /* as stored; the size is 0 if unknown */
    uint64_t scanned;               /* decoded bytes, of all files */
    uint64_t start_ms, due_ms;
};

void progress_start(struct progress *progress, bool wanted, size_t file_count);
void progress_begin_file(struct progress *progress, uint64_t position, uint64_t size);
void progress_advance(struct progress *progress, size_t scanned, uint64_t position);

#endif
