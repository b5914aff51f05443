#include "scan/piece.h"

#include <stdlib.h>
#include <string.h>

static bool copy_place(rx_place *to, const rx_place *from)
{
    if (!RX_RESERVE(&to->stack, from->stack.count))
        return false;
    rx_place copy = *from;
    copy.stack.items = to->stack.items;
    copy.stack.capacity = to->stack.capacity;
    if (copy.stack.count > 0)
        memcpy(copy.stack.items, from->stack.items, copy.stack.count * sizeof(uint32_t));
    *to = copy;
    return true;
}

static bool same_place(const rx_place *a, const rx_place *b)
{
    return a->at == b->at && a->from == b->from && a->from == a->at &&
           a->condition == b->condition && a->at_line_start == b->at_line_start &&
           a->stack.count == b->stack.count &&
           (a->stack.count == 0 ||
            memcmp(a->stack.items, b->stack.items, a->stack.count * sizeof(uint32_t)) == 0);
}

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
    if (supply->read &&
        supply->read(supply->context, view->to - supply->whole.from,
                     piece->scout->window.items + (view->to - view->from), size) != size)
        return false;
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
    return stream == piece->scout || piece->supply->read;
}

/* Adds to the scout's batch, as rx_stream_scan does. */
static bool scan_on(rx_piece *piece, relex_stream *stream, uint64_t goal, uint64_t until)
{
    relex_batch *batch = &piece->scout->batch;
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

/* False if the scout did not get through. */
static bool send_scout(rx_piece *piece, const rx_briefing *briefing)
{
    const uint8_t *newline = memchr(piece->view.bytes, '\n', piece->start - piece->view.from);
    relex_stream *scout = piece->scout;
    scout->setting[RELEX_SETTING_FIRST_OFFSET] =
        piece->view.from + (newline ? (uint64_t)(newline - piece->view.bytes) + 1 : 0);
    scout->setting[RELEX_SETTING_MAX_TOKEN_BYTES] = briefing->most_token_bytes;
    scout->setting[RELEX_SETTING_MAX_STACK_DEPTH] = briefing->most_depth;
    relex_stream_reset(scout);
    scout->place.condition = briefing->condition;
    show_view(piece, scout);
    rx_stream_open_batch(scout, &scout->batch);
    if (!scan_to(piece, scout, piece->start) || !copy_place(&piece->set_out, &scout->place))
        return false;

    rx_stream_open_batch(scout, &scout->batch);
    if (!scan_on(piece, scout, RX_MIN(piece->start + RX_BLOCK / 2, piece->end), piece->end) ||
        !copy_place(&piece->second_chance, &scout->place))
        return false;
    piece->tokens_between = scout->batch.count;
    return scan_to(piece, scout, piece->end);
}

void rx_piece_open(rx_piece *piece, uint64_t start, uint64_t end, const rx_briefing *briefing)
{
    const rx_supply *supply = piece->supply;
    uint64_t from = briefing ? start - RX_LEAST_RUN_UP - piece->extra_run_up : start;
    piece->start = start;
    piece->end = end;
    piece->view = (rx_view){
        supply->read ? piece->scout->window.items : rx_view_at(&supply->whole, from), from, from};
    piece->scouted =
        lengthen_view(piece, RX_PIECE_REACH) && briefing && send_scout(piece, briefing);
}

static bool stands_at(const relex_stream *stream, const rx_place *place)
{
    return !stream->attempt.begun && same_place(&stream->place, place);
}

/* To where the scout ended. */
static bool leap(const rx_piece *piece, relex_stream *stream)
{
    if (!copy_place(&stream->place, &piece->scout->place))
        return false;
    if (stream->memo.on && stream->place.at >= stream->memo.horizon)
        rx_stream_forget(stream);
    return true;
}

static bool adopt_guess(const rx_piece *piece, relex_stream *stream, size_t count)
{
    relex_batch *batch = &piece->scout->batch;
    rx_stream_open_batch(stream, batch); /* for the true line and version */
    batch->count = count;
    if (rx_batch_reserve(batch, 0) && leap(piece, stream))
        return true;
    batch->count = 0;
    return false;
}

/* The true stream's own batch is idle, so it holds the guess meanwhile. */
static bool mend_guess(rx_piece *piece, relex_stream *stream, size_t count)
{
    relex_batch *batch = &piece->scout->batch;
    relex_batch guess = *batch;
    *batch = stream->batch;
    stream->batch = guess;
    guess.count = count;

    rx_stream_open_batch(stream, batch);
    if (!scan_to(piece, stream, RX_MIN(piece->second_chance.at, piece->end)))
        return false;
    if (stands_at(stream, &piece->second_chance) && rx_batch_reserve(batch, count) &&
        leap(piece, stream))
        rx_batch_append(batch, &guess, piece->tokens_between);
    return scan_to(piece, stream, piece->end);
}

static bool scan_truly(rx_piece *piece, relex_stream *stream, size_t scouted_count)
{
    if (piece->scouted && !stands_at(stream, &piece->set_out)) {
        piece->extra_run_up =
            RX_MIN(2 * piece->extra_run_up + RX_LEAST_RUN_UP, RX_MOST_RUN_UP - RX_LEAST_RUN_UP);
        return mend_guess(piece, stream, scouted_count);
    }
    piece->extra_run_up = piece->extra_run_up * 31 / 32;
    if (piece->scouted && adopt_guess(piece, stream, scouted_count))
        return true;
    rx_stream_open_batch(stream, &piece->scout->batch);
    return scan_to(piece, stream, piece->end);
}

/* False if the view could not be read, or lacks bytes that the stream needs or has seen. */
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
    size_t scouted_count = piece->scout->batch.count;
    piece->scout->batch.count = 0;
    bool lent = shares_view(piece, stream);
    if (lent && !lend_view(piece, stream))
        return false;
    bool through = scan_truly(piece, stream, scouted_count);
    return (!lent || take_view_back(stream)) && through;
}

void rx_piece_free(rx_piece *piece)
{
    free(piece->set_out.stack.items);
    free(piece->second_chance.stack.items);
}
