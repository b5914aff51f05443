#include "logs/time/times.h"

#include "support/decimal.h"

#include <stdio.h>

bool rx_time_rules_init(rx_time_rules *rules, const char *zone, int first_year,
                        const char *date_order)
{
    *rules = (rx_time_rules){.first_year = first_year};
    (void)snprintf(rules->date_order, sizeof rules->date_order, "%s", date_order ? date_order : "");
    return rx_zones_open(&rules->zones, zone);
}

void rx_time_rules_free(rx_time_rules *rules)
{
    rx_zones_close(&rules->zones);
}

/* ---- Reading ---- */

/* Completes a date that exists with a year and an offset. */
__attribute__((always_inline)) static inline rx_time_fault
place_day(const rx_time_rules *rules, rx_year_trail *trail, rx_date written, int of_day,
          const rx_written_zone *zone, rx_placed_day *day)
{
    rx_date date = written;
    rx_time_fault fault =
        date.year == 0 ? rx_supply_year(trail, rules->first_year, &date) : RX_TIME_IS_CLEAR;
    if (fault != RX_TIME_IS_CLEAR)
        return fault;
    const int64_t midnight = rx_days_of_date(date) * RX_SECONDS_A_DAY;
    rx_offset offset = {zone->offset, 0, RX_SECONDS_A_DAY};
    if (!zone->has_offset)
        fault = rx_find_offset(&rules->zones, midnight, of_day, zone->name, &offset);
    if (fault == RX_TIME_IS_CLEAR)
        *day = (rx_placed_day){written, date.year, offset.from, offset.until,
                               midnight - offset.seconds};
    return fault;
}

/* An offset can move a time of the first or last year out of the calendar. */
static rx_time_fault check_range(int64_t second)
{
    const int64_t year_1 = INT64_C(-62135596800);
    const int64_t year_10000 = INT64_C(253402300800);
    return second >= year_1 && second < year_10000 ? RX_TIME_IS_CLEAR : RX_TIME_IS_NO_DATE;
}

__attribute__((noinline)) static rx_time_fault read_in_full(rx_time_reader *reader,
                                                            const rx_time_rules *rules,
                                                            rx_year_trail *trail, const char *text,
                                                            size_t size, rx_instant *instant)
{
    rx_timestamp stamp;
    reader->full_reads++;
    rx_time_fault fault = rx_read_timestamp(text, size, rules->date_order, &stamp);
    if (fault != RX_TIME_IS_CLEAR)
        return fault;
    /* A leap second is reckoned as the second before it, which must be the last of a day in UTC. */
    const bool is_leap = stamp.second == 60;
    if (!is_leap && rx_layout_can_hold(size)) {
        reader->latest = reader->oldest;
        reader->oldest = (reader->oldest + 1) % RX_TIME_LAYOUTS;
        rx_layout_learn(&reader->layouts[reader->latest], text, size, &stamp);
        reader->days[reader->latest] = (rx_placed_day){0};
    }
    const int of_day = stamp.hour * 3600 + stamp.minute * 60 + stamp.second - is_leap;
    rx_placed_day day;
    fault = place_day(rules, trail, stamp.date, of_day, &stamp.zone, &day);
    if (fault != RX_TIME_IS_CLEAR)
        return fault;
    *instant = (rx_instant){day.start + of_day + is_leap, stamp.fraction,
                            (uint32_t)stamp.fraction_size, is_leap};
    if (is_leap && instant->seconds % RX_SECONDS_A_DAY != 0)
        return RX_TIME_IS_NO_DATE;
    return check_range(day.start + of_day);
}

static bool is_on_day(const rx_placed_day *day, rx_date date, int of_day,
                      const rx_year_trail *trail)
{
    if (!rx_dates_are_equal(date, day->written) || of_day < day->from || of_day >= day->until)
        return false;
    /* A year that was supplied holds until the trail moves on. */
    return date.year != 0 ||
           rx_dates_are_equal(trail->previous, (rx_date){day->year, date.month, date.day});
}

