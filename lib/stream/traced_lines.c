#include "stream/traced_lines.h"

#include "plan/line_table.h"

/* The lines of a block. Line i is traced in row `first_row` + i, but may belong in another. */
typedef struct block {
    relex_stream *stream;
    relex_batch *batch;
    uint64_t from;
    uint32_t count;
    size_t first_row;
    uint32_t traced_bytes;
    bool any_moves;

    /* They are copies, since scanning the other lines may use the workspace. */
    uint16_t starts[RX_MOST_LINES + 1];
    uint8_t passed[RX_MOST_LINES];
    uint32_t rows[RX_MOST_LINES]; /* where each that passed belongs */
} block;

static bool stands_between_lines(const relex_stream *stream)
{
    const rx_place *place = &stream->place;
    return place->from == place->at && place->condition == 0 &&
           (place->at_line_start || !stream->scanner->plan->line_starts) &&
           !rx_exact_is_busy(&stream->exact);
}

/* Appends the tokens of lines from `*line` on, for as long as they have passed. */
static bool deliver(block *b, uint32_t *line)
{
    relex_batch *batch = b->batch;
    if (!rx_batch_reserve(batch, 2 * (size_t)(b->count - *line)))
        return false;
    rx_batch_extend_located(batch, batch->count);
    const rx_trace_runner *traces = &b->stream->workspace->locator.traces;
    const uint32_t newline_rule = rx_newline_rule(batch->scanner->plan);
    const bool delivers_newlines = batch->scanner->kinds.deliver[newline_rule];
    const uint32_t base = (uint32_t)(b->from - batch->origin.offset);
    uint32_t *rules = batch->rules, *starts = batch->starts, *ends = batch->ends;
    uint32_t *located = batch->located;
    size_t row = batch->count;
    size_t i = *line;
    b->any_moves |= row != b->first_row + i;
    for (; i < b->count && b->passed[i]; i++) {
        const rx_trace *trace = rx_trace_that_passed(traces, b->passed[i]);
        bool leaves_newline = trace->claims & RX_CLAIM_LINE;
        uint32_t end = base + b->starts[i + 1];
        b->rows[i] = (uint32_t)row;
        located[row] = b->passed[i];
        rules[row] = trace->rule;
        starts[row] = base + b->starts[i];
        ends[row++] = end - leaves_newline;
        if (leaves_newline && delivers_newlines) {
            located[row] = 0;
            rules[row] = newline_rule;
            starts[row] = end - 1;
            ends[row++] = end;
            b->any_moves = true;
        }
    }
    batch->count = batch->located_count = row;
    b->traced_bytes += b->starts[i] - b->starts[*line];
    uint64_t to = b->from + b->starts[i];
    rx_place_move(&b->stream->place, to, to, batch->origin.offset, batch->text);
    *line = (uint32_t)i;
    return true;
}

/* Rows keep their order, so those that go up can go first to last, and the others last to first. */
static bool move_cells(const block *b, uint32_t line_count)
{
    rx_cells *cells = &b->batch->cells;
    uint32_t tag_count = b->stream->workspace->locator.traces.set->tag_count;
    if (!rx_cells_reserve(cells, b->batch->count, tag_count, b->first_row + line_count))
        return false;
    for (uint32_t line = 0; line < line_count; line++)
        if (b->passed[line] && b->rows[line] < b->first_row + line)
            rx_cells_move_row(cells, b->first_row + line, b->rows[line], tag_count);
    for (uint32_t line = line_count; line-- > 0;)
        if (b->passed[line] && b->rows[line] > b->first_row + line)
            rx_cells_move_row(cells, b->first_row + line, b->rows[line], tag_count);
    return true;
}

static relex_status scan_lines(block *b, rx_scan_fn *scan_otherwise)
{
    relex_status status = RELEX_OK;
    uint32_t line = 0;
    while (status == RELEX_OK && line < b->count) {
        /* A token of several lines may have taken in one that passed. */
        if (b->passed[line] && b->stream->place.at == b->from + b->starts[line] &&
            stands_between_lines(b->stream)) {
            status = deliver(b, &line) ? RELEX_OK : RELEX_ERROR_MEMORY;
            continue;
        }
        do
            b->passed[line++] = 0;
        while (line < b->count && !b->passed[line]);
        uint64_t next = b->from + b->starts[line];
        status = scan_otherwise(b->stream, b->batch, next, next);
    }
    if (b->any_moves && !move_cells(b, line))
        rx_batch_forget_captures(b->batch);
    return status;
}

