#include "scan/demand.h"
#include "scan/lanes.h"
#include "scan/portable.h"
#include "scan/stream.h"

#include <stdlib.h>

/* Marking costs the same however much of a block is input. */
enum { LEAST_FOR_LANES = RX_BLOCK / 4, LEAST_FOR_LINES = 1 << 10 };

/* How many times faster native code may make a kernel. */
static const double LANES_GAIN = 1.5;
static const double DIRECT_GAIN = 3;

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
    if (stop - at < (kernel == RELEX_KERNEL_LINES ? LEAST_FOR_LINES : LEAST_FOR_LANES) ||
        at < stream->no_blocks_before)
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

static relex_status scan_with(relex_stream *stream, relex_batch *batch, const rx_kernels *kernels,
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

static bool may_choose(const relex_stream *stream)
{
    return stream->scanner->spec->options->value[RELEX_OPTION_KERNEL] == RELEX_KERNEL_AUTO;
}

static uint64_t bytes_ahead(const relex_stream *stream, uint64_t until)
{
    return RX_MIN(until, stream->input.view.to) - stream->place.at;
}

static uint64_t bytes_since(const relex_stream *stream, uint64_t from)
{
    return RX_MAX(stream->place.at, from) - from;
}

static relex_status scan_by_lanes_or_directly(relex_stream *stream, relex_batch *batch,
                                              const rx_native *code, uint64_t goal, uint64_t until)
{
    rx_tuner *tuner = &stream->lane_tuner;
    uint64_t from = stream->place.at;
    bool lanes =
        rx_scanner_has_lanes(stream->scanner) && bytes_ahead(stream, until) >= LEAST_FOR_LANES;
    bool tuning = lanes && may_choose(stream);
    if (tuning)
        lanes = rx_tuner_start(tuner);
    relex_status status = scan_with(stream, batch, &code->kernels,
                                    lanes ? RELEX_KERNEL_LANES : RELEX_KERNEL_DIRECT, goal, until);
    if (tuning)
        rx_tuner_stop(tuner, bytes_since(stream, from));
    if (!lanes ||
        (tuning && (code->parts & RX_PART_LANES) && rx_tuner_is_close(tuner, DIRECT_GAIN)))
        rx_demand_count_direct_bytes(stream->scanner, bytes_since(stream, from));
    return status;
}

static relex_status scan_stretch(relex_stream *stream, relex_batch *batch, uint64_t goal,
                                 uint64_t until)
{
    const rx_native *code = rx_tier_code(&stream->scanner->tier);
    /* A swapped-in scanner is most often like the last, so only new native kernels start anew. */
    unsigned parts = code->parts & (RX_PART_LANES | RX_PART_DIRECT);
    if (stream->tuned_parts != parts)
        stream->lane_tuner = stream->line_tuner = (rx_tuner){0};
    stream->tuned_parts = parts;
    if (!rx_scanner_has_lines(stream->scanner) || bytes_ahead(stream, until) < LEAST_FOR_LINES)
        return scan_by_lanes_or_directly(stream, batch, code, goal, until);

    rx_tuner *tuner = &stream->line_tuner;
    uint64_t from = stream->place.at;
    relex_status status =
        rx_tuner_start(tuner) || !may_choose(stream)
            ? scan_with(stream, batch, &code->kernels, RELEX_KERNEL_LINES, goal, until)
            : scan_by_lanes_or_directly(stream, batch, code, goal, until);
    rx_tuner_stop(tuner, bytes_since(stream, from));
    if (may_choose(stream) && rx_tuner_is_close(tuner, LANES_GAIN))
        rx_demand_count_unlined_bytes(stream->scanner, bytes_since(stream, from));
    return status;
}

/* A kernel is chosen for each block, so that a trial of a slower one is soon over. */
relex_status rx_stream_scan(relex_stream *stream, relex_batch *batch, uint64_t goal, uint64_t until)
{
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && stream->place.at < goal)
        status = scan_stretch(stream, batch, RX_MIN(goal, stream->place.at + RX_BLOCK / 2), until);
    return status;
}
