#include "stream/colours.h"

#include "support/ansi.h"

#include <stdlib.h>
#include <string.h>

static void rewrite_lines(uint8_t *at, uint8_t *end)
{
    while ((at = memchr(at, RX_ESC, (size_t)(end - at)))) {
        uint8_t *newline = memchr(at, '\n', (size_t)(end - at));
        uint8_t *line_end = newline ? newline : end;
        uint8_t *text_end = at + rx_remove_colour_codes(at, (size_t)(line_end - at));
        memset(text_end, '\r', (size_t)(line_end - text_end));
        at = line_end;
    }
}

void rx_colours_reset(rx_colour_filter *filter)
{
    filter->rest_size = filter->copy.count = filter->held = 0;
    filter->copied_to = 0;
    filter->end = NULL;
}

void rx_colours_free(rx_colour_filter *filter)
{
    free(filter->copy.items);
}

bool rx_colours_may_change(const rx_colour_filter *filter, const void *bytes, size_t size)
{
    return filter->is_on && size > 0 && memchr(bytes, RX_ESC, size);
}

/* Makes the copy of what was held and these bytes, and holds its last line if that has an ESC. */
static bool copy_in(rx_colour_filter *filter, const uint8_t *bytes, size_t size)
{
    size_t held = filter->held;
    if (!RX_RESERVE(&filter->copy, held + size))
        return false;
    uint8_t *copy = filter->copy.items;
    if (filter->copy.count > held)
        memmove(copy, copy + filter->copy.count - held, held);
    memcpy(copy + held, bytes, size);
    filter->copy.count = held + size;

    const uint8_t *newline = memrchr(bytes, '\n', size);
    size_t open = newline ? (size_t)(bytes + size - newline - 1) : size;
    if (held > 0 && !newline)
        filter->held += size;
    else
        filter->held = rx_colours_may_change(filter, bytes + size - open, open) ? open : 0;
    return true;
}

/* Feeds the copy, but for the line that is held. */
static void feed_copy(rx_colour_filter *filter, rx_input *input)
{
    if (filter->held > filter->most_held || (filter->end && filter->rest_size == 0))
        filter->held = 0;
    size_t size = filter->copy.count - filter->held;
    rewrite_lines(filter->copy.items, filter->copy.items + size);
    rx_input_feed(input, filter->copy.items, size);
    filter->copied_to = input->chunk.to;
}

relex_status rx_colours_advance(rx_colour_filter *filter, rx_input *input)
{
    while (input->wants_chunk && (filter->rest_size > 0 || (filter->end && filter->held > 0))) {
        const uint8_t *bytes = filter->rest;
        size_t size = RX_MIN(filter->rest_size, filter->step_bytes);
        filter->rest += size;
        filter->rest_size -= size;
        if (filter->held == 0 && !rx_colours_may_change(filter, bytes, size))
            rx_input_feed(input, bytes, size);
        else if (copy_in(filter, bytes, size))
            feed_copy(filter, input);
        else
            return RELEX_ERROR_MEMORY;
    }
    if (filter->end && filter->rest_size == 0 && filter->held == 0) {
        filter->end(input);
        filter->end = NULL;
    }
    return input->wants_chunk ? RELEX_NEED_INPUT : RELEX_OK;
}

relex_status rx_colours_feed(rx_colour_filter *filter, rx_input *input, const void *bytes,
                             size_t size)
{
    if (!bytes || (!filter->is_on && filter->held == 0))
        return rx_input_feed(input, bytes, size);
    if (rx_input_feed(input, bytes, 0) != RELEX_OK)
        return RELEX_ERROR_USAGE;
    filter->rest = bytes;
    filter->rest_size = size;
    return rx_colours_advance(filter, input) == RELEX_ERROR_MEMORY ? RELEX_ERROR_MEMORY : RELEX_OK;
}

void rx_colours_end(rx_colour_filter *filter, rx_input *input, void (*end)(rx_input *))
{
    if (filter->end != rx_input_finish)
        filter->end = end;
    rx_colours_advance(filter, input); /* at most a line that is held, which takes no memory */
}

bool rx_colours_remove(rx_colour_filter *filter, const char **text, size_t *size)
{
    if (!rx_colours_may_change(filter, *text, *size))
        return true;
    if (!RX_RESERVE(&filter->copy, *size))
        return false;
    uint8_t *copy = memcpy(filter->copy.items, *text, *size);
    *size = rx_remove_colour_codes(copy, *size);
    *text = (const char *)copy;
    return true;
}
