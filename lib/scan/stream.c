#include "scan/stream.h"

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
    for (size_t i = 0; i < RX_SETTING_COUNT; i++)
        stream->setting[i] = settings[i].usual;
    relex_stream_reset(stream);
    *result = stream;
    return RELEX_OK;
}

void rx_stream_forget(relex_stream *stream)
{
    stream->attempt.begun = false;
    stream->stall = (rx_stall){.from = UINT64_MAX};
    rx_memo_free(&stream->memo);
    rx_heads_free(&stream->heads);
}

void rx_stream_use(relex_stream *stream, const relex_scanner *scanner)
{
    for (size_t i = 0; i < stream->scouts.count; i++)
        rx_stream_use(stream->scouts.items[i], scanner);
    rx_stream_forget(stream);
    if (stream->lazy)
        rx_lazy_free(stream->lazy);
    stream->lazy = NULL;
    relex_scanner *old = stream->scanner;
    stream->scanner = relex_scanner_retain(scanner);
    relex_scanner_release(old);
}

static void go_to_first_byte(relex_stream *stream)
{
    uint64_t offset = stream->setting[RELEX_SETTING_FIRST_OFFSET];
    rx_input_restart(&stream->input, offset);
    stream->place.at = stream->place.from = stream->place.line_start = offset;
}

void relex_stream_reset(relex_stream *stream)
{
    go_to_first_byte(stream);
    rx_stream_forget(stream);
    stream->place.condition = 0;
    stream->place.at_line_start = true;
    stream->place.stack.count = 0;
    stream->started = stream->host_may_act = false;
    stream->error.status = RELEX_OK;
    stream->batch.count = stream->taken = 0;
    stream->no_blocks_before = stream->no_threads_before = stream->thread_pause = 0;
}

void relex_stream_free(relex_stream *stream)
{
    if (!stream)
        return;
    for (size_t i = 0; i < stream->scouts.count; i++)
        relex_stream_free(stream->scouts.items[i]);
    free(stream->scouts.items);
    rx_stream_forget(stream);
    if (stream->lazy)
        rx_lazy_free(stream->lazy);
    rx_batch_free(&stream->batch);
    free(stream->block);
    free(stream->line_block);
    free(stream->window.items);
    free(stream->place.stack.items);
    free(stream->input.seam.items);
    relex_scanner_release(stream->incoming);
    relex_scanner_release(stream->scanner);
    relex_slot_release(stream->slot);
    free(stream);
}

relex_status relex_stream_set(relex_stream *stream, relex_setting setting, uint64_t value)
{
    if ((unsigned)setting >= RX_SETTING_COUNT || value < settings[setting].least ||
        value > settings[setting].most || (settings[setting].only_at_start && stream->started) ||
        (setting == RELEX_SETTING_FIRST_OFFSET &&
         (!stream->input.wants_chunk || rx_input_ends_with_view(&stream->input))))
        return RELEX_ERROR_USAGE;
    stream->setting[setting] = value;
    if (setting == RELEX_SETTING_FIRST_OFFSET)
        go_to_first_byte(stream);
    return RELEX_OK;
}

relex_status relex_stream_feed(relex_stream *stream, const void *bytes, size_t size)
{
    if (stream->error.status != RELEX_OK)
        return stream->error.status;
    return rx_input_feed(&stream->input, bytes, size);
}

void relex_stream_finish(relex_stream *stream)
{
    stream->input.finished = true;
}

void relex_stream_flush(relex_stream *stream)
{
    stream->input.flushing = true;
}

void relex_stream_on_side(relex_stream *stream, relex_token_fn *receive, void *context)
{
    stream->on_side = receive;
    stream->side_context = context;
}

relex_status rx_stream_fail(relex_stream *stream, relex_status status, uint64_t offset,
                            uint32_t rule, const char *format, ...)
{
    char cause[160];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    relex_stream_error *error = &stream->error;
    *error = (relex_stream_error){status, stream->error_message, offset, 0, 0, rule};
    if (!stream->setting[RELEX_SETTING_POSITIONS]) {
        snprintf(stream->error_message, sizeof stream->error_message, "%s at offset %" PRIu64,
                 cause, offset);
        return status;
    }
    rx_position position = stream->counted;
    position = rx_position_after(position, rx_view_at(&stream->input.view, position.offset),
                                 (size_t)(offset - position.offset));
    error->line = position.line;
    error->column = rx_position_column(position);
    snprintf(stream->error_message, sizeof stream->error_message,
             "%s at offset %" PRIu64 " (line %" PRIu64 ", column %" PRIu64 ")", cause, offset,
             error->line, error->column);
    return status;
}

const relex_stream_error *relex_stream_get_error(const relex_stream *stream)
{
    return stream->error.status != RELEX_OK ? &stream->error : NULL;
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

relex_status relex_stream_begin(relex_stream *stream, uint32_t condition)
{
    if (condition >= relex_scanner_condition_count(stream->scanner))
        return RELEX_ERROR_USAGE;
    if (stream->attempt.begun)
        rx_stream_forget(stream);
    stream->place.condition = condition;
    return RELEX_OK;
}

relex_status relex_stream_push(relex_stream *stream, uint32_t condition)
{
    rx_place *place = &stream->place;
    if (condition >= relex_scanner_condition_count(stream->scanner))
        return RELEX_ERROR_USAGE;
    if (place->stack.count >= stream->setting[RELEX_SETTING_MAX_STACK_DEPTH])
        return RELEX_ERROR_LIMIT;
    if (!RX_PUSH(&place->stack, place->condition))
        return RELEX_ERROR_MEMORY;
    return relex_stream_begin(stream, condition);
}

relex_status relex_stream_pop(relex_stream *stream)
{
    rx_place *place = &stream->place;
    if (place->stack.count == 0)
        return RELEX_ERROR_EMPTY_STACK;
    return relex_stream_begin(stream, place->stack.items[--place->stack.count]);
}

relex_status relex_stream_less(relex_stream *stream, size_t keep)
{
    relex_batch *batch = &stream->batch;
    if (!stream->host_may_act || stream->taken < batch->count || batch->count == 0)
        return RELEX_ERROR_USAGE;
    rx_place *place = &stream->place;
    uint64_t start = batch->origin.offset + batch->starts[batch->count - 1];
    if (keep > place->at - start)
        return RELEX_ERROR_USAGE;
    place->at = start + keep;
    rx_place_pass(place, batch->origin.offset, batch->text, RX_MIN(place->from, place->at));
    batch->ends[batch->count - 1] = (uint32_t)(place->at - batch->origin.offset);
    return RELEX_OK;
}
