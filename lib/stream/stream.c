#include "stream/stream.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static const struct {
    uint64_t usual, least, most;
    bool only_at_start;
} settings[RX_SETTING_COUNT] = {
    [RELEX_SETTING_POSITIONS] = {0, 0, 1, true},
    [RELEX_SETTING_FIRST_OFFSET] = {0, 0, INT64_MAX, true},
    [RELEX_SETTING_FIRST_LINE] = {1, 0, INT64_MAX, true},
    [RELEX_SETTING_STOP_OFFSET] = {UINT64_MAX, 0, UINT64_MAX, false},
    /* A batch counts in 32 bits. */
    [RELEX_SETTING_MAX_TOKEN_BYTES] = {256 << 20, 1, 1 << 30, false},
    [RELEX_SETTING_MAX_STACK_DEPTH] = {1 << 20, 0, 1 << 30, false},
    [RELEX_SETTING_SWAP_POINT] = {RELEX_SWAP_AT_LINE, 0, RELEX_SWAP_AT_TOKEN, false},
    [RELEX_SETTING_CAPTURES] = {0, 0, 1, false},
};

relex_status relex_stream_new(const relex_scanner *scanner, relex_stream **result)
{
    *result = NULL;
    if (!scanner)
        return RELEX_ERROR_USAGE;
    relex_stream *stream = calloc(1, sizeof *stream);
    if (!stream)
        return RELEX_ERROR_MEMORY;
    stream->scanner = relex_scanner_retain(scanner);
    stream->colours.is_on = scanner->spec->grammar.spec.ignores_ansi;
    stream->colours.step_bytes = RX_COLOUR_STEP;
    for (size_t i = 0; i < RX_SETTING_COUNT; i++)
        stream->setting[i] = settings[i].usual;
    relex_stream_reset(stream);
    *result = stream;
    return RELEX_OK;
}

void rx_stream_forget(relex_stream *stream)
{
    rx_exact_forget(&stream->exact);
    rx_record_reader_forget(&stream->records);
    rx_stall_reset(&stream->stall);
}

bool rx_stream_borrow(relex_stream *stream)
{
    if (stream->workspace)
        return true;
    rx_workspace *workspace = stream->workspace = rx_workspace_take(stream->scanner);
    if (!workspace)
        return false;
    rx_batch_swap_columns(&stream->batch, &workspace->columns);
    stream->exact.lazy = workspace->lazy;
    workspace->lazy = NULL;
    return true;
}

static void give_back(relex_stream *stream)
{
    rx_workspace *workspace = stream->workspace;
    if (!workspace || !rx_exact_park(&stream->exact))
        return;
    rx_batch_swap_columns(&stream->batch, &workspace->columns);
    workspace->lazy = stream->exact.lazy;
    stream->exact.lazy = NULL;
    stream->workspace = NULL;
    rx_workspace_give(stream->scanner, workspace);
}

void rx_stream_rest(relex_stream *stream)
{
    give_back(stream);
    if (RX_MAX(stream->batch.capacity, stream->batch.cells.pitch * stream->batch.cells.tag_count) >
        RX_LEAST_COLUMN)
        rx_batch_free(&stream->batch);
    rx_heads_trim(&stream->exact.heads, stream->place.at);
    rx_input_trim(&stream->input);
    rx_place_trim(&stream->place);
}

void rx_stream_use(relex_stream *stream, const relex_scanner *scanner)
{
    rx_exact_free(&stream->exact);
    rx_record_reader_free(&stream->records);
    rx_stall_reset(&stream->stall);
    rx_runner_leave_scanner(&stream->runner, stream->scanner);
    relex_scanner *old = stream->scanner;
    stream->scanner = relex_scanner_retain(scanner);
    stream->colours.is_on = scanner->spec->grammar.spec.ignores_ansi;
    relex_scanner_release(old);
}

void relex_stream_reset(relex_stream *stream)
{
    uint64_t offset = stream->setting[RELEX_SETTING_FIRST_OFFSET];
    rx_colours_reset(&stream->colours);
    rx_input_restart(&stream->input, offset);
    rx_place_reset(&stream->place, offset);
    rx_stream_forget(stream);
    rx_runner_reset(&stream->runner);
    stream->failure.error.status = RELEX_OK;
    stream->batch.count = 0;
    stream->delivery = (rx_delivery){0};
    stream->skipping.active = false;
    stream->workers = (rx_workers){0};
}

void relex_stream_free(relex_stream *stream)
{
    if (!stream)
        return;
    rx_stream_forget(stream);
    give_back(stream);
    rx_exact_free(&stream->exact);
    rx_record_reader_free(&stream->records);
    rx_runner_leave_scanner(&stream->runner, stream->scanner);
    rx_batch_free(&stream->batch);
    rx_place_free(&stream->place);
    rx_input_free(&stream->input);
    rx_colours_free(&stream->colours);
    rx_subscription_free(&stream->subscription);
    relex_scanner_release(stream->scanner);
    free(stream);
}

