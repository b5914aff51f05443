#include "scan/demand.h"
#include "scan/lanes.h"
#include "scan/portable.h"
#include "scan/stream.h"

#include <stdlib.h>

/* Marking costs the same however much of a block is input. */
enum { LEAST_FOR_LANES = RX_BLOCK / 4 };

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

/* Runs one kernel once. Sets `stopped_short` if the next token is the exact scanner's. */
static relex_status run_kernel(relex_stream *stream, relex_batch *batch, const rx_kernels *kernels,
                               bool lanes, uint64_t until, bool *stopped_short)
{
    const rx_plan *plan = &stream->scanner->plan;
    uint64_t at = stream->place.at;
    uint64_t limit =
        RX_MIN(stream->input.view.to, at + stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES]);
    uint64_t stop = RX_MIN(RX_MIN(until, limit), at + RX_BLOCK);
    if (!rx_batch_reserve(batch, (size_t)(stop - at)))
        return RELEX_ERROR_MEMORY;
    rx_run run = run_from(stream, batch, stop, limit);

    if (lanes && stop - at >= LEAST_FOR_LANES && at >= stream->no_lanes_before) {
        if (!stream->block && !(stream->block = aligned_alloc(64, sizeof(rx_block))))
            return RELEX_ERROR_MEMORY;
        rx_lanes_run(&run, stream->block, plan, kernels, run.stop - run.at);
        /* A block that got nowhere is not marked again for each hard token in it. */
        if (run.stop - run.at > (stop - at) / 2)
            stream->no_lanes_before = stop;
        *stopped_short = false;
    } else {
        if (limit - at > kernels->margin)
            run.stop = RX_MIN(run.stop, run.limit - kernels->margin);
        else
            kernels = &rx_portable_code.kernels;
        kernels->direct(&run, plan);
        *stopped_short = run.at < run.stop || at == limit;
    }
    take_run(stream, batch, &run);
    return RELEX_OK;
}

static bool kernels_can_run(const relex_stream *stream)
{
    return !stream->scanner->nfa && !stream->attempt.begun && !stream->memo.on &&
           stream->place.from == stream->place.at;
}

static relex_status scan_with(relex_stream *stream, relex_batch *batch, const rx_kernels *kernels,
                              bool lanes, uint64_t goal, uint64_t until)
{
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && stream->place.at < goal) {
        bool exactly = true;
        if (kernels_can_run(stream))
            status = run_kernel(stream, batch, kernels, lanes, until, &exactly);
        if (status == RELEX_OK && exactly)
            status = rx_find_match(stream);
        if (status == RELEX_OK && exactly)
            status = rx_act(stream, batch);
    }
    if (status == RELEX_ERROR_MEMORY)
        rx_stream_fail(stream, status, stream->place.from, 0, "memory ran out");
    return status;
}

static relex_status scan_and_tune(relex_stream *stream, relex_batch *batch, const rx_native *code,
                                  uint64_t goal, uint64_t until)
{
    /* A swapped-in scanner is most often like the last, so only new native parts start it anew. */
    if (stream->tuned_parts != code->parts)
        stream->tuner = (rx_tuner){0};
    stream->tuned_parts = code->parts;
    uint64_t from = stream->place.at;
    bool lanes = rx_tuner_wants_lanes(&stream->tuner);
    uint64_t began = rx_clock_ns();
    relex_status status = scan_with(stream, batch, &code->kernels, lanes, goal, until);
    if (stream->place.at <= from)
        return status;
    rx_tuner_report(&stream->tuner, stream->place.at - from, rx_clock_ns() - began);
    if (!lanes || (code->parts != 0 && rx_tuner_is_close(&stream->tuner)))
        rx_demand_count_direct_bytes(stream->scanner, stream->place.at - from);
    return status;
}

relex_status rx_stream_scan(relex_stream *stream, relex_batch *batch, uint64_t goal, uint64_t until)
{
    const rx_native *code = rx_tier_code(&stream->scanner->tier);
    uint64_t from = stream->place.at;
    bool lanes = rx_scanner_has_lanes(stream->scanner) &&
                 RX_MIN(until, stream->input.view.to) - from >= LEAST_FOR_LANES;
    if (lanes && stream->scanner->spec->options->value[RELEX_OPTION_KERNEL] == RELEX_KERNEL_AUTO)
        return scan_and_tune(stream, batch, code, goal, until);
    relex_status status = scan_with(stream, batch, &code->kernels, lanes, goal, until);
    if (!lanes && stream->place.at > from)
        rx_demand_count_direct_bytes(stream->scanner, stream->place.at - from);
    return status;
}
