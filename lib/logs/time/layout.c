#include "logs/time/layout.h"

#include "support/ascii.h"

enum { NO_HEADROOM = 0x7F };

static void allow_digit(rx_time_layout *layout, size_t at, int most)
{
    layout->pattern[at] = '0';
    layout->headroom[at] = (uint8_t)(NO_HEADROOM - most);
}

static struct rx_layout_piece allow_piece(rx_time_layout *layout, const char *text,
                                          rx_date_piece piece)
{
    if (!piece.at)
        return (struct rx_layout_piece){0};
    const size_t at = (size_t)(piece.at - text);
    for (size_t i = 0; i < piece.digits; i++)
        allow_digit(layout, at + i, 9);
    if (piece.digits == 0) /* any ASCII fits; rx_month_of checks the name */
        memset(layout->headroom + at, 0, 3);
    return (struct rx_layout_piece){(uint8_t)at, (uint8_t)(piece.digits > 0 ? piece.digits : 3)};
}

void rx_layout_learn(rx_time_layout *layout, const char *text, size_t size,
                     const rx_timestamp *stamp)
{
    *layout = (rx_time_layout){.size = (uint8_t)size, .date = stamp->date, .zone = stamp->zone};
    memcpy(layout->pattern, text, size);
    memset(layout->headroom, NO_HEADROOM, size);
    if (stamp->date_pieces.year.digits == 4)
        layout->year = allow_piece(layout, text, stamp->date_pieces.year);
    layout->month = allow_piece(layout, text, stamp->date_pieces.month);
    layout->day = allow_piece(layout, text, stamp->date_pieces.day);

    for (size_t i = 0; i < RX_CLOCK_PIECES; i++) {
        const rx_clock_digits *piece = &stamp->clock_digits[i];
        if (!piece->at)
            continue;
        layout->places[i] = (uint8_t)(piece->at - text);
        layout->weights[i] = piece->seconds;
        allow_digit(layout, layout->places[i], piece->most / 10);
        allow_digit(layout, layout->places[i] + 1U, 9);
    }
    const int of_day = stamp->hour * 3600 + stamp->minute * 60 + stamp->second;
    layout->base = of_day - rx_layout_second_of_day(layout, text);

    layout->fraction_at = stamp->fraction ? (uint8_t)(stamp->fraction - text) : 0;
    layout->fraction_size = (uint8_t)stamp->fraction_size;
    for (size_t i = 0; i < stamp->fraction_size; i++)
        allow_digit(layout, layout->fraction_at + i, 9);
    for (const char *at = stamp->remark; at && at < text + size; at++)
        if (rx_is_digit(*at))
            allow_digit(layout, (size_t)(at - text), 9);
}
