/* Counting lines. */
#ifndef RX_STREAM_POSITION_H
#define RX_STREAM_POSITION_H

#include <stddef.h>
#include <stdint.h>

typedef struct rx_position {
    uint64_t offset;
    uint64_t line;
    uint64_t line_offset; /* of the line's first byte */
} rx_position;

/* The position after the `size` bytes that follow `from`. */
rx_position rx_position_after(rx_position from, const uint8_t *bytes, size_t size);

static inline uint64_t rx_position_column(rx_position position)
{
    return position.offset - position.line_offset + 1;
}

#endif
