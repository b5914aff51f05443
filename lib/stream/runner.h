/* Runs the kernels for one stream, and keeps their timings. */
#ifndef RX_STREAM_RUNNER_H
#define RX_STREAM_RUNNER_H

#include "stream/place.h"
#include "stream/workspace.h"

/* All zeros is ready. */
typedef struct rx_runner {
    rx_tier *hot;              /* the snapshot of hot states that it runs on, retained; or NULL */
    uint64_t no_blocks_before; /* up to this offset, only the direct kernel runs */
    uint64_t no_traces_before; /* and up to this one, the kernels run in place of traces */
    rx_timings timings;        /* outlive a swap, since a new scanner is most often like the last */

    /* All threads share the scanner's counts, so it hears of short inputs in lumps. */
    uint64_t untold_bytes, untold_short_bytes, lump;
    rx_engine_bytes counts;
} rx_runner;

/* The tier whose kernels are to run next, or NULL if all is for the exact scanner. It lasts until
 * the runner is next asked, or told of input. */
rx_tier *rx_runner_tier(rx_runner *runner, const relex_scanner *scanner);

void rx_runner_count_demands(rx_tier *tier, rx_demands shown);

/* Tells the scanner of the bytes that were counted, and lets it move up a tier. */
void rx_runner_tell(rx_runner *runner, const relex_scanner *scanner);

static inline void rx_runner_count_input(rx_runner *runner, const relex_scanner *scanner,
                                         uint64_t bytes)
{
    runner->untold_bytes += bytes;
    if (runner->untold_bytes >= runner->lump)
        rx_runner_tell(runner, scanner);
}

/* Notes bytes that came too few at a time for the policy to have a choice. */
static inline void rx_runner_count_short(rx_runner *runner, uint64_t bytes)
{
    runner->untold_short_bytes += bytes;
}

/* How far a kernel may go. */
typedef struct rx_bounds {
    uint64_t until; /* no token starts here or later */
    uint64_t limit; /* no byte is read here or later */
    uint64_t most_depth;
    bool ends; /* the input ends at the limit */
} rx_bounds;

/* Runs a kernel once, from `place`, and appends its tokens. On less input than it is worth, it
 * gives way to the direct one, which needs no workspace. Sets `stopped_short` if the next token is
 * the exact scanner's. */
relex_status rx_runner_run(rx_runner *runner, rx_tier *tier, relex_kernel kernel,
                           rx_workspace *workspace, rx_place *place, relex_batch *batch,
                           const rx_bounds *bounds, bool *stopped_short);

typedef struct rx_sole_token {
    uint32_t rule, start, end;
    const uint32_t *bounds; /* of its captures, if scanning found them */
} rx_sole_token;

/* Runs the direct kernel on a whole input, which it does not count. True if that turns out to be
 * one token, with at most a line end after it. */
bool rx_runner_scan_whole(rx_runner *runner, const relex_scanner *scanner, const uint8_t *text,
                          uint32_t size, rx_sole_token *token);

static inline void rx_runner_share_timings(rx_runner *to, const rx_runner *from)
{
    to->timings = from->timings;
}

/* For another input. */
void rx_runner_reset(rx_runner *runner);

/* Before it takes another scanner, or none. */
void rx_runner_leave_scanner(rx_runner *runner, const relex_scanner *scanner);

#endif
