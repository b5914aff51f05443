#include "stream/scan.h"

#include "stream/act.h"
#include "stream/traced_lines.h"

static void note_readable(const relex_stream *stream, relex_batch *batch)
{
    batch->readable = (uint32_t)RX_MIN(stream->input.view.to - batch->origin.offset, UINT32_MAX);
}

void rx_stream_open_batch(relex_stream *stream, relex_batch *batch)
{
    uint64_t from = stream->place.from;
    batch->with_positions = stream->setting[RELEX_SETTING_POSITIONS];
    rx_input_pass(&stream->input, from, batch->with_positions);

    batch->scanner = stream->scanner;
    batch->version = stream->subscription.version;
    batch->text = rx_view_at(&stream->input.view, from);
    batch->origin = batch->with_positions ? stream->input.passed : (rx_position){.offset = from};
    batch->count = 0;
    batch->positions_known = false;
    rx_batch_forget_captures(batch);
    note_readable(stream, batch);
}

/* Shows the completed attempt to the scanner's hot states, with the byte that ended it. */
static void show_to_hot_states(const relex_stream *stream)
{
    const rx_place *place = &stream->place;
    const rx_view *view = &stream->input.view;
    rx_hot_observe(stream->scanner->hot, stream->runner.hot,
                   rx_entry(place->condition, place->at_line_start), rx_view_at(view, place->at),
                   (size_t)(RX_MIN(stream->exact.attempt.reach + 1, view->to) - place->at));
}

static relex_status scan_one_exactly(relex_stream *stream, relex_batch *batch)
{
    uint64_t most_bytes = stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES];
    relex_status status =
        rx_exact_find(&stream->exact, stream->scanner, &stream->place, &stream->input, most_bytes);
    if (status == RELEX_ERROR_LIMIT)
        return rx_stream_fail_on_length(stream, "a token and its look-ahead pass");
    if (status != RELEX_OK)
        return status;
    if (stream->scanner->hot)
        show_to_hot_states(stream);
    uint64_t from = stream->place.at;
    status = rx_act(stream, batch);
    stream->runner.counts.of[RELEX_ENGINE_EXACT] += RX_MAX(stream->place.at, from) - from;
    return status;
}

static relex_status scan_by(relex_stream *stream, relex_batch *batch, rx_tier *tier,
                            relex_kernel kernel, uint64_t goal, uint64_t until)
{
    rx_place *place = &stream->place;
    rx_bounds bounds = {until, .most_depth = stream->setting[RELEX_SETTING_MAX_STACK_DEPTH]};
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && place->at < goal) {
        uint64_t seen = stream->input.view.to;
        if (place->at == seen)
            return RELEX_NEED_INPUT;
        bool exactly = true;
        bounds.limit = RX_MIN(seen, place->from + stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES]);
        bounds.ends = bounds.limit == seen && rx_input_ends_with_view(&stream->input);
        if (tier && !rx_exact_is_busy(&stream->exact) && place->at < bounds.limit)
            status = rx_runner_run(&stream->runner, tier, kernel, stream->workspace, place, batch,
                                   &bounds, &exactly);
        if (status == RELEX_OK && exactly)
            status = scan_one_exactly(stream, batch);
    }
    return status;
}

/* Scans by the kernel that the policy picks, and tells the policy how that went. */
static relex_status scan_stretch(relex_stream *stream, relex_batch *batch, uint64_t goal,
                                 uint64_t until)
{
    rx_tier *tier = rx_runner_tier(&stream->runner, stream->scanner);
    rx_timings *timings = &stream->runner.timings;
    uint64_t from = stream->place.at;
    uint64_t available = RX_MIN(until, stream->input.view.to) - from;
    if (!tier || available < rx_policy_least_bytes(RELEX_KERNEL_LINES)) {
        relex_status status = scan_by(stream, batch, tier, RELEX_KERNEL_DIRECT, goal, until);
        rx_runner_count_short(&stream->runner, tier ? RX_MAX(stream->place.at, from) - from : 0);
        return status;
    }
    relex_kernel kernel = rx_policy_pick(timings, rx_tier_engines(tier), available);
    bool timed = rx_policy_wants_time(timings, kernel);
    uint64_t began = timed ? rx_clock_ns() : 0;
    relex_status status = scan_by(stream, batch, tier, kernel, goal, until);
    rx_demands shown = rx_policy_record(timings, kernel, RX_MAX(stream->place.at, from) - from,
                                        timed ? rx_clock_ns() - began : 0);
    rx_runner_count_demands(tier, shown);
    return status;
}

/* Stretches are short, so that the trial of a slow kernel is soon over. */
static relex_status scan_by_kernels(relex_stream *stream, relex_batch *batch, uint64_t goal,
                                    uint64_t until)
{
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && stream->place.at < goal)
        status = scan_stretch(stream, batch, RX_MIN(goal, stream->place.at + RX_BLOCK / 2), until);
    return status;
}

/* Traces go before any kernel, since they find the captures too. */
static relex_status scan_tokens(relex_stream *stream, relex_batch *batch, uint64_t goal,
                                uint64_t until)
{
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && stream->place.at < goal) {
        uint64_t from = stream->place.at;
        status = rx_scan_by_traces(stream, batch, until, scan_by_kernels);
        if (status == RELEX_OK && stream->place.at == from)
            status = scan_by_kernels(stream, batch, RX_MIN(goal, from + RX_BLOCK / 2), until);
    }
    return status;
}

static relex_status scan_records(relex_stream *stream, relex_batch *batch, uint64_t goal,
                                 uint64_t until)
{
    rx_record_job job = {&stream->records,
                         stream->scanner,
                         &stream->input,
                         &stream->place,
                         batch,
                         &stream->runner.counts,
                         stream->workspace,
                         stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES],
                         stream->scanner->spec->options->value[RELEX_OPTION_KEEP_LINE_ENDS] != 0,
                         stream->setting[RELEX_SETTING_CAPTURES] != 0};
    relex_status status = rx_read_records(&job, goal, until);
    if (status == RELEX_ERROR_OVERFLOW)
        return rx_stream_fail_on_length(stream, "a record passes");
    if (status == RELEX_ERROR_LIMIT)
        return rx_stream_fail(
            stream, status, stream->place.from, 0,
            "too many look-arounds and atomic groups are pending at once; simplify the pattern");
    return status;
}

relex_status rx_stream_scan(relex_stream *stream, relex_batch *batch, uint64_t goal, uint64_t until)
{
    note_readable(stream, batch);
    relex_status status =
        (stream->scanner->recognizer ? scan_records : scan_tokens)(stream, batch, goal, until);
    if (status == RELEX_ERROR_MEMORY)
        rx_stream_fail(stream, status, stream->place.from, 0, "memory ran out");
    return status;
}
