/* A timestamp that was read in full, as a pattern for those that differ from it only in the digits
 * of their clock. `05/Mar/2024:09:12:44.120 +0100` gives `05/Mar/2024:dd:dd:dd.ddd +0100`. */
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

    /* The reader fills in what the unchanging part of the text means. */
    int64_t day_start; /* in UTC */
    int from, until;   /* the seconds of the day for which that holds */
    rx_date supplied;  /* the date with the year that it was given, if the text has no year */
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
