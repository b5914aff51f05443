/* Picks a kernel for each block, so that a trial of a slower one is soon over, and tells demand.h
 * what native code would have been worth there. */
#include "scan/demand.h"
#include "scan/stream.h"

/* How many times faster native code may make a kernel. */
static const double LANES_GAIN = 2.5;
static const double DIRECT_GAIN = 3;

/* A lap that was interrupted makes any rival look good. So a share of the bytes that promised
 * nothing is set against later promises, up to a limit. */
enum { DOUBT_SHARE = 4, MOST_DOUBT = 4 << 20 };

typedef struct stretch {
    relex_stream *stream;
    relex_batch *batch;
    const rx_native *code;
    uint64_t from, goal, until;
} stretch;

static bool may_choose(const stretch *s)
{
    return s->stream->scanner->spec->options->value[RELEX_OPTION_KERNEL] == RELEX_KERNEL_AUTO;
}

static bool has_input_for(const stretch *s, relex_kernel kernel)
{
    return RX_MIN(s->until, s->stream->input.view.to) - s->from >= rx_least_bytes_for(kernel);
}

static relex_status scan_by(const stretch *s, relex_kernel kernel)
{
    return rx_stream_scan_by(s->stream, s->batch, &s->code->kernels, kernel, s->goal, s->until);
}

static uint64_t bytes_scanned(const stretch *s)
{
    return RX_MAX(s->stream->place.at, s->from) - s->from;
}

/* The bytes of the stretch, weighed by what it would be worth to make a rival of the favourite
 * `gain` times as fast: nothing if it would still lose, and all if it leads already. */
static uint64_t promising_bytes(const stretch *s, const rx_tuner *tuner, double rival_pace,
                                double gain)
{
    double pace = rx_tuner_pace_of_favourite(tuner);
    if (pace == 0 || rival_pace == 0)
        return 0;
    double promise = (gain - rival_pace / pace) / (gain - 1);
    return (uint64_t)((double)bytes_scanned(s) * RX_MAX(RX_MIN(promise, 1), 0));
}

static uint64_t beyond_doubt(const stretch *s, uint64_t *doubt, uint64_t promising)
{
    if (promising == 0)
        *doubt = RX_MIN(*doubt + bytes_scanned(s) / DOUBT_SHARE, MOST_DOUBT);
    uint64_t cancelled = RX_MIN(*doubt, promising);
    *doubt -= cancelled;
    return promising - cancelled;
}

static void weigh_direct(const stretch *s, const rx_tuner *tuner, double direct_pace)
{
    uint64_t bytes = promising_bytes(s, tuner, direct_pace, DIRECT_GAIN);
    rx_demand_count_direct_bytes(s->stream->scanner,
                                 beyond_doubt(s, &s->stream->doubt_of_direct, bytes));
}

static void weigh_leaving_lines(const stretch *s, const rx_tuner *tuner)
{
    uint64_t bytes = promising_bytes(s, tuner, rx_tuner_pace_of_other(tuner), LANES_GAIN);
    rx_demand_count_unlined_bytes(s->stream->scanner,
                                  beyond_doubt(s, &s->stream->doubt_of_lanes, bytes));
}

static relex_status scan_by_lanes_or_directly(const stretch *s)
{
    relex_scanner *scanner = s->stream->scanner;
    if (!rx_scanner_has_lanes(scanner) || !has_input_for(s, RELEX_KERNEL_LANES)) {
        relex_status status = scan_by(s, RELEX_KERNEL_DIRECT);
        rx_demand_count_direct_bytes(scanner, bytes_scanned(s));
        return status;
    }
    if (!may_choose(s))
        return scan_by(s, RELEX_KERNEL_LANES);

    rx_tuner *tuner = &s->stream->lane_tuner;
    bool lanes = rx_tuner_start(tuner);
    relex_status status = scan_by(s, lanes ? RELEX_KERNEL_LANES : RELEX_KERNEL_DIRECT);
    rx_tuner_stop(tuner, bytes_scanned(s));
    if (tuner->other_leads || (s->code->parts & RX_PART_LANES))
        weigh_direct(s, tuner, rx_tuner_pace_of_other(tuner));
    return status;
}

static relex_status scan_by_any(const stretch *s)
{
    relex_scanner *scanner = s->stream->scanner;
    if (!rx_scanner_has_lines(scanner) || !has_input_for(s, RELEX_KERNEL_LINES))
        return scan_by_lanes_or_directly(s);
    if (!may_choose(s))
        return scan_by(s, RELEX_KERNEL_LINES);

    /* The other two are compared first, since trials against lines are too rare to do it in. */
    double direct_pace = rx_tuner_pace_of_other(&s->stream->lane_tuner);
    if (direct_pace == 0 && rx_scanner_has_lanes(scanner) && has_input_for(s, RELEX_KERNEL_LANES)) {
        relex_status status = scan_by_lanes_or_directly(s);
        rx_demand_count_unlined_bytes(scanner, bytes_scanned(s));
        return status;
    }

    rx_tuner *tuner = &s->stream->line_tuner;
    bool lines = rx_tuner_start(tuner);
    relex_status status = lines ? scan_by(s, RELEX_KERNEL_LINES) : scan_by_lanes_or_directly(s);
    rx_tuner_stop(tuner, bytes_scanned(s));
    weigh_leaving_lines(s, tuner);
    if (lines)
        weigh_direct(s, tuner, direct_pace);
    return status;
}

/* A swapped-in scanner is most often like the last, so only new native kernels start them anew. */
static void refresh_tuners(relex_stream *stream, const rx_native *code)
{
    unsigned parts = code->parts & (RX_PART_LANES | RX_PART_DIRECT);
    if (stream->tuned_parts != parts)
        stream->lane_tuner = stream->line_tuner = (rx_tuner){0};
    stream->tuned_parts = parts;
}

relex_status rx_stream_scan(relex_stream *stream, relex_batch *batch, uint64_t goal, uint64_t until)
{
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && stream->place.at < goal) {
        uint64_t from = stream->place.at;
        const rx_native *code = rx_tier_code(&stream->scanner->tier);
        refresh_tuners(stream, code);
        status = scan_by_any(
            &(stretch){stream, batch, code, from, RX_MIN(goal, from + RX_BLOCK / 2), until});
    }
    return status;
}
