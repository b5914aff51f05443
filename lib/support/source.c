#include "support/source.h"

#include <string.h>

const rx_source *rx_source_new(rx_arena *arena, const char *name, const char *text, uint32_t size)
{
    uint32_t line_count = 1;
    for (uint32_t at = 0; at < size; at++)
        line_count += text[at] == '\n';

    rx_source *source = RX_NEW(arena, rx_source, 1);
    uint32_t *line_starts = RX_NEW(arena, uint32_t, line_count);
    name = rx_arena_copy(arena, name, strlen(name));
    text = rx_arena_copy(arena, text, size);
    if (!source || !line_starts || !name || !text)
        return NULL;

    for (uint32_t at = 0, line = 1; at < size; at++)
        if (text[at] == '\n')
            line_starts[line++] = at + 1;
    *source = (rx_source){name, text, size, line_starts, line_count};
    return source;
}

uint32_t rx_span_line(rx_span span)
{
    uint32_t low = 1;
    uint32_t high = span.source->line_count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (span.source->line_starts[middle] <= span.start)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
