#include "stream/input.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_STEP = 256, IDLE_SEAM_BYTES = 2 << 10 };

static rx_view empty_view(uint64_t offset)
{
    return (rx_view){(const uint8_t *)"", offset, offset};
}

void rx_input_restart(rx_input *input, uint64_t offset)
{
    input->view = empty_view(offset);
    input->chunk = empty_view(offset);
    input->seam.count = 0;
    input->in_seam = input->finished = input->flushing = false;
    input->wants_chunk = true;
}

relex_status rx_input_feed(rx_input *input, const void *bytes, size_t size)
{
    if (!input->wants_chunk || input->finished || input->flushing || (!bytes && size > 0))
        return RELEX_ERROR_USAGE;
    if (size == 0)
        return RELEX_OK;
    /* Made twice: to copy what was just stored would stall the processor, for each message. */
    uint64_t from = input->chunk.to;
    input->chunk = (rx_view){bytes, from, from + size};
    input->wants_chunk = false;
    if (!input->in_seam)
        input->view = (rx_view){bytes, from, from + size};
    return RELEX_OK;
}

void rx_input_finish(rx_input *input)
{
    input->finished = true;
}

void rx_input_flush(rx_input *input)
{
    input->flushing = true;
}

void rx_input_end_flush(rx_input *input)
{
    input->flushing = false;
}

void rx_input_start_counting(rx_input *input, uint64_t offset, uint64_t line)
{
    input->passed = (rx_position){offset, line, offset};
}

rx_position rx_input_position(const rx_input *input, uint64_t offset)
{
    return rx_position_after(input->passed, rx_view_at(&input->view, input->passed.offset),
                             (size_t)(offset - input->passed.offset));
}

void rx_input_free(rx_input *input)
{
    free(input->seam.items);
}

void rx_input_pass(rx_input *input, uint64_t needed_from, bool count_lines)
{
    if (count_lines)
        input->passed = rx_input_position(input, needed_from);
    input->passed.offset = needed_from;
    if (!input->in_seam || needed_from < input->chunk.from)
        return;
    input->view = input->chunk;
    input->in_seam = false;
    input->seam.count = 0;
}

void rx_input_trim(rx_input *input)
{
    size_t needed = input->seam.count + 1;
    if (input->seam.capacity <= IDLE_SEAM_BYTES + 2 * needed)
        return;
    uint8_t *smaller = realloc(input->seam.items, needed);
    if (!smaller)
        return;
    input->seam.items = smaller;
    input->seam.capacity = needed;
    if (input->in_seam)
        input->view.bytes = smaller;
}

/* Moves the view to the seam, which takes in the chunk's bytes up to `to`. */
static bool gather(rx_input *input, uint64_t needed_from, uint64_t to)
{
    uint64_t from = input->in_seam ? input->view.from : needed_from;
    size_t stale = (size_t)(needed_from - from);
    /* Waiting until half is stale keeps the moving linear. */
    if (stale > 0 && 2 * stale >= input->seam.count) {
        input->seam.count -= stale;
        memmove(input->seam.items, input->seam.items + stale, input->seam.count);
        input->view.from = from = needed_from;
    }
    size_t kept = input->seam.count;
    size_t size = (size_t)(to - from);
    if (!RX_RESERVE(&input->seam, size + 1))
        return false;
    memcpy(input->seam.items + kept, rx_view_at(&input->chunk, from + kept), size - kept);
    input->seam.count = size;
    input->view = (rx_view){input->seam.items, from, to};
    input->in_seam = true;
    return true;
}

relex_status rx_input_extend(rx_input *input, uint64_t needed_from)
{
    uint64_t seen = input->view.to;
    if (seen < input->chunk.to) {
        uint64_t step = RX_MAX(seen - input->chunk.from, LEAST_STEP);
        return gather(input, needed_from, RX_MIN(input->chunk.to, seen + step))
                   ? RELEX_OK
                   : RELEX_ERROR_MEMORY;
    }
    if (needed_from == seen)
        rx_input_restart(input, seen);
    else if (!gather(input, needed_from, seen))
        return RELEX_ERROR_MEMORY;
    input->chunk = empty_view(seen);
    input->wants_chunk = true;
    return RELEX_NEED_INPUT;
}
