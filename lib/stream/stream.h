/* What stands behind a relex_stream: parts that each have one owner, the only file that changes
 * them. All offsets are those of the whole input. */
#ifndef RX_STREAM_STREAM_H
#define RX_STREAM_STREAM_H

#include "stream/colours.h"
#include "stream/exact.h"
#include "stream/records.h"
#include "stream/runner.h"
#include "stream/slot.h"
#include "stream/stall.h"

enum { RX_SETTING_COUNT = RELEX_SETTING_CAPTURES + 1 };

/* The error that stopped the stream, if its status is not RELEX_OK. */
typedef struct rx_failure {
    relex_stream_error error;
    char message[256];
    bool is_long_token;
} rx_failure;

/* How far the caller has got with the stream's batch. All zeros is the start of an input. */
typedef struct rx_delivery {
    bool started;      /* the caller has asked for tokens */
    size_t taken;      /* of the batch */
    bool host_may_act; /* the batch ends with a token for the host */
    bool is_message;   /* so one scanner takes all of it */
} rx_delivery;

typedef struct rx_side_channel {
    relex_token_fn *receive;
    void *context;
} rx_side_channel;

/* What becomes of a token that is too long. */
typedef struct rx_skipping {
    relex_error_fn *report; /* NULL: it stops the stream */
    void *context;
    bool active;    /* input is being passed over, */
    uint64_t least; /* up to the first newline from this offset on */
} rx_skipping;

/* After threads were of no use, the stream does without them for a while. */
typedef struct rx_workers {
    uint64_t idle_before, pause;
} rx_workers;

struct relex_stream {
    /* stream.c, which also resets and frees all the others */
    relex_scanner *scanner;
    uint64_t setting[RX_SETTING_COUNT];
    rx_failure failure;
    rx_workspace *workspace; /* NULL while it is idle, or has only a short input */

    /* deliver.c, which lends the batch to whatever scans */
    relex_batch batch;
    rx_delivery delivery;
    rx_side_channel side;

    rx_colour_filter colours;     /* colours.c */
    rx_input input;               /* input.c */
    rx_place place;               /* place.c */
    rx_exact exact;               /* exact.c */
    rx_record_reader records;     /* records.c */
    rx_stall stall;               /* stall.c */
    rx_runner runner;             /* runner.c, and the policy for its timings */
    rx_skipping skipping;         /* skip.c */
    rx_subscription subscription; /* slot.c */
    rx_workers workers;           /* parallel/ */
};

/* Records the error that stops the stream, and returns it. */
relex_status rx_stream_fail(relex_stream *stream, relex_status status, uint64_t offset,
                            uint32_t rule, const char *format, ...) RX_PRINTF(5, 6);

/* The same for the token in hand, which passes the limit on its bytes. */
relex_status rx_stream_fail_on_length(relex_stream *stream, const char *what_passes);

/* Sees to it that the stream has a workspace. Its batch is lost. False when memory runs out. */
bool rx_stream_borrow(relex_stream *stream);

/* Lets go of all the memory that waiting for input does not take. Its batch is lost. */
void rx_stream_rest(relex_stream *stream);

/* Drops what was learnt of the input with this scanner. */
void rx_stream_forget(relex_stream *stream);

/* Changes the scanner, and lets go of the old one altogether. */
void rx_stream_use(relex_stream *stream, const relex_scanner *scanner);

#endif
