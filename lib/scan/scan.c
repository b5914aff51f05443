#include "scan/lanes.h"
#include "scan/portable.h"
#include "scan/stream.h"

#include <stdlib.h>

void rx_stream_open_batch(relex_stream *stream, relex_batch *batch)
{
    uint64_t from = stream->place.from;
    batch->with_positions = stream->setting[RELEX_SETTING_POSITIONS];
    if (batch->with_positions)
        stream->counted = rx_position_after(stream->counted,
                                            rx_view_at(&stream->input.view, stream->counted.offset),
                                            (size_t)(from - stream->counted.offset));
    stream->counted.offset = from;
    rx_input_leave_seam(&stream->input, from);

    batch->scanner = stream->scanner;
    batch->version = stream->version;
    batch->text = rx_view_at(&stream->input.view, from);
    batch->origin = stream->counted;
    batch->count = 0;
    batch->positions_known = false;
}

static rx_run run_from(const relex_stream *stream, const relex_batch *batch, uint64_t stop,
                       uint64_t limit)
{
    const rx_place *place = &stream->place;
    uint64_t base = batch->origin.offset;
    return (rx_run){
        .text = batch->text,
        .rules = batch->rules,
        .starts = batch->starts,
        .ends = batch->ends,
        .stack = place->stack.items,
        .at = (uint32_t)(place->at - base),
        .stop = (uint32_t)(stop - base),
        .limit = (uint32_t)(limit - base),
        .entry =
            rx_entry(place->condition, place->at_line_start && stream->scanner->plan.line_starts),
        .count = (uint32_t)batch->count,
        .depth = (uint32_t)place->stack.count,
        .most_depth =
            (uint32_t)RX_MIN(place->stack.capacity, stream->setting[RELEX_SETTING_MAX_STACK_DEPTH]),
    };
}

static void take_run(relex_stream *stream, relex_batch *batch, const rx_run *run)
{
    rx_place *place = &stream->place;
    uint64_t at = batch->origin.offset + run->at;
    if (at == place->at)
        return;
    place->at = at;
    rx_place_pass(place, batch->origin.offset, run->text, at);
    place->condition = run->entry / 2;
    place->at_line_start = run->text[run->at - 1] == '\n';
    place->stack.count = run->depth;
    batch->count = run->count;
}

static bool reserve_block(relex_stream *stream, relex_kernel kernel)
{
    if (kernel == RELEX_KERNEL_LANES && !stream->block)
        return (stream->block = aligned_alloc(64, sizeof(rx_block))) != NULL;
    if (kernel == RELEX_KERNEL_LINES && !stream->line_block)
        return (stream->line_block = rx_line_block_new()) != NULL;
    return true;
}

/* False if the next token is the exact scanner's. */
static bool run_direct(rx_run *run, const rx_plan *plan, const rx_kernels *kernels)
{
    bool at_limit = run->at == run->limit;
    if (run->limit - run->at > kernels->margin)
        run->stop = RX_MIN(run->stop, run->limit - kernels->margin);
    else
        kernels = &rx_portable_code.kernels;
    kernels->direct(run, plan);
    return run->at >= run->stop && !at_limit;
}

/* Runs one kernel once. Sets `stopped_short` if the next token is the exact scanner's. */
static relex_status run_kernel(relex_stream *stream, relex_batch *batch, const rx_kernels *kernels,
                               relex_kernel kernel, uint64_t until, bool *stopped_short)
{
    const rx_plan *plan = &stream->scanner->plan;
    uint64_t at = stream->place.at;
    uint64_t limit =
        RX_MIN(stream->input.view.to, at + stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES]);
    uint64_t stop = RX_MIN(RX_MIN(until, limit), at + RX_BLOCK);
    if (stop - at < rx_least_bytes_for(kernel) || at < stream->no_blocks_before)
        kernel = RELEX_KERNEL_DIRECT;
    if (!rx_batch_reserve(batch, (size_t)(stop - at)) || !reserve_block(stream, kernel))
        return RELEX_ERROR_MEMORY;
    rx_run run = run_from(stream, batch, stop, limit);

    uint32_t halfway = run.at + (run.stop - run.at) / 2;
    *stopped_short = kernel == RELEX_KERNEL_DIRECT && !run_direct(&run, plan, kernels);
    if (kernel == RELEX_KERNEL_LANES)
        rx_lanes_run(&run, stream->block, plan, kernels, run.stop - run.at);
    else if (kernel == RELEX_KERNEL_LINES)
        rx_lines_run(&run, stream->line_block, plan);
    /* A block that got nowhere is not begun again for each hard token in it. */
    if (kernel != RELEX_KERNEL_DIRECT && run.at < halfway)
        stream->no_blocks_before = stop;
    take_run(stream, batch, &run);
    return RELEX_OK;
}

static bool kernels_can_run(const relex_stream *stream)
{
    return !stream->scanner->nfa && !stream->attempt.begun && !stream->memo.on &&
           stream->place.from == stream->place.at;
}

relex_status rx_stream_scan_by(relex_stream *stream, relex_batch *batch, const rx_kernels *kernels,
                               relex_kernel kernel, uint64_t goal, uint64_t until)
{
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && stream->place.at < goal) {
        bool exactly = true;
        if (kernels_can_run(stream))
            status = run_kernel(stream, batch, kernels, kernel, until, &exactly);
        if (status == RELEX_OK && exactly)
            status = rx_find_match(stream);
        if (status == RELEX_OK && exactly)
            status = rx_act(stream, batch);
    }
    if (status == RELEX_ERROR_MEMORY)
        rx_stream_fail(stream, status, stream->place.from, 0, "memory ran out");
    return status;
}
