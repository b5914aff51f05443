/* One thread's share of the input. A piece owns the matches that start in it.
 *
 * A worker scans it by speculation: a stream of its own sets out a little before the piece, after a
 * newline, and notes its place at the first boundary inside. If the true stream comes to stand at
 * the very same place, the tokens are right and the true stream skips to their end. If not, it
 * scans about a block itself, to a second place that the worker noted, and skips from there if they
 * agree by then. Failing that, it scans the whole piece.
 *
 * A speculation may not look more than RX_PIECE past its piece. So a wrong guess wastes a bounded
 * amount of work, and all that is hard, errors among it, is left to the true stream alone. */
#ifndef RX_PARALLEL_PIECE_H
#define RX_PARALLEL_PIECE_H

#include "stream/scan.h"

enum {
    /* Just under whole blocks, since each ends at its last boundary. Smaller pieces lose
     * more at their seams than they gain in the cache. */
    RX_PIECE = 8 * (RX_BLOCK - 256),
    RX_LARGE_PIECE = 4 * RX_PIECE,
    RX_LEAST_WARM_UP = 256,
    RX_MOST_WARM_UP = 4 << 10,
    RX_PIECE_REACH = 512 /* what is read past a piece before a token asks for more */
};

/* The most that is read for a piece of this size. */
static inline size_t rx_window_bytes(uint64_t piece_bytes)
{
    return RX_MOST_WARM_UP + (size_t)piece_bytes + RX_PIECE;
}

/* The input that pieces are cut from. */
typedef struct rx_supply {
    rx_view whole;       /* without bytes if they must be read */
    relex_read_fn *read; /* its offsets count from whole.from */
    void *context;
} rx_supply;

/* What a speculation takes over from the true stream, which is not its to read. */
typedef struct rx_assumptions {
    uint32_t condition;
    uint64_t most_token_bytes, most_depth;
} rx_assumptions;

typedef struct rx_piece {
    const rx_supply *supply;
    relex_stream *speculative; /* its batch has the piece's tokens, and its window the bytes read */
    uint64_t start, end;
    rx_view view;
    uint32_t extra_warm_up; /* grows with wrong guesses, and fades with right ones */
    bool speculated;
    rx_place set_out;       /* the speculation's first place within the piece */
    rx_place second_chance; /* a later one, */
    size_t tokens_between;  /* and how many tokens led there */
} rx_piece;

/* For pieces of this stream's input. False when memory runs out; free it either way. */
bool rx_piece_init(rx_piece *piece, const relex_stream *stream, const rx_supply *supply,
                   size_t window_bytes);

/* Gets the bytes from a warm-up before `start` on, or from `start` itself with no assumptions.
 * With them, it also speculates. */
void rx_piece_open(rx_piece *piece, uint64_t start, uint64_t end,
                   const rx_assumptions *assumptions);

/* Takes the true stream over the piece, and leaves the true tokens in the worker's batch. False if
 * the stream did not get to the end, and must go on by itself. */
bool rx_piece_settle(rx_piece *piece, relex_stream *stream);

void rx_piece_free(rx_piece *piece);

#endif
