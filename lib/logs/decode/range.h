/* A part of a regular file. A byte position stands for a cut: the start of the first record at or
 * after it. A range scans from the cut of its start to the cut of its end, so adjacent ranges meet
 * exactly. Every failure sets the origin's fault. */
#ifndef RX_LOGS_DECODE_RANGE_H
#define RX_LOGS_DECODE_RANGE_H

#include "logs/decode/origin.h"

typedef struct rx_range rx_range;

/* The arguments are those of relex_reader_set_range. */
rx_range *rx_range_new(rx_origin *origin, uint64_t start, uint64_t end, uint64_t first_line,
                       const relex_scanner *record_start);
void rx_range_free(rx_range *range);

/* Checks that the origin can be split, and puts it at the start of the file. */
void rx_range_open(rx_range *range);

/* Finds the two cuts, tells the stream of them, and puts the origin at the first. False if there is
 * nothing to scan. */
bool rx_range_enter(rx_range *range, relex_stream *stream, bool has_mark, uint64_t *first,
                    uint64_t *last);

/* After the scan, checks that the next range may start afresh. The stream's last token ended at
 * `delivered_end`. Invalid UTF-8 is only reported, since replacing it would move the offsets. */
void rx_range_check(rx_range *range, const relex_stream *stream, uint64_t delivered_end,
                    bool checks_utf8);

#endif
