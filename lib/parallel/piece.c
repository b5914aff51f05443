#include "parallel/piece.h"

#include <string.h>

/* Lengthens the view to `reach` past the piece, as far as there is input. False if it did not grow.
 */
static bool lengthen_view(rx_piece *piece, uint64_t reach)
{
    const rx_supply *supply = piece->supply;
    rx_view *view = &piece->view;
    uint64_t to = RX_MIN(supply->whole.to, piece->end + reach);
    if (to <= view->to)
        return false;
    size_t size = (size_t)(to - view->to);
    if (supply->read) {
        uint8_t *room = piece->speculative->workspace->window.items + (view->to - view->from);
        if (supply->read(supply->context, view->to - supply->whole.from, room, size) != size ||
            rx_colours_may_change(&piece->speculative->colours, room, size))
            return false;
    }
    view->to = to;
    return true;
}

static void show_view(const rx_piece *piece, relex_stream *stream)
{
    rx_input_restart(&stream->input, piece->view.from);
    rx_input_feed(&stream->input, piece->view.bytes, (size_t)(piece->view.to - piece->view.from));
}

/* A true stream that was fed its input keeps its own view of it. */
static bool shares_view(const rx_piece *piece, const relex_stream *stream)
{
    return stream == piece->speculative || piece->supply->read;
}

/* Adds to the worker's batch, as rx_stream_scan does. */
static bool scan_on(rx_piece *piece, relex_stream *stream, uint64_t goal, uint64_t until)
{
    relex_batch *batch = &piece->speculative->batch;
    relex_status status = rx_stream_scan(stream, batch, goal, until);
    while (status == RELEX_NEED_INPUT && shares_view(piece, stream) &&
           lengthen_view(piece, RX_MIN(16 * (piece->view.to - piece->end), RX_PIECE))) {
        show_view(piece, stream);
        status = rx_stream_scan(stream, batch, goal, until);
    }
    return status == RELEX_OK;
}

static bool scan_to(rx_piece *piece, relex_stream *stream, uint64_t end)
{
    return scan_on(piece, stream, end, end);
}

/* Scans the piece from a guess. Returns false if that did not get to its end. */
static bool speculate(rx_piece *piece, const rx_assumptions *assumptions)
{
    const uint8_t *newline = memchr(piece->view.bytes, '\n', piece->start - piece->view.from);
    relex_stream *speculative = piece->speculative;
    uint64_t first = piece->view.from + (newline ? (uint64_t)(newline - piece->view.bytes) + 1 : 0);
    relex_stream_reset(speculative);
    relex_stream_set(speculative, RELEX_SETTING_FIRST_OFFSET, first);
    relex_stream_set(speculative, RELEX_SETTING_MAX_TOKEN_BYTES, assumptions->most_token_bytes);
    relex_stream_set(speculative, RELEX_SETTING_MAX_STACK_DEPTH, assumptions->most_depth);
    relex_stream_begin(speculative, assumptions->condition);
    show_view(piece, speculative);
    rx_stream_open_batch(speculative, &speculative->batch);
    if (!scan_to(piece, speculative, piece->start) ||
        !rx_place_copy(&piece->set_out, &speculative->place))
        return false;

    rx_stream_open_batch(speculative, &speculative->batch);
    if (!scan_on(piece, speculative, RX_MIN(piece->start + RX_BLOCK / 2, piece->end), piece->end) ||
        !rx_place_copy(&piece->second_chance, &speculative->place))
        return false;
    piece->tokens_between = speculative->batch.count;
    return scan_to(piece, speculative, piece->end);
}

bool rx_piece_init(rx_piece *piece, const relex_stream *stream, const rx_supply *supply,
                   size_t window_bytes)
{
    *piece = (rx_piece){.supply = supply};
    if (relex_stream_new(stream->scanner, &piece->speculative) != RELEX_OK)
        return false;
    relex_stream_set(piece->speculative, RELEX_SETTING_CAPTURES,
                     stream->setting[RELEX_SETTING_CAPTURES]);
    rx_runner_share_timings(&piece->speculative->runner, &stream->runner);
    return rx_stream_borrow(piece->speculative) &&
           RX_RESERVE(&piece->speculative->workspace->window, window_bytes);
}

