/* What the first bytes of an input say about the rest. */
#ifndef RELEX_TOOL_SIGNATURE_H
#define RELEX_TOOL_SIGNATURE_H

#include <stdbool.h>
#include <stddef.h>

enum content {
    CONTENT_PLAIN,
    CONTENT_MARKED_UTF8,
    CONTENT_MARKED_WIDE,   /* UTF-16 or UTF-32 */
    CONTENT_UNMARKED_WIDE, /* a guess, never acted on */
    CONTENT_GZIP,
    CONTENT_ZSTD,
    CONTENT_OTHER_ARCHIVE
};

struct signature {
    enum content content;
    unsigned free_bits; /* those of the first byte that may have any value */
    const char *name;   /* the compressor's, or the encoding's as iconv knows it */
    const char *magic;
    size_t size;
};

enum { SIGNATURE_HEAD_BYTES = 512 /* all that is looked at */ };

/* Whether more bytes could complete a magic number. */
bool signature_is_open(const unsigned char *head, size_t size);
struct signature signature_of(const unsigned char *head, size_t size);

#endif
