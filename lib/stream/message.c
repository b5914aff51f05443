#include "stream/message.h"

#include "stream/swap.h"

/* The usual message needs a trace or the direct kernel alone, and no batch. */
static bool scan_directly(relex_stream *stream, rx_locator *locator, const char *text, size_t size,
                          rx_sole_token *token)
{
    const uint64_t *setting = stream->setting;
    if (!text || size > setting[RELEX_SETTING_MAX_TOKEN_BYTES] ||
        setting[RELEX_SETTING_STOP_OFFSET] != UINT64_MAX || stream->scanner->kinds.any_aside)
        return false;
    const uint8_t *bytes = (const uint8_t *)text;
    token->end = (uint32_t)size;
    token->rule = rx_locate_message(locator, stream->scanner, bytes, token->end, &token->bounds);
    if (token->rule == 0) {
        if (!rx_runner_scan_whole(&stream->runner, stream->scanner, bytes, token->end, token))
            return false;
        rx_runner_count_short(&stream->runner, size);
    }
    rx_runner_count_input(&stream->runner, stream->scanner, size);
    return true;
}

static relex_status scan_in_batches(relex_stream *stream, const char *text, size_t size,
                                    rx_sole_token *token)
{
    stream->delivery.is_message = true;
    relex_status status = rx_input_feed(&stream->input, text, size);
    relex_stream_finish(stream);
    size_t count = 0;
    bool is_through = false;
    const relex_batch *batch;
    while (status == RELEX_OK && count < 2 && !is_through &&
           (status = relex_stream_next_batch(stream, &batch)) == RELEX_OK) {
        uint32_t base = (uint32_t)(batch->origin.offset - stream->input.chunk.from);
        is_through = stream->place.from == stream->input.chunk.to;
        *token =
            (rx_sole_token){batch->rules[0], base + batch->starts[0], base + batch->ends[0], NULL};
        count += batch->count;
    }
    if (count != 1 || status < RELEX_OK)
        token->rule = 0;
    return status == RELEX_END ? RELEX_OK : status;
}

/* ---- To patterns a message is one record ---- */

__attribute__((noinline)) static relex_status match_record(rx_match_job job, rx_locator *locator,
                                                           rx_record *record)
{
    record->rule =
        rx_locate_message(locator, job.scanner, record->text, record->size, &record->bounds);
    if (record->rule != 0)
        return RELEX_OK;
    rx_matcher_refresh(job);
    bool has_several_lines =
        !job.scanner->record_starts && memchr(record->text, '\n', record->size);
    relex_status status =
        has_several_lines ? rx_match_several_lines(job, record) : rx_match_lone(job, record);
    if (status == RELEX_OK && record->bounds && !has_several_lines)
        rx_locator_note_matched(locator, job.scanner, record->rule, record->text, record->size,
                                record->bounds);
    rx_backtracker_trim(&job.matcher->backtracker);
    return status;
}

static void send_aside(const relex_stream *stream, const rx_record *record)
{
    const relex_rule *rule = &stream->scanner->kinds.rules[record->rule];
    bool counts_lines = stream->setting[RELEX_SETTING_POSITIONS];
    relex_token token = {.rule = record->rule,
                         .kind = rule->kind,
                         .kind_name = rule->kind_name,
                         .text = (const char *)record->text,
                         .size = record->size,
                         .offset = stream->setting[RELEX_SETTING_FIRST_OFFSET],
                         .line = counts_lines ? stream->setting[RELEX_SETTING_FIRST_LINE] : 0,
                         .column = counts_lines};
    if (stream->side.receive)
        stream->side.receive(stream->side.context, &token);
}

static relex_status scan_as_record(relex_stream *stream, rx_locator *locator, const char *text,
                                   size_t size, rx_sole_token *token)
{
    const relex_scanner *scanner = stream->scanner;
    rx_match_job job = {&stream->records.matcher, scanner, &stream->runner.counts};
    rx_record record = rx_record_at(scanner, (const uint8_t *)(text ? text : ""), size);
    relex_status status =
        rx_matcher_admits(job, &record) ? match_record(job, locator, &record) : RELEX_OK;
    rx_runner_count_input(&stream->runner, scanner, size);
    if (status == RELEX_OK && scanner->kinds.aside[record.rule])
        send_aside(stream, &record);
    else if (status == RELEX_OK && scanner->kinds.deliver[record.rule])
        *token = (rx_sole_token){record.rule, 0, record.size, record.bounds};
    return status;
}

/* ---- Either kind of scanner ---- */

/* As a reset leaves it, and as scan_directly does. */
static bool is_untouched(const relex_stream *stream)
{
    return !stream->delivery.started && stream->input.wants_chunk && !stream->input.finished &&
           !stream->input.flushing && stream->colours.held == 0 && stream->place.condition == 0 &&
           stream->place.stack.count == 0 && stream->failure.error.status == RELEX_OK;
}

relex_status rx_stream_scan_message(relex_stream *stream, rx_locator *locator, const char *text,
                                    size_t size, rx_sole_token *token)
{
    *token = (rx_sole_token){0};
    if (size > INT32_MAX)
        return RELEX_ERROR_LIMIT;
    if (!is_untouched(stream))
        relex_stream_reset(stream);
    if (stream->subscription.slot)
        rx_stream_follow_slot(stream);
    if (stream->scanner->recognizer && size > stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES])
        return rx_stream_fail_on_length(stream, "a record passes");
    if (stream->scanner->recognizer && (text || size == 0))
        return scan_as_record(stream, locator, text, size, token);
    return scan_directly(stream, locator, text, size, token)
               ? RELEX_OK
               : scan_in_batches(stream, text, size, token);
}

void rx_stream_end_message(relex_stream *stream)
{
    stream->delivery.taken = stream->batch.count = 0;
    if (stream->delivery.started)
        rx_stream_rest(stream);
}