void rx_piece_open(rx_piece *piece, uint64_t start, uint64_t end, const rx_assumptions *assumptions)
{
    const rx_supply *supply = piece->supply;
    uint64_t from = assumptions ? start - RX_LEAST_WARM_UP - piece->extra_warm_up : start;
    piece->start = start;
    piece->end = end;
    piece->view = (rx_view){supply->read ? piece->speculative->workspace->window.items
                                         : rx_view_at(&supply->whole, from),
                            from, from};
    piece->speculated =
        lengthen_view(piece, RX_PIECE_REACH) && assumptions && speculate(piece, assumptions);
}

static bool stands_at(const relex_stream *stream, const rx_place *place)
{
    return !stream->exact.attempt.begun && rx_place_equals(&stream->place, place);
}

/* Takes the true stream to where the speculation ended. False when memory runs out. */
static bool skip_ahead(const rx_piece *piece, relex_stream *stream)
{
    if (!rx_place_copy(&stream->place, &piece->speculative->place))
        return false;
    if (stream->exact.memo.on && stream->place.at >= stream->exact.memo.horizon)
        rx_stream_forget(stream);
    return true;
}

static bool adopt_guess(const rx_piece *piece, relex_stream *stream, size_t count)
{
    relex_batch *batch = &piece->speculative->batch;
    size_t located_count = batch->located_count;
    rx_stream_open_batch(stream, batch); /* for the true line and version */
    batch->count = count;
    batch->located_count = located_count;
    if (rx_batch_reserve(batch, 0) && skip_ahead(piece, stream))
        return true;
    batch->count = 0;
    return false;
}

/* The true stream's own batch is idle, so it holds the guess meanwhile. */
static bool resynchronise(rx_piece *piece, relex_stream *stream, size_t count)
{
    relex_batch *batch = &piece->speculative->batch;
    relex_batch guess = *batch;
    *batch = stream->batch;
    stream->batch = guess;
    guess.count = count;

    rx_stream_open_batch(stream, batch);
    if (!scan_to(piece, stream, RX_MIN(piece->second_chance.at, piece->end)))
        return false;
    if (stands_at(stream, &piece->second_chance) && rx_batch_reserve(batch, count) &&
        skip_ahead(piece, stream))
        rx_batch_append(batch, &guess, piece->tokens_between);
    return scan_to(piece, stream, piece->end);
}

static bool scan_truly(rx_piece *piece, relex_stream *stream, size_t speculated_count)
{
    if (piece->speculated && !stands_at(stream, &piece->set_out)) {
        piece->extra_warm_up =
            RX_MIN(2 * piece->extra_warm_up + RX_LEAST_WARM_UP, RX_MOST_WARM_UP - RX_LEAST_WARM_UP);
        return resynchronise(piece, stream, speculated_count);
    }
    piece->extra_warm_up = piece->extra_warm_up * 31 / 32;
    if (piece->speculated && adopt_guess(piece, stream, speculated_count))
        return true;
    rx_stream_open_batch(stream, &piece->speculative->batch);
    return scan_to(piece, stream, piece->end);
}

/* Shows the piece's bytes to the true stream. Returns false if they could not be read, or lack some
 * that the stream needs or has seen. */
static bool lend_view(const rx_piece *piece, relex_stream *stream)
{
    if (piece->view.from > stream->place.from ||
        piece->view.to < RX_MAX(piece->end, stream->input.chunk.to))
        return false;
    show_view(piece, stream);
    return true;
}

/* The stream copies what it still needs, as at the end of any chunk. */
static bool take_view_back(relex_stream *stream)
{
    rx_stream_open_batch(stream, &stream->batch);
    if (rx_input_extend(&stream->input, stream->place.from) != RELEX_ERROR_MEMORY)
        return true;
    rx_stream_fail(stream, RELEX_ERROR_MEMORY, stream->place.from, 0, "memory ran out");
    return false;
}

bool rx_piece_settle(rx_piece *piece, relex_stream *stream)
{
    size_t speculated_count = piece->speculative->batch.count;
    piece->speculative->batch.count = 0;
    bool lent = shares_view(piece, stream);
    if (lent && !lend_view(piece, stream))
        return false;
    bool through = scan_truly(piece, stream, speculated_count);
    return (!lent || take_view_back(stream)) && through;
}

void rx_piece_free(rx_piece *piece)
{
    relex_stream_free(piece->speculative);
    rx_place_free(&piece->set_out);
    rx_place_free(&piece->second_chance);
}
