#include "stream/traced_lines.h"

#include "plan/line_table.h"

#include <string.h>

static bool starts_plain_line(const rx_run *run, const rx_plan *plan)
{
    return run->from == run->at && run->entry == rx_entry(0, plan->line_starts);
}

bool rx_can_trace_lines(rx_workspace *workspace, const relex_scanner *scanner, const rx_run *run)
{
    return workspace &&
           rx_trace_runner_open(&workspace->locator.traces, scanner, RX_CLAIMS_OF_LINES) &&
           starts_plain_line(run, scanner->plan);
}

/* The lines of a block. Line i was traced in row `first_row` + i, but may belong in another. */
typedef struct block {
    relex_batch *batch;
    const rx_trace_runner *traces;
    rx_judged_lines lines;
    uint32_t base, first_row;
    uint8_t passed[RX_MOST_LINES];
    uint32_t rows[RX_MOST_LINES]; /* where each that passed belongs */
    bool any_moves;
    uint32_t traced_bytes;
} block;

/* Appends the tokens of lines from this one on, for as long as they have passed. Returns the next.
 */
static uint32_t deliver(block *b, rx_run *shared, uint32_t line)
{
    const rx_kinds *kinds = &b->batch->scanner->kinds;
    const uint32_t newline_rule = rx_newline_rule(b->batch->scanner->plan);
    uint32_t *located = b->batch->located;
    rx_run run = *shared;
    for (; line < b->lines.count && b->passed[line]; line++) {
        const rx_trace *trace = rx_trace_that_passed(b->traces, b->passed[line]);
        bool leaves_newline = trace->claims & RX_CLAIM_LINE;
        b->rows[line] = run.count;
        b->any_moves |= run.count != b->first_row + line;
        located[run.count] = b->passed[line];
        run.rules[run.count] = trace->rule;
        run.starts[run.count] = run.at;
        run.at = b->base + b->lines.starts[line + 1];
        run.ends[run.count++] = run.at - leaves_newline;
        if (leaves_newline && kinds->deliver[newline_rule]) {
            located[run.count] = 0;
            run.rules[run.count] = newline_rule;
            run.starts[run.count] = run.at - 1;
            run.ends[run.count++] = run.at;
        }
    }
    run.from = run.at;
    b->traced_bytes += run.at - shared->at;
    *shared = run;
    return line;
}

/* Rows keep their order, so those that go up can go first to last, and the others last to first. */
static bool move_cells(const block *b, uint32_t line_count, uint32_t row_count)
{
    rx_cells *cells = &b->batch->cells;
    uint32_t tag_count = b->traces->set->tag_count;
    if (!rx_cells_reserve(cells, row_count, tag_count, b->first_row + line_count))
        return false;
    for (uint32_t line = 0; line < line_count; line++)
        if (b->passed[line] && b->rows[line] < b->first_row + line)
            rx_cells_move_row(cells, b->first_row + line, b->rows[line], tag_count);
    for (uint32_t line = line_count; line-- > 0;)
        if (b->passed[line] && b->rows[line] > b->first_row + line)
            rx_cells_move_row(cells, b->first_row + line, b->rows[line], tag_count);
    return true;
}

/* Returns how many lines it has got through. */
static uint32_t scan_lines(block *b, rx_run *run, const rx_kernels *kernels,
                           rx_engine_bytes *counts)
{
    const rx_plan *plan = b->batch->scanner->plan;
    uint32_t line = 0;
    while (line < b->lines.count && run->at >= b->base + b->lines.starts[line]) {
        if (b->passed[line] && run->at == b->base + b->lines.starts[line] &&
            starts_plain_line(run, plan)) {
            line = deliver(b, run, line);
            continue;
        }
        /* A token of several lines may have taken this one in. */
        do
            b->passed[line++] = 0;
        while (line < b->lines.count && !b->passed[line]);
        rx_run before = *run;
        run->stop = b->base + b->lines.starts[line];
        bool is_native = kernels->margin > 0 && run->limit - run->stop >= kernels->margin;
        if (run->at < run->stop)
            (is_native ? kernels : &rx_portable_code.kernels)->direct(run, plan);
        memset(b->batch->located + before.count, 0, (run->count - before.count) * sizeof(uint32_t));
        counts->of[is_native ? RELEX_ENGINE_NATIVE_DIRECT : RELEX_ENGINE_DIRECT] +=
            run->at - before.at;
    }
    return line;
}

bool rx_trace_lines(rx_workspace *workspace, relex_batch *batch, rx_run *run,
                    const rx_kernels *kernels, rx_engine_bytes *counts, uint32_t *traced_bytes)
{
    if (!workspace->line_block && !(workspace->line_block = rx_line_block_new()))
        return false;
    block b;
    b.batch = batch;
    b.traces = &workspace->locator.traces;
    b.base = run->at;
    b.first_row = run->count;
    b.any_moves = false;
    b.traced_bytes = 0;
    b.lines = rx_lines_split(workspace->line_block, run->text + b.base, run->stop - b.base,
                             run->limit - b.base);
    rx_batch_extend_located(batch, b.first_row + b.lines.count);
    for (uint32_t line = 0; line < b.lines.count; line++) {
        run->starts[b.first_row + line] = b.base + b.lines.starts[line];
        run->ends[b.first_row + line] = b.base + b.lines.starts[line + 1] - 1;
    }
    bool fits = rx_locate_lines(&workspace->locator, batch, b.lines.count, false);
    for (uint32_t line = 0; line < b.lines.count; line++)
        b.passed[line] = (uint8_t)batch->located[b.first_row + line];

    uint32_t stop = run->stop;
    uint32_t line_count = scan_lines(&b, run, kernels, counts);
    run->stop = stop;
    *traced_bytes = b.traced_bytes;
    fits = fits && (!b.any_moves || move_cells(&b, line_count, run->count));
    batch->located_count = fits ? run->count : b.first_row;
    return fits;
}
