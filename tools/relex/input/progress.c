#include "progress.h"

#include "../messages.h"
#include "events.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LEAST_BYTES = 1 << 20, PROGRESS_DELAY_MS = 500, PROGRESS_PERIOD_MS = 200 };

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

static void draw(const struct progress *progress, double done, uint64_t now)
{
    char file[64] = "";
    if (progress->file_count > 1)
        snprintf(file, sizeof file, "file %zu of %zu, ", progress->file_number,
                 progress->file_count);
    char share[16] = "";
    if (done >= 0)
        snprintf(share, sizeof share, "%d%%, ", (int)(100 * done));
    double megabytes = (double)progress->scanned / 1e6;
    double seconds = (double)(now - progress->start_ms) / 1e3;
    show_progress("%s%s%.0f MB at %.0f MB/s", file, share, megabytes, megabytes / seconds);
}

void progress_advance(struct progress *progress, uint64_t scanned, double share)
{
    progress->scanned += scanned;
    if (!progress->enabled || progress->scanned < LEAST_BYTES)
        return;
    uint64_t now = clock_ms();
    if (now < progress->due_ms)
        return;
    progress->due_ms = now + PROGRESS_PERIOD_MS;
    if (!is_in_background())
        draw(progress, share, now);
}