/* A token may take in indented lines after its first. Splitting has left their first byte readable.
 */
static void fail_lines_that_go_on(block *b)
{
    const uint8_t *text = b->batch->text + (b->from - b->batch->origin.offset);
    for (size_t line = 0; line < b->count; line++)
        b->passed[line] = text[b->starts[line + 1]] < RX_LEAST_TEXT ? 0 : b->passed[line];
}

/* Splits the block and runs the traces. False when memory runs out. */
static bool trace_lines(block *b, uint64_t until)
{
    const relex_stream *stream = b->stream;
    relex_batch *batch = b->batch;
    rx_workspace *workspace = stream->workspace;
    if (!rx_workspace_has_line_block(workspace, stream->scanner))
        return false;
    uint64_t readable = RX_MIN(stream->input.view.to - b->from, 2 * RX_BLOCK);
    readable = RX_MIN(readable, stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES]);
    uint32_t base = (uint32_t)(b->from - batch->origin.offset);
    rx_judged_lines lines =
        rx_lines_split(workspace->line_block, batch->text + base,
                       (uint32_t)RX_MIN(until - b->from, readable), (uint32_t)readable);
    b->count = lines.count;
    if (lines.count == 0)
        return true;
    memcpy(b->starts, lines.starts, (lines.count + 1) * sizeof *lines.starts);
    if (!rx_batch_reserve(batch, lines.count))
        return false;
    rx_batch_extend_located(batch, b->first_row + lines.count);
    uint32_t *starts = batch->starts + b->first_row;
    uint32_t *ends = batch->ends + b->first_row;
    for (size_t line = 0; line < lines.count; line++) {
        starts[line] = base + lines.starts[line];
        ends[line] = base + lines.starts[line + 1] - 1;
    }
    bool fits = rx_locate_lines(&workspace->locator, batch, lines.count, false);
    const uint32_t *located = batch->located + b->first_row;
    for (size_t line = 0; line < lines.count; line++)
        b->passed[line] = (uint8_t)located[line];
    if (workspace->locator.traces.set && workspace->locator.traces.set->heeds_next_line)
        fail_lines_that_go_on(b);
    batch->located_count = b->first_row;
    return fits;
}

/* At the seam between two chunks a line is under way. The kernels take just a little, or they would
 * take much of each chunk. */
static relex_status finish_line(relex_stream *stream, relex_batch *batch, uint64_t until,
                                rx_scan_fn *scan_otherwise)
{
    enum { LITTLE = 64 };
    uint64_t goal = RX_MIN(until, stream->place.at + LITTLE);
    relex_status status = scan_otherwise(stream, batch, goal, goal);
    if (status == RELEX_OK && !stands_between_lines(stream))
        stream->runner.no_traces_before =
            stream->place.at + rx_policy_pause_of_traces(0, RX_BLOCK / 8);
    return status;
}

relex_status rx_scan_by_traces(relex_stream *stream, relex_batch *batch, uint64_t until,
                               rx_scan_fn *scan_otherwise)
{
    if (!stream->workspace || stream->place.at < stream->runner.no_traces_before ||
        !rx_trace_runner_open(&stream->workspace->locator.traces, stream->scanner,
                              RX_CLAIMS_OF_LINES))
        return RELEX_OK;
    if (!stands_between_lines(stream))
        return finish_line(stream, batch, until, scan_otherwise);
    block b; /* its arrays are too large to clear */
    b.stream = stream;
    b.batch = batch;
    b.from = stream->place.at;
    b.first_row = batch->count;
    b.traced_bytes = 0;
    b.any_moves = false;
    if (!trace_lines(&b, until))
        return RELEX_ERROR_MEMORY;
    if (b.count == 0)
        return finish_line(stream, batch, until, scan_otherwise);
    relex_status status = scan_lines(&b, scan_otherwise);
    stream->runner.no_traces_before =
        stream->place.at + rx_policy_pause_of_traces(b.traced_bytes, b.starts[b.count]);
    return status;
}
