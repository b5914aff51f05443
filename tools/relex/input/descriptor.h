/* The source at the bottom: a file, pipe or terminal. */
#ifndef RELEX_TOOL_DESCRIPTOR_H
#define RELEX_TOOL_DESCRIPTOR_H

#include "../buffer.h"
#include "source.h"

#include <stdatomic.h>
#include <sys/stat.h>

struct descriptor {
    struct source source;
    int fd;
    struct stat opened;        /* as it was then */
    _Atomic uint64_t position; /* progress reads it while another thread reads ahead */
    uint64_t read_since_stop;
    bool growing; /* the end of a regular file is only a pause */
    bool ended;
    bool is_borrowed;
    uint64_t bound; /* of a borrowed file: no byte from here on is read */

    /* A pipe cannot seek, so what a look at its start has taken is kept to be read again. */
    buffer kept;
    size_t kept_used;
    bool keeping;
};

bool names_standard_input(const char *name);

/* As open, but does not wait for the writer of a FIFO. */
int open_for_reading(const char *path);

/* Returns 0, or an errno value with the fault set. */
int descriptor_open(struct descriptor *file, const char *name, struct fault *fault);

/* Reads another's regular file from `position`, as far as `bound` allows, which is 0 at first. It
 * takes no notice of stop signals, and does not close the file. */
void descriptor_borrow(struct descriptor *file, int fd, uint64_t position, struct fault *fault);
void descriptor_close(struct descriptor *file);

/* Closes it so that the next descriptor_open of the name yields the same bytes again. `keeping`
 * must have been set before the first read. */
void descriptor_put_back(struct descriptor *file, const char *name);

static inline bool descriptor_is_regular(const struct descriptor *file)
{
    return S_ISREG(file->opened.st_mode);
}

/* Whether the kernel makes the file up as it is read, as in /proc. Its stated size then means
 * nothing, and no two reads need agree. */
bool descriptor_is_generated(const struct descriptor *file);

/* Puts a copy in memory in the place of such a file. False with the fault set. */
bool descriptor_take_snapshot(struct descriptor *file);

/* The bytes from the position to where a regular file ended when it was opened; else 0. */
uint64_t descriptor_remaining(const struct descriptor *file);
void descriptor_seek(struct descriptor *file, uint64_t position);

/* Reads a regular file `ahead` of its position, from any thread. It falls short at a stop signal
 * and at any trouble, which the next ordinary read then meets and reports. */
size_t descriptor_peek(const struct descriptor *file, uint64_t ahead, void *bytes, size_t size);

/* Whether a regular file is now shorter than it was when opened; if so, sets the fault. */
bool descriptor_shrank(const struct descriptor *file);

#endif
