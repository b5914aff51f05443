/* What stands behind a relex_stream. All offsets here are those of the whole input.
 *
 *   stream.c    lifetime, settings, errors, a host's actions
 *   deliver.c   batches and tokens for the caller
 *   choose.c    picks the kernel for each block
 *   scan.c      fills a batch, by a kernel where it can go and exactly where it cannot
 *   exact.c     finds one match, across chunks and in linear time
 *   act.c       turns that match into a token and runs its action
 *   slot.c      swaps the scanner
 *   drain.c     batches for callbacks, from input that is fed or pulled
 *   parallel.c  shares that work among threads, a piece.c each */
#ifndef RX_SCAN_STREAM_H
#define RX_SCAN_STREAM_H

#include "scan/batch.h"
#include "scan/heads.h"
#include "scan/input.h"
#include "scan/lines.h"
#include "scan/scanner.h"
#include "scan/tuner.h"

enum { RX_SETTING_COUNT = RELEX_SETTING_SWAP_POINT + 1 };

/* Between two matches, this is all that decides the tokens to come. */
typedef struct rx_place {
    uint64_t at;        /* where the next match starts */
    uint64_t from;      /* where its token starts: earlier than `at` after yymore */
    uint32_t more_rule; /* that called yymore */
    uint32_t condition;
    bool at_line_start;  /* for ^, which takes no notice of yyless */
    uint64_t line_start; /* equals `from` if a line truly starts there */
    RX_ARRAY(uint32_t) stack;
} rx_place;

/* Moves `from` to `end`. `text` is the input from `start` on. */
static inline void rx_place_pass(rx_place *place, uint64_t start, const uint8_t *text, uint64_t end)
{
    place->from = end;
    if (end > start && text[end - start - 1] == '\n')
        place->line_start = end;
}

/* The match that the exact scanner has begun, and may have to resume in a later chunk. */
typedef struct rx_attempt {
    bool begun;
    uint32_t state;
    uint64_t reach;
    rx_verdict best;
} rx_attempt;

/* Empty tokens in a row, since the stack last went deeper or shallower than it had among them. */
typedef struct rx_stall {
    uint64_t from, furthest;
    uint32_t count;
    size_t least_depth, most_depth;
} rx_stall;

struct relex_stream {
    relex_scanner *scanner;
    uint64_t setting[RX_SETTING_COUNT];
    relex_token_fn *on_side;
    void *side_context;

    rx_input input;
    rx_place place;
    rx_position counted;     /* lines are counted up to here, which is within the view */
    bool started;            /* it has been asked for tokens */
    uint32_t home_condition; /* in which it started */
    relex_stream_error error;
    char error_message[256];

    relex_batch batch;
    size_t taken;      /* of the batch, by the caller */
    bool host_may_act; /* the batch ends with a token for the host */

    rx_attempt attempt;
    rx_stall stall;
    rx_memo memo;
    rx_heads heads;
    rx_lazy *lazy;

    rx_block *block;
    rx_line_block *line_block;
    rx_tuner lane_tuner;                      /* lanes against the direct kernel */
    rx_tuner line_tuner;                      /* lines against the better of those */
    unsigned tuned_parts;                     /* that were native when the tuners began */
    uint64_t doubt_of_direct, doubt_of_lanes; /* bytes; see choose.c */
    uint64_t no_blocks_before;

    relex_slot *slot;
    uint64_t version;
    relex_scanner *incoming; /* published, and waiting for the swap point */
    uint64_t incoming_version;

    uint64_t no_threads_before, thread_pause;
    RX_ARRAY(uint8_t) window;        /* room for the bytes that it pulls */
    RX_ARRAY(relex_stream *) scouts; /* the workers' streams, which scan on a guess */
};

/* Records the error that stops the stream, and returns it. */
relex_status rx_stream_fail(relex_stream *stream, relex_status status, uint64_t offset,
                            uint32_t rule, const char *format, ...) RX_PRINTF(5, 6);

/* Drops what was learnt of the input with this scanner. */
void rx_stream_forget(relex_stream *stream);

/* Changes the scanner, and lets go of the old one altogether. */
void rx_stream_use(relex_stream *stream, const relex_scanner *scanner);

/* Empties a batch and points it at where the stream stands. */
void rx_stream_open_batch(relex_stream *stream, relex_batch *batch);

/* Appends to the batch until scanning reaches `goal`. No match starts at or past `until`. Returns
 * RELEX_NEED_INPUT if the view ran out first, and RELEX_STOPPED after a token for the host. */
relex_status rx_stream_scan(relex_stream *stream, relex_batch *batch, uint64_t goal,
                            uint64_t until);

/* The same with one kernel, which gives way to the direct one on less input than it is worth. */
relex_status rx_stream_scan_by(relex_stream *stream, relex_batch *batch, const rx_kernels *kernels,
                               relex_kernel kernel, uint64_t goal, uint64_t until);

/* Marking costs the same however much of a block is input. */
static inline uint64_t rx_least_bytes_for(relex_kernel kernel)
{
    return kernel == RELEX_KERNEL_LANES ? RX_BLOCK / 4 : 1 << 10;
}

/* Completes stream->attempt, or returns RELEX_NEED_INPUT. */
relex_status rx_find_match(relex_stream *stream);

/* Acts on the completed attempt. Returns RELEX_STOPPED after a token for the host. */
relex_status rx_act(relex_stream *stream, relex_batch *batch);

/* At the end of input: deals with text that yymore kept for a match that never came. */
relex_status rx_act_at_end(relex_stream *stream, relex_batch *batch);

/* True if a scanner was published that the stream has not seen. */
bool rx_stream_slot_has_moved(const relex_stream *stream);

/* Adopts a published scanner if this is the place. Returns how far the stream may scan before it
 * must ask again. */
uint64_t rx_stream_follow_slot(relex_stream *stream);

#endif
