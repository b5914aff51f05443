#include "progress.h"

#include "../messages.h"
#include "events.h"
#include "tuning.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool has_a_place(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !isatty(STDOUT_FILENO) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

static bool is_in_background(void)
{
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

void progress_start(struct progress *progress, bool wanted, size_t file_count)
{
    uint64_t now = clock_ms();
    *progress = (struct progress){.enabled = wanted && has_a_place(),
                                  .file_count = file_count,
                                  .start_ms = now,
                                  .due_ms = now + PROGRESS_DELAY_MS};
}

void progress_begin_file(struct progress *progress, uint64_t position, uint64_t size)
{
    progress->file_start = position;
    progress->file_size = size;
}

static void draw(const struct progress *progress, uint64_t position, uint64_t now)
{
    char file[64] = "";
    if (progress->file_count > 1)
        snprintf(file, sizeof file, "file %zu of %zu, ", progress->file_number,
                 progress->file_count);
    char share[16] = "";
    if (progress->file_size > 0) {
        double done = (double)(position - progress->file_start) / (double)progress->file_size;
        snprintf(share, sizeof share, "%d%%, ", done < 1 ? (int)(100 * done) : 100);
    }
    double megabytes = (double)progress->scanned / 1e6;
    double seconds = (double)(now - progress->start_ms) / 1e3;
    show_progress("%s%s%.0f MB at %.0f MB/s", file, share, megabytes, megabytes / seconds);
}

void progress_advance(struct progress *progress, size_t scanned, uint64_t position)
{
    progress->scanned += scanned;
    if (!progress->enabled || progress->scanned < LONG_INPUT_BYTES)
        return;
    uint64_t now = clock_ms();
    if (now < progress->due_ms)
        return;
    progress->due_ms = now + PROGRESS_PERIOD_MS;
    if (!is_in_background())
        draw(progress, position, now);
}
