#include "stream/position.h"

#include <string.h>

static size_t count_newlines(const uint8_t *bytes, size_t size)
{
    /* A fixed stretch with a one-byte sum is what compilers vectorise. */
    enum { STRETCH = 240 };
    size_t count = 0;
    for (; size >= STRETCH; bytes += STRETCH, size -= STRETCH) {
        uint8_t in_stretch = 0;
        for (size_t i = 0; i < STRETCH; i++)
            in_stretch += bytes[i] == '\n';
        count += in_stretch;
    }
    for (size_t i = 0; i < size; i++)
        count += bytes[i] == '\n';
    return count;
}

rx_position rx_position_after(rx_position from, const uint8_t *bytes, size_t size)
{
    rx_position to = from;
    to.offset += size;
    const uint8_t *last = memrchr(bytes, '\n', size);
    if (last) {
        size_t whole_lines = (size_t)(last - bytes) + 1;
        to.line += count_newlines(bytes, whole_lines);
        to.line_offset = from.offset + whole_lines;
    }
    return to;
}