rx_time_fault rx_read_time(rx_time_reader *reader, const rx_time_rules *rules, rx_year_trail *trail,
                           const char *text, size_t size, rx_instant *instant)
{
    for (unsigned i = 0; i < RX_TIME_LAYOUTS; i++) {
        const unsigned which = (reader->latest + i) % RX_TIME_LAYOUTS;
        const rx_time_layout *layout = &reader->layouts[which];
        if (!rx_layout_fits(layout, text, size))
            continue;
        rx_placed_day *day = &reader->days[which];
        const rx_date date = rx_layout_date(layout, text);
        const int of_day = rx_layout_second_of_day(layout, text);
        if (!is_on_day(day, date, of_day, trail)) {
            if (of_day < 0 || of_day >= RX_SECONDS_A_DAY || !rx_date_exists(date) ||
                (date.year == 0 && layout->date.year != 0))
                continue;
            rx_time_fault fault = place_day(rules, trail, date, of_day, &layout->zone, day);
            if (fault != RX_TIME_IS_CLEAR)
                return fault;
        }
        reader->latest = which;
        *instant = (rx_instant){day->start + of_day, text + layout->fraction_at,
                                layout->fraction_size, false};
        return check_range(instant->seconds);
    }
    return read_in_full(reader, rules, trail, text, size, instant);
}

uint32_t rx_instant_nanoseconds(const rx_instant *instant)
{
    uint32_t value = 0;
    for (size_t i = 0; i < 9; i++)
        value =
            10 * value + (i < instant->fraction_size ? (uint32_t)(instant->fraction[i] - '0') : 0);
    return value;
}

/* ---- Writing ---- */

static char *put_two_digits(char *out, uint32_t value, char after)
{
    out = rx_put_bytes(out, rx_four_digits + 4 * (size_t)value + 2, 2);
    *out = after;
    return out + 1;
}

static char *put_fraction(char *out, const rx_instant *instant)
{
    if (instant->fraction_size == 0)
        return out;
    return rx_put_bytes(RX_PUT_LITERAL(out, "."), instant->fraction, instant->fraction_size);
}

static inline void put_date(char *out, rx_date date)
{
    out = RX_PUT_LITERAL(rx_put_four_digits(out, (uint64_t)date.year), "-");
    put_two_digits(put_two_digits(out, (uint32_t)date.month, '-'), (uint32_t)date.day, 'T');
}

char *rx_put_rfc3339(char *out, rx_time_reader *reader, const rx_instant *instant)
{
    enum { DATE_BYTES = sizeof "2024-03-05T" - 1 };
    const int64_t second = instant->seconds - instant->is_leap_second;
    if ((uint64_t)(second - reader->written_day) < RX_SECONDS_A_DAY && reader->written_date[0]) {
        memcpy(out, reader->written_date, sizeof reader->written_date);
    } else {
        /* Writing it twice is quicker than reading back what was just stored in pieces. */
        const int64_t day = rx_day_of_second(second);
        const rx_date date = rx_date_of_days(day);
        put_date(reader->written_date, date);
        put_date(out, date);
        reader->written_day = day * RX_SECONDS_A_DAY;
    }
    const uint32_t of_day = (uint32_t)(second - reader->written_day);
    out = put_two_digits(out + DATE_BYTES, of_day / 3600, ':');
    out = put_two_digits(out, of_day / 60 % 60, ':');
    out = put_two_digits(out, of_day % 60 + instant->is_leap_second, 'Z');
    return RX_PUT_LITERAL(put_fraction(out - 1, instant), "Z");
}

char *rx_put_epoch(char *out, const rx_instant *instant)
{
    if (instant->seconds >= 0)
        return put_fraction(rx_put_decimal(out, (uint64_t)instant->seconds), instant);
    /* Before 1970 the fraction counts the other way: a quarter past -2 is -1.75. */
    size_t digits = instant->fraction_size; /* without the zeros at its end */
    while (digits > 0 && instant->fraction[digits - 1] == '0')
        digits--;
    char *point =
        rx_put_decimal(RX_PUT_LITERAL(out, "-"), (uint64_t)-instant->seconds - (digits > 0));
    out = put_fraction(point, instant);
    for (size_t i = 1; i <= digits; i++)
        point[i] = (char)('0' + (i == digits ? 10 : 9) - (point[i] - '0'));
    return out;
}
