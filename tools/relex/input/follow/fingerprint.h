/* Tells a file's content from any other, whatever the file is called, and after it has been copied
 * or compressed. State files hold fingerprints, so how they are computed can never change. */
#ifndef RELEX_TOOL_FINGERPRINT_H
#define RELEX_TOOL_FINGERPRINT_H

#include "input/reader.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Describes the bytes from `start` to `end`. All zeros stands for no content. */
struct fingerprint {
    uint64_t start; /* after the NULs that a truncation under a writer leaves */
    uint64_t end;
    uint64_t head;       /* the digest of the first 1,024 of those bytes, */
    uint64_t first_line; /* of the same as far as a newline, */
    uint64_t tail;       /* and of the last 1,024 */
};

/* The first eight bytes of the SHA-256, big-endian. */
uint64_t digest_of(const void *bytes, size_t size);

/* Of a file's first `size` bytes as they are stored, of which the first `start` are NULs. */
struct fingerprint fingerprint_take(int fd, uint64_t start, uint64_t size);

/* The same for a file that may be truncated meanwhile: no content, rather than a mix of two. */
struct fingerprint fingerprint_take_live(int fd, uint64_t start, uint64_t size);

/* Whether the stored bytes are still those that were described. */
bool fingerprint_holds(const struct fingerprint *print, int fd);

bool fingerprints_agree(const struct fingerprint *a, const struct fingerprint *b);

/* Whether it covers so much that another file will not agree with it by chance. */
bool fingerprint_is_telling(const struct fingerprint *print);

/* ---- Content: what a file holds, unpacked if it is compressed ------------------------------ */

enum packing packing_of(int fd);

struct fingerprint content_fingerprint(int fd);

/* The cheap part of it: `start` and `first_line`. */
struct fingerprint content_opening(int fd);

bool content_begins_with(int fd, const struct fingerprint *print);

/* Whether the content looks like a part of what was described: it opens alike, and ends sooner. */
bool content_falls_short_of(int fd, const struct fingerprint *print);

/* Whether the content of `original` begins with all that of `copy`. */
bool content_is_copied_from(int copy, int original);

#endif
