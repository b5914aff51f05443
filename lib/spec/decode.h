/* From the bytes of a file, however it was saved, to the text of a spec. */
#ifndef RX_SPEC_DECODE_H
#define RX_SPEC_DECODE_H

#include "spec/report.h"

/* The text has LF line ends, and no byte-order mark or NUL. UTF-16 and UTF-32 with a mark become
 * UTF-8; other bytes stay as they are. NULL, with the report stopped, if the file is not text or is
 * too large. */
const rx_source *rx_decode_source(rx_report *report, const char *name, const char *bytes,
                                  size_t size);

/* The bytes as they are, under the same limit on size. */
const rx_source *rx_verbatim_source(rx_report *report, const char *name, const char *bytes,
                                    size_t size);

#endif
