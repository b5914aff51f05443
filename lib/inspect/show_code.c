/* The stages that take the whole pipeline: traces, and the code that the JIT makes. */
#include "inspect/stages.h"
#include "stream/locator.h"
#include "traces/print.h"

enum { SAMPLED_TOKENS = 512 };

/* Adds the tokens of a batch that start at or after `*next`, which then moves on by `spacing`. */
static relex_status sample_batch(rx_trace_sample *sample, relex_fields *fields,
                                 const relex_batch *batch, uint64_t spacing, uint64_t *next)
{
    for (size_t row = 0; row < batch->count; row++) {
        if (batch->origin.offset + batch->starts[row] < *next)
            continue;
        const uint32_t *bounds;
        relex_status status = relex_fields_locate_token(fields, batch, row, &bounds);
        if (status != RELEX_OK)
            return status;
        if (bounds)
            rx_trace_sample_add(sample, rx_sampled_row(batch, row),
                                batch->text + batch->starts[row], bounds);
        *next += bounds ? spacing : 0;
    }
    return RELEX_OK;
}

/* Samples tokens from all over the text. */
static relex_status take_sample(rx_trace_sample *sample, const relex_scanner *scanner,
                                const char *text, size_t size)
{
    relex_stream *stream = NULL;
    relex_fields *fields = relex_fields_new();
    relex_status status = fields ? relex_stream_new(scanner, &stream) : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK) {
        status = relex_stream_feed(stream, text, size);
        relex_stream_finish(stream);
    }
    uint64_t next = 0;
    const relex_batch *batch;
    while (status == RELEX_OK && (status = relex_stream_next_batch(stream, &batch)) == RELEX_OK)
        status = sample_batch(sample, fields, batch, size / SAMPLED_TOKENS, &next);
    relex_stream_free(stream);
    relex_fields_free(fields);
    return status == RELEX_END ? RELEX_OK : status;
}

static relex_status list_code(rx_page *page, const relex_scanner *scanner, relex_stage stage,
                              const rx_trace_list *traces)
{
    rx_order order = {stage == RELEX_STAGE_IR ? RX_TASK_LIST_IR : RX_TASK_LIST_ASM,
                      scanner->spec->options, scanner->plan,
                      rx_parts_of(scanner->plan) | (traces->count > 0 ? RX_PART_TRACES : 0),
                      .traces = traces};
    rx_job *job = rx_job_start(&order, true);
    rx_result result;
    rx_job_await(job, RX_FOR_EVER, &result);
    relex_status status = RELEX_OK;
    if (result.reply)
        rx_text_append(&page->pending, rx_reply_payload(result.reply),
                       rx_reply_payload_size(result.reply));
    else
        status = rx_refuse_jit(scanner->spec, result.reason, page->diagnostics);
    rx_job_free(job);
    return status;
}

static void sum_up(rx_page *page)
{
    size_t size = page->pending.size;
    size_t lines = 0;
    for (size_t i = 0; i < size; i++)
        lines += page->pending.data[i] == '\n';
    rx_text_truncate(&page->pending, 0);
    rx_page_printf(page, "lines: %zu\nbytes: %zu\n", lines, size);
}

relex_status rx_show_code(rx_page *page, const relex_spec *spec, relex_stage stage,
                          const char *text, size_t size)
{
    rx_span whole = rx_whole_file(spec->grammar.spec.source);
    if (page->view == RELEX_VIEW_DOT)
        return rx_fail(page->diagnostics, RELEX_ERROR_USAGE, whole,
                       "generated code has no DOT form; it can be shown as text or stats");
    if (!text && (stage == RELEX_STAGE_TRACE || spec->grammar.reads_records))
        return rx_fail(page->diagnostics, RELEX_ERROR_USAGE, whole,
                       "%straces are made for the lines that really come, so this stage needs a "
                       "sample of the input",
                       stage == RELEX_STAGE_TRACE ? "" : "patterns are compiled as traces, and ");
    relex_scanner *scanner;
    rx_trace_sample sample = {0};
    rx_trace_list traces = {0};
    relex_status status = rx_compile_tables(spec, &scanner, page->diagnostics);
    if (status == RELEX_OK && text)
        status = take_sample(&sample, scanner, text, size);
    if (status == RELEX_OK) {
        rx_traces_derive(&traces, scanner->plan, &sample, RX_MOST_TRACE_WORK);
        if (stage == RELEX_STAGE_TRACE)
            rx_traces_print(&page->pending, &traces, scanner->plan, sample.tokens.count);
        else
            status = list_code(page, scanner, stage, &traces);
    }
    if (status == RELEX_OK && page->view == RELEX_VIEW_STATS)
        sum_up(page);
    rx_trace_list_free(&traces);
    rx_trace_sample_free(&sample);
    relex_scanner_release(scanner);
    return status;
}
