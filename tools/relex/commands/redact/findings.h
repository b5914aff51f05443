/* What has been found in a piece of the input, and is not to be copied. */
#ifndef RELEX_TOOL_REDACT_FINDINGS_H
#define RELEX_TOOL_REDACT_FINDINGS_H

#include "commands/redact/key.h"

/* Why a piece is not copied. The first two withhold all of its lines. The others put a marker in
 * its place, and are numbered on from FIRST_MARKED: the chosen kinds, and then the chosen fields.
 */
enum { UNMATCHED_LINES, BINARY_LINES, FIRST_MARKED };

typedef struct finding {
    size_t start, end;
    uint32_t reason;
    bool is_token;     /* which gives way to what a search finds of its kind in the same place */
    bool needs_quotes; /* for JSON to stay JSON */
    unsigned char hash[HASH_BYTES];
} finding;

typedef struct findings {
    const char *text;    /* that the offsets count from */
    const hash_key *key; /* or NULL */
    buffer list;
} findings;

static inline finding *findings_items(const findings *self)
{
    return (finding *)(void *)self->list.bytes;
}

static inline size_t findings_count(const findings *self)
{
    return self->list.size / sizeof(finding);
}

/* `value` is what is hashed: the piece, or what its escapes stand for. The result lasts until the
 * next addition. */
finding *findings_add(findings *self, uint32_t reason, span piece, span value);

/* By start; of those that start together the longest first, and then the least reason. */
void findings_sort(findings *self);

/* Adds those of `other` that start within `part` of its text, which is at `offset` in this one. */
void findings_copy(findings *self, size_t offset, const findings *other, span part);

/* The lines of `text` that can be rewritten apart from their neighbours: all but the first and a
 * last that has no end, and any that a finding ties to those. Both ends are NULL if no line can be
 * told from the first. The findings must be sorted. */
span findings_inner_lines(const findings *self, span text);

/* What stands in for the findings. */
typedef struct markers {
    buffer *of_reason; /* each lacks its hash and closing bracket, if there is a key */
    size_t reason_count;
} markers;

/* Writes `text` without the findings. Those that overlap become one. Adds to `counts`, by reason,
 * the markers that it writes and the lines that it withholds. */
void findings_apply(findings *self, span text, const markers *marks, buffer *out, uint64_t *counts);

#endif
