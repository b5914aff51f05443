/* The contract between a stream and its kernels, which are the inner loops that find tokens. Each
 * kernel exists both in plain C and as generated code.
 *
 * A kernel handles only the common cases. It starts and stops between tokens, and leaves a token to
 * the stream's exact scanner if the outcome needs that, if the look-ahead comes near the limit, or
 * if it backs up by more than RX_LONG_REREAD bytes. The lane kernel takes a few of the last kind in
 * each block. */
#ifndef RX_PLAN_KERNEL_H
#define RX_PLAN_KERNEL_H

#include "plan/plan.h"

enum { RX_LONG_REREAD = 256 };

/* Positions count from `text`. The columns have room for a token for each byte up to `stop`, and
 * for RX_COLUMN_SLACK more, which vector stores may spoil. */
typedef struct rx_run {
    const uint8_t *text;
    uint32_t *rules, *starts, *ends;
    uint32_t *stack;
    uint32_t at;   /* in and out: where the next match starts */
    uint32_t from; /* in and out: where its token starts; only `direct` can take less than `at` */
    uint32_t joined_rule; /* in and out: the last match's rule, while `from` < `at` */
    uint32_t stop;        /* no token starts here or later */
    uint32_t limit;       /* no byte is read here or later */
    uint32_t entry;       /* in and out */
    uint32_t count;       /* in and out: tokens in the columns */
    uint32_t depth;       /* in and out */
    uint32_t most_depth;
    uint32_t reaches_end; /* the input ends at `limit`, so a token may too */
} rx_run;

/* To scan to the very end of the input, a native kernel needs so many padding bytes after the
 * limit. The byte is a newline because few states go on after one, and only those states then have
 * to test whether they have passed the limit. */
enum { RX_PADDING = '\n', RX_PADDING_BYTES = 64 };

enum { RX_COLUMN_SLACK = 64 };

typedef void rx_direct_fn(rx_run *run, const rx_plan *plan);

/* The lane kernel walks the fused automaton over the slices of a block, all at once, so that their
 * loads overlap. A slice is an odd number of cache lines, which spreads the lanes over the cache.
 */
enum {
    RX_LANES = 10,
    RX_SLICE = 49 * 64,
    RX_BLOCK = RX_LANES * RX_SLICE,
    RX_WARM_UP = 64 /* a lane starts so far before its slice, to get into the right state */
};

enum { RX_REMEMBERED_MOVES = 4096 };

/* What the prediction of start states has learnt from earlier blocks (kernels/guesses.h). */
typedef struct rx_guesses {
    uint32_t blocks_left, training_runs;
    const rx_fused *automaton;
    uint32_t inside;
    bool seen[RX_REMEMBERED_MOVES]; /* by a hash of state and column */
} rx_guesses;

typedef struct rx_block {
    _Alignas(64) uint8_t before_marks[64]; /* a patch near the start XORs zeros into these */
    uint8_t marks[RX_BLOCK + 64];
    uint32_t first_move[RX_LANES]; /* with which each lane starts; then, enters its slice */
    uint32_t last_move[RX_LANES];  /* with which it leaves its slice */
    union {                        /* lists of marks */
        struct {
            uint16_t places[RX_BLOCK + 2 * RX_COLUMN_SLACK];
            uint8_t found[RX_BLOCK + 2 * RX_COLUMN_SLACK];
        };
        uint32_t packed[RX_BLOCK + 2 * RX_COLUMN_SLACK];
    };
    rx_guesses guesses;
} rx_block;

/* Writes a mark for each of the RX_BLOCK bytes of `text`. */
typedef void rx_mark_fn(rx_block *block, const rx_fused *fused, const uint8_t *text);

/* This and the next read `size` marks, rounded up to 64. It applies the patches among them, lists
 * the places of the repairs in `places`, and returns how many repairs there are. */
typedef uint32_t rx_patch_fn(rx_block *block, const rx_fused *fused, uint32_t size);

/* Appends the delivered tokens to the run, with codes for rules. The block starts at run->at. */
typedef void rx_extract_fn(rx_block *block, const rx_fused *fused, uint32_t size, rx_run *run);

/* Runs the trace with this number (traces/trace.h) on some rows. It writes cells for those that
 * fail too. It leaves these in `rows`, in order, and returns how many they are. */
struct rx_trace_job;
typedef uint32_t rx_traces_fn(uint32_t number, const struct rx_trace_job *job, uint32_t *rows,
                              uint32_t count);

/* Writes rows by the forms that it was compiled for (plan/forms.h). */
struct rx_writer_job;
typedef void rx_writer_fn(const struct rx_writer_job *job);

typedef struct rx_kernels {
    rx_direct_fn *direct;
    uint32_t margin;  /* without padding, `direct` needs `stop` this far before `limit` */
    rx_mark_fn *mark; /* these three only if the plan has a fused automaton */
    rx_patch_fn *patch;
    rx_extract_fn *extract;
    rx_traces_fn *traces;    /* only until their set takes it over */
    rx_capture_fn *captures; /* only until their rules take it over */
    rx_writer_fn *writer;    /* only in the image of a relex_writer */
} rx_kernels;

#endif
