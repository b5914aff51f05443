/* A timestamp that was read in full, as a pattern for others that are written the same way.
 * `05/Mar/2024:09:12:44.120 +0100` gives `dd/aaa/dddd:dd:dd:dd.ddd +0100`. */
#ifndef RX_LOGS_TIME_LAYOUT_H
#define RX_LOGS_TIME_LAYOUT_H

#include "logs/time/timestamp.h"

#include <string.h>

enum { RX_LAYOUT_WORD = sizeof(uint64_t), RX_LAYOUT_BYTES = 64 };

/* All zeros fits no text. */
typedef struct rx_time_layout {
    /* A byte fits if, XORed with `pattern` and added to `headroom`, it stays below 0x80. */
    uint8_t pattern[RX_LAYOUT_BYTES], headroom[RX_LAYOUT_BYTES];
    uint8_t size, fraction_at, fraction_size;
    /* The second of the day is `base` plus the two digits at each place times its weight. */
    uint8_t places[RX_CLOCK_PIECES];
    int weights[RX_CLOCK_PIECES], base;
    /* The date is `date`, but for the pieces that have a size. A size of 3 is a month's name. */
    rx_date date;
    struct rx_layout_piece {
        uint8_t at, size;
    } year, month, day;
    rx_written_zone zone;
} rx_time_layout;

static inline bool rx_layout_can_hold(size_t size)
{
    return size >= RX_LAYOUT_WORD && size <= RX_LAYOUT_BYTES;
}

/* `stamp` is what rx_read_timestamp made of the text. */
void rx_layout_learn(rx_time_layout *layout, const char *text, size_t size,
                     const rx_timestamp *stamp);

/* Sets the top bit of a byte if one of the eight at `at` does not fit. */
static inline uint64_t rx_layout_misfits(const rx_time_layout *layout, const char *text, size_t at)
{
    uint64_t bytes;
    uint64_t pattern;
    uint64_t headroom;
    memcpy(&bytes, text + at, RX_LAYOUT_WORD);
    memcpy(&pattern, layout->pattern + at, RX_LAYOUT_WORD);
    memcpy(&headroom, layout->headroom + at, RX_LAYOUT_WORD);
    bytes ^= pattern;
    return bytes | (bytes + headroom);
}

static inline bool rx_layout_fits(const rx_time_layout *layout, const char *text, size_t size)
{
    if (size != layout->size || size == 0)
        return false;
    uint64_t misfits = rx_layout_misfits(layout, text, size - RX_LAYOUT_WORD);
    for (size_t at = 0; at < size - RX_LAYOUT_WORD; at += RX_LAYOUT_WORD)
        misfits |= rx_layout_misfits(layout, text, at);
    return (misfits & UINT64_C(0x8080808080808080)) == 0;
}

static inline int rx_layout_piece_value(struct rx_layout_piece piece, const char *text, int fixed)
{
    const char *at = text + piece.at;
    switch (piece.size) {
    case 1: return at[0] - '0';
    case 2: return 10 * at[0] + at[1] - 11 * '0';
    case 3: return rx_month_of(at);
    case 4: return 1000 * at[0] + 100 * at[1] + 10 * at[2] + at[3] - 1111 * '0';
    default: return fixed;
    }
}

/* For a text that fits. The date may not exist. */
static inline rx_date rx_layout_date(const rx_time_layout *layout, const char *text)
{
    return (rx_date){rx_layout_piece_value(layout->year, text, layout->date.year),
                     rx_layout_piece_value(layout->month, text, layout->date.month),
                     rx_layout_piece_value(layout->day, text, layout->date.day)};
}

/* For a text that fits. The result may lie outside the day, as with an hour of 25. */
static inline int rx_layout_second_of_day(const rx_time_layout *layout, const char *text)
{
    int second = layout->base;
#pragma GCC unroll 3
    for (size_t i = 0; i < RX_CLOCK_PIECES; i++) {
        const char *digits = text + layout->places[i];
        second += layout->weights[i] * (10 * digits[0] + digits[1]);
    }
    return second;
}

#endif
