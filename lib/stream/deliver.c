/* Hands batches and tokens to the caller. */
#include "stream/act.h"
#include "stream/scan.h"
#include "stream/skip.h"
#include "stream/swap.h"

static void start(relex_stream *stream)
{
    rx_input_start_counting(&stream->input, stream->setting[RELEX_SETTING_FIRST_OFFSET],
                            stream->setting[RELEX_SETTING_FIRST_LINE]);
    rx_place_set_home(&stream->place);
    stream->delivery.started = true;
}

/* The view ran out with no token to show for it. RELEX_OK means that scanning can go on. */
static relex_status run_out(relex_stream *stream)
{
    rx_input *input = &stream->input;
    uint64_t seen = input->view.to;
    rx_stream_open_batch(stream, &stream->batch);
    if (input->view.to > seen)
        return RELEX_OK;
    relex_status status;
    if (!rx_input_ends_with_view(input)) {
        status = rx_input_extend(input, stream->place.from);
    } else if (stream->place.from < stream->place.at) {
        status = rx_act_at_end(stream, &stream->batch);
    } else if (input->finished) {
        return RELEX_END;
    } else {
        rx_input_end_flush(input);
        status = rx_input_extend(input, stream->place.from);
    }
    if (status == RELEX_NEED_INPUT)
        status = rx_colours_advance(&stream->colours, input);
    return status == RELEX_ERROR_MEMORY
               ? rx_stream_fail(stream, status, stream->place.from, 0, "memory ran out")
               : status;
}

static bool is_through(const relex_stream *stream)
{
    const rx_input *input = &stream->input;
    return input->finished && !input->in_seam && stream->place.from == input->chunk.to;
}

/* Without a DFA, even a short input needs the lazy cache. */
static bool needs_workspace(const relex_stream *stream)
{
    const relex_scanner *scanner = stream->scanner;
    return stream->input.chunk.to - stream->place.from > RX_SHORT_INPUT ||
           (scanner->plan->dfa.state_count == 0 && !scanner->recognizer);
}

/* Scans about a block. The batch may come back empty. */
static relex_status scan_some(relex_stream *stream)
{
    if (stream->skipping.active && !rx_skip_on(stream))
        return run_out(stream);
    uint64_t until = stream->setting[RELEX_SETTING_STOP_OFFSET];
    uint64_t from = stream->place.at;
    if (from >= until)
        return RELEX_END;
    bool may_swap = stream->subscription.slot && !stream->delivery.is_message;
    uint64_t swap_point = may_swap ? rx_stream_follow_slot(stream) : UINT64_MAX;
    until = RX_MIN(until, swap_point);
    if (from == stream->input.view.to)
        return is_through(stream) ? RELEX_END : run_out(stream);
    if (needs_workspace(stream) && !rx_stream_borrow(stream))
        return rx_stream_fail(stream, RELEX_ERROR_MEMORY, stream->place.from, 0, "memory ran out");
    rx_stream_open_batch(stream, &stream->batch);
    uint64_t goal = RX_MIN(until, from + RX_BLOCK / 2);
    relex_status status = rx_stream_scan(stream, &stream->batch, goal, until);
    if (stream->place.at > from)
        rx_runner_count_input(&stream->runner, stream->scanner, stream->place.at - from);
    stream->delivery.host_may_act = status == RELEX_STOPPED;
    if (status == RELEX_NEED_INPUT && stream->batch.count == 0)
        return run_out(stream);
    return RELEX_OK;
}

/* Sees to it that the batch has a token that the caller has not taken. */
static relex_status refill(relex_stream *stream)
{
    if (stream->delivery.taken < stream->batch.count)
        return RELEX_OK;
    if (!stream->delivery.started)
        start(stream);
    stream->delivery.taken = stream->batch.count = 0;
    stream->delivery.host_may_act = false;
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && stream->batch.count == 0)
        status = stream->failure.error.status == RELEX_OK || rx_skip_begin(stream)
                     ? scan_some(stream)
                     : stream->failure.error.status;
    if (status == RELEX_END && !stream->delivery.is_message)
        rx_scanner_take_counts(stream->scanner, &stream->runner.counts);
    if (status != RELEX_OK)
        rx_stream_rest(stream);
    return status;
}

/* Sends the token to the side channel if it is routed there, and returns whether it was. */
static bool send_aside(relex_stream *stream, size_t index)
{
    if (!stream->scanner->kinds.aside[stream->batch.rules[index]])
        return false;
    if (stream->side.receive) {
        relex_token token = relex_batch_token(&stream->batch, index);
        stream->side.receive(stream->side.context, &token);
    }
    return true;
}

/* Leaves in the batch just the tokens that the caller has yet to get. */
static void sift(relex_stream *stream)
{
    relex_batch *batch = &stream->batch;
    /* relex_stream_less cuts the batch's last token, which must then be the host's. */
    if (batch->count > 0 && stream->scanner->kinds.aside[batch->rules[batch->count - 1]])
        stream->delivery.host_may_act = false;
    rx_batch_forget_captures(batch);
    size_t kept = 0;
    for (size_t i = stream->delivery.taken; i < batch->count; i++)
        if (!send_aside(stream, i))
            rx_batch_move_token(batch, i, kept++);
    batch->count = kept;
}

relex_status relex_stream_next_batch(relex_stream *stream, const relex_batch **batch)
{
    relex_status status;
    do {
        status = refill(stream);
        if (stream->delivery.taken > 0 || stream->scanner->kinds.any_aside)
            sift(stream);
        stream->delivery.taken = stream->batch.count;
    } while (status == RELEX_OK && stream->batch.count == 0);
    *batch = status == RELEX_OK ? &stream->batch : NULL;
    return status;
}

relex_status relex_stream_next(relex_stream *stream, relex_token *token)
{
    for (;;) {
        relex_status status = refill(stream);
        if (status != RELEX_OK)
            return status;
        size_t index = stream->delivery.taken++;
        if (!send_aside(stream, index)) {
            rx_batch_describe(&stream->batch, index, token);
            return RELEX_OK;
        }
    }
}

void relex_stream_on_side(relex_stream *stream, relex_token_fn *receive, void *context)
{
    stream->side = (rx_side_channel){receive, context};
}

relex_status relex_stream_less(relex_stream *stream, size_t keep)
{
    relex_batch *batch = &stream->batch;
    if (!stream->delivery.host_may_act || stream->delivery.taken < batch->count ||
        batch->count == 0)
        return RELEX_ERROR_USAGE;
    rx_place *place = &stream->place;
    uint64_t start = batch->origin.offset + batch->starts[batch->count - 1];
    if (keep > place->at - start)
        return RELEX_ERROR_USAGE;
    rx_place_move(place, start + keep, RX_MIN(place->from, start + keep), batch->origin.offset,
                  batch->text);
    batch->ends[batch->count - 1] = (uint32_t)(place->at - batch->origin.offset);
    rx_batch_forget_captures(batch);
    return RELEX_OK;
}
