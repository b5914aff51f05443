/* Scans a block of lines by the traces of a lex spec, which find tokens and their captures at once.
 */
#ifndef RX_STREAM_TRACED_LINES_H
#define RX_STREAM_TRACED_LINES_H

#include "stream/stream.h"

/* As rx_stream_scan, for the lines that fail the traces. */
typedef relex_status rx_scan_fn(relex_stream *stream, relex_batch *batch, uint64_t goal,
                                uint64_t until);

/* Appends the tokens of whole lines that start before `until`. It gets nowhere unless the scanner
 * has such traces, and they have lately been of use. */
relex_status rx_scan_by_traces(relex_stream *stream, relex_batch *batch, uint64_t until,
                               rx_scan_fn *scan_otherwise);

#endif
