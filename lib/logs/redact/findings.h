/* What has been found in a piece of the input, and is not to be copied. */
#ifndef RX_LOGS_REDACT_FINDINGS_H
#define RX_LOGS_REDACT_FINDINGS_H

#include <sodium.h>

#include "logs/redact/kinds.h"
#include "relex/logs.h"

/* Why a piece is not copied. The first two withhold all of its lines. The others put a marker in
 * its place, and are numbered on from FIRST_MARKED in the order of relex_redactor_replaced. */
enum {
    UNMATCHED_LINES = RELEX_WITHHELD_UNMATCHED,
    BINARY_LINES = RELEX_WITHHELD_BINARY,
    FIRST_MARKED
};

enum { HASH_BYTES = 8 };

/* What stands in for the findings of one reason. */
typedef struct marker {
    rx_text text;         /* it lacks its hash and closing bracket, if there is a key */
    value_speller *spell; /* or NULL */
} marker;

typedef struct markers {
    marker *of_reason;
    const crypto_auth_hmacsha256_state *key; /* or NULL */
    uint32_t email_reason;                   /* 0 unless relex's own search finds that kind */
} markers;

typedef struct finding {
    size_t start, end;
    uint32_t reason;
    uint32_t order;     /* in which they were added */
    bool is_token;      /* which gives way to what a search finds of its kind in the same place */
    bool precedes_host; /* a password before an @, which makes it look like an e-mail address */
    uint8_t quotes; /* for JSON to stay JSON: 0, or the size of the quote to put on either side */
    unsigned char hash[HASH_BYTES];
} finding;

/* An RX_ARRAY. Set `marks`, and leave the rest zero. */
typedef struct findings {
    const markers *marks;
    const char *text; /* that the offsets count from */
    finding *items;
    size_t count, capacity;
    finding lost; /* takes the place of one for which memory ran out */
    rx_text spelling;
    relex_status status; /* the first error of any search that was to add to these */
} findings;

static inline void note_status(findings *self, relex_status status)
{
    if (status < 0 && self->status == RELEX_OK)
        self->status = status;
}

static inline void note_memory(findings *self, bool has_run_out)
{
    if (has_run_out)
        note_status(self, RELEX_ERROR_MEMORY);
}

/* `value` is what is hashed: the piece, or what its escapes stand for. The result lasts until the
 * next addition. */
finding *rx_findings_add(findings *self, uint32_t reason, span piece, span value);

/* By start; of those that start together the longest first, and then the least reason. */
void rx_findings_sort(findings *self);

/* Adds those of `other` that start within `part` of its text, which is at `offset` in this one. */
void rx_findings_copy(findings *self, size_t offset, const findings *other, span part);

/* The lines of `text` that can be rewritten apart from their neighbours: all but the first and a
 * last that has no end, and any that a finding ties to those. Both ends are NULL if no line can be
 * told from the first. The findings must be sorted. */
span rx_findings_inner_lines(const findings *self, span text);

/* Writes `text` without the findings. Those that overlap become one. Adds to `counts`, by reason,
 * the markers that it writes and the lines that it withholds. */
void rx_findings_apply(findings *self, span text, rx_text *out, uint64_t *counts);

void rx_findings_free(findings *self);

#endif