relex_status relex_stream_set(relex_stream *stream, relex_setting setting, uint64_t value)
{
    if ((unsigned)setting >= RX_SETTING_COUNT || value < settings[setting].least ||
        value > settings[setting].most ||
        (settings[setting].only_at_start && stream->delivery.started) ||
        (setting == RELEX_SETTING_FIRST_OFFSET &&
         (!stream->input.wants_chunk || rx_input_ends_with_view(&stream->input))))
        return RELEX_ERROR_USAGE;
    stream->setting[setting] = value;
    if (setting == RELEX_SETTING_FIRST_OFFSET) {
        rx_input_restart(&stream->input, value);
        rx_place_set_first_offset(&stream->place, value);
    }
    return RELEX_OK;
}

relex_status relex_stream_feed(relex_stream *stream, const void *bytes, size_t size)
{
    if (stream->failure.error.status != RELEX_OK)
        return stream->failure.error.status;
    stream->colours.most_held = stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES];
    relex_status status = rx_colours_feed(&stream->colours, &stream->input, bytes, size);
    return status == RELEX_ERROR_MEMORY
               ? rx_stream_fail(stream, status, stream->place.from, 0, "memory ran out")
               : status;
}

void relex_stream_finish(relex_stream *stream)
{
    rx_colours_end(&stream->colours, &stream->input, rx_input_finish);
}

void relex_stream_flush(relex_stream *stream)
{
    rx_colours_end(&stream->colours, &stream->input, rx_input_flush);
}

relex_status rx_stream_fail(relex_stream *stream, relex_status status, uint64_t offset,
                            uint32_t rule, const char *format, ...)
{
    char cause[160];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    relex_stream_error *error = &stream->failure.error;
    stream->failure.is_long_token = false;
    *error = (relex_stream_error){status, stream->failure.message, offset, 0, 0, rule};
    if (!stream->setting[RELEX_SETTING_POSITIONS]) {
        snprintf(stream->failure.message, sizeof stream->failure.message, "%s at offset %" PRIu64,
                 cause, offset);
        return status;
    }
    rx_position position = rx_input_position(&stream->input, offset);
    error->line = position.line;
    error->column = rx_position_column(position);
    snprintf(stream->failure.message, sizeof stream->failure.message,
             "%s at offset %" PRIu64 " (line %" PRIu64 ", column %" PRIu64 ")", cause, offset,
             error->line, error->column);
    return status;
}

relex_status rx_stream_fail_on_length(relex_stream *stream, const char *what_passes)
{
    rx_stream_fail(stream, RELEX_ERROR_LIMIT, stream->place.from, 0,
                   "%s the limit of %" PRIu64 " bytes (max-token-bytes)", what_passes,
                   stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES]);
    stream->failure.is_long_token = true;
    return RELEX_ERROR_LIMIT;
}

const relex_stream_error *relex_stream_get_error(const relex_stream *stream)
{
    return stream->failure.error.status != RELEX_OK ? &stream->failure.error : NULL;
}

const relex_scanner *relex_stream_scanner(const relex_stream *stream)
{
    return stream->scanner;
}

uint64_t relex_stream_offset(const relex_stream *stream)
{
    return stream->place.at;
}

uint32_t relex_stream_condition(const relex_stream *stream)
{
    return stream->place.condition;
}

size_t relex_stream_stack_depth(const relex_stream *stream)
{
    return stream->place.stack.count;
}

/* A match that was begun in the old condition is void in the new. */
static relex_status after_host_action(relex_stream *stream, relex_status status)
{
    if (status == RELEX_OK && stream->exact.attempt.begun)
        rx_stream_forget(stream);
    return status;
}

relex_status relex_stream_begin(relex_stream *stream, uint32_t condition)
{
    if (condition >= relex_scanner_condition_count(stream->scanner))
        return RELEX_ERROR_USAGE;
    rx_place_begin(&stream->place, condition);
    return after_host_action(stream, RELEX_OK);
}

relex_status relex_stream_push(relex_stream *stream, uint32_t condition)
{
    if (condition >= relex_scanner_condition_count(stream->scanner))
        return RELEX_ERROR_USAGE;
    uint64_t most_depth = stream->setting[RELEX_SETTING_MAX_STACK_DEPTH];
    return after_host_action(stream, rx_place_push(&stream->place, condition, most_depth));
}

relex_status relex_stream_pop(relex_stream *stream)
{
    return after_host_action(stream, rx_place_pop(&stream->place));
}
