/* Runs the kernels for one stream, and keeps their working memory and their timings. */
#ifndef RX_STREAM_RUNNER_H
#define RX_STREAM_RUNNER_H

#include "kernels/lines.h"
#include "scanner/scanner.h"
#include "stream/batch.h"
#include "stream/place.h"

/* All zeros is ready. */
typedef struct rx_runner {
    rx_tier *hot; /* the snapshot of hot states that it runs on, retained; or NULL */
    rx_block *block;
    rx_line_block *line_block;
    uint64_t no_blocks_before; /* up to this offset, only the direct kernel runs */
    rx_timings timings;        /* outlive a swap, since a new scanner is most often like the last */
} rx_runner;

/* The tier whose kernels are to run next, or NULL if all is for the exact scanner. It lasts until
 * the runner is next asked, or told of input. */
rx_tier *rx_runner_tier(rx_runner *runner, const relex_scanner *scanner);

/* Tells the scanner of bytes that were scanned, and lets it move up a tier. */
void rx_runner_count_input(rx_runner *runner, const relex_scanner *scanner, uint64_t bytes);

/* How far a kernel may go. */
typedef struct rx_bounds {
    uint64_t until; /* no token starts here or later */
    uint64_t limit; /* no byte is read here or later */
    uint64_t most_depth;
} rx_bounds;

/* Runs a kernel once, from `place`, and appends its tokens. On less input than it is worth, it
 * gives way to the direct one. Sets `stopped_short` if the next token is the exact scanner's. */
relex_status rx_runner_run(rx_runner *runner, const rx_tier *tier, relex_kernel kernel,
                           rx_place *place, relex_batch *batch, rx_bounds bounds,
                           bool *stopped_short);

/* For another input. */
void rx_runner_reset(rx_runner *runner);

/* For another scanner. */
void rx_runner_leave_scanner(rx_runner *runner);

void rx_runner_free(rx_runner *runner);

#endif
