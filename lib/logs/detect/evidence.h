/* What a sample says for one spec.
 *
 * To match a line is not always to recognise it. syslog takes any word after a time for a host,
 * logfmt any sentence with a "=" for pairs, and the last resort any text after a time for one
 * message. So for these, only records that show more than that count as evidence. */
#ifndef RX_LOGS_DETECT_EVIDENCE_H
#define RX_LOGS_DETECT_EVIDENCE_H

#include "relex/relex.h"

#define RX_LAST_RESORT "timestamped"

typedef struct rx_sample {
    const char *text;
    size_t size;
    size_t lines; /* that are not blank */
} rx_sample;

typedef struct rx_evidence {
    bool fits;
    size_t read_lines;
    size_t captures; /* that its records have filled */
} rx_evidence;

/* The lines that are not blank. */
size_t rx_count_lines(const char *text, size_t size);

relex_status rx_gather_evidence(const relex_bundled *spec, rx_sample sample, rx_evidence *evidence);

#endif
