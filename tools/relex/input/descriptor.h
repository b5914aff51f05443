/* Opens an input by its name. */
#ifndef RELEX_TOOL_DESCRIPTOR_H
#define RELEX_TOOL_DESCRIPTOR_H

#include "../messages.h"
#include "support/text.h"
#include "tuning.h"

#include <sys/stat.h>

/* The first thing that went wrong with an input. It is reported after all that was readable. */
struct fault {
    exit_status status;
    char text[1024];
};

PRINTF_LIKE(3, 4) void fault_set(struct fault *fault, exit_status status, const char *format, ...);

struct descriptor {
    int fd;
    struct stat opened; /* as it was then */
    uint64_t position;  /* at first; kept up to date only for --follow */

    /* For a regular file under --follow. */
    uint64_t bound; /* no byte from here on is read */
    bool growing;   /* the bound and the file's end are only pauses, */
    bool ended;     /* until this is set */
};

bool names_standard_input(const char *name);

/* As open, but does not wait for the writer of a FIFO. */
int open_for_reading(const char *path);

/* Returns 0, or an errno value with the fault set. */
int descriptor_open(struct descriptor *file, const char *name, struct fault *fault);
void descriptor_close(struct descriptor *file);

static inline bool descriptor_is_regular(const struct descriptor *file)
{
    return S_ISREG(file->opened.st_mode);
}

/* Whether the kernel makes the file up as it is read, as in /proc. */
bool descriptor_is_generated(const struct descriptor *file);

#endif
