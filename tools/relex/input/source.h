/* A source yields bytes and never waits for them. Sources stack: a descriptor at the bottom, then
 * whatever decoders its content calls for. Waiting is left to whoever reads the top, who can flush
 * output first, or serve other files meanwhile. */
#ifndef RELEX_TOOL_SOURCE_H
#define RELEX_TOOL_SOURCE_H

#include "../messages.h"
#include "tuning.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum flow {
    FLOW_DATA, /* at least one byte */
    FLOW_IDLE, /* none yet */
    FLOW_END,  /* no more; the fault says whether that is an error */
    FLOW_CUT   /* no more, at an arbitrary byte: a pending token may be only part of one */
};

/* The first thing that went wrong with an input. It is reported after all that was readable. */
struct fault {
    exit_status status;
    char text[1024];
};

PRINTF_LIKE(3, 4) void fault_set(struct fault *fault, exit_status status, const char *format, ...);
void fault_set_errno(struct fault *fault, int error);

enum { MIN_ROOM_BYTES = 64 /* enough for any character that a decoder makes */ };

/* The caller sets `bytes` and `capacity`, and a read that gives FLOW_DATA sets `size`. */
struct room {
    char *bytes;
    size_t capacity;
    size_t size;
};

/* The first member of each kind of source. */
struct source {
    enum flow (*read)(struct source *source, struct room *room);
    void (*free)(struct source *source); /* leaves `below` alone */
    struct source *below;
    struct fault *fault;
};

/* A buffer over a source, for looking at bytes before taking them. Read as a source, it yields
 * what it holds and then steps aside. */
struct intake {
    struct source source;
    size_t start, end;
    unsigned char bytes[INTAKE_BYTES];
};

struct intake *intake_new(struct source *below);

/* Reads once more, and keeps what has not been taken. */
enum flow intake_fill(struct intake *intake);

static inline size_t intake_size(const struct intake *intake)
{
    return intake->end - intake->start;
}

/* Zeroed memory for a kind of source, whose first member is set to `model` over `below`. */
void *source_new(size_t size, struct source model, struct source *below);

struct source *gzip_source_new(struct intake *intake);
struct source *zstd_source_new(struct intake *intake);

/* Converts to UTF-8. `offset` is the number of bytes that came before the intake's.
 * NULL, with the fault set, if iconv cannot. */
struct source *iconv_source_new(struct intake *intake, const char *encoding, uint64_t offset);

bool encoding_is_known(const char *encoding);
bool encoding_is_utf8(const char *encoding);

#endif
