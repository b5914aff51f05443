#include "time/convert.h"

#include <stdlib.h>

#include "buffer.h"

enum { MONTH = 31, YEAR = 12 * MONTH }; /* near enough, and the same in a leap year */

/* As if both were in one year. */
static int days_between(calendar_date from, calendar_date to)
{
    return (to.month - from.month) * MONTH + to.day - from.day;
}

/* A date more than half a year before the previous one lies in the next year. One that is a month
 * or less before it, across New Year, is a late line of the old year; once a year has ended, any
 * within half a year is. A line from a wrong clock must not shift all that follow, so a date that
 * goes on from the one before the previous has that one's year. */
static int year_of(calendar_date date, const date_trail *trail, int first_year)
{
    calendar_date previous = trail->previous;
    if (previous.year == 0)
        return first_year;
    if (trail->is_of_last_year)
        return first_year - (date.month == 12);
    if (trail->earlier.year != 0 && abs(days_between(trail->earlier, date)) <= 1)
        return trail->earlier.year;
    int step = days_between(previous, date);
    if (step < -YEAR / 2)
        return previous.year + 1;
    bool is_late = step > (previous.year > first_year ? YEAR / 2 : YEAR - MONTH);
    return previous.year - is_late;
}

static time_fault supply_year(const time_rules *rules, date_trail *trail, calendar_date *date)
{
    if (rules->first_year == 0)
        return TIME_LACKS_YEAR;
    date->year = year_of(*date, trail, rules->first_year);
    if (date->year < 1 || date->year > LAST_YEAR || !date_exists(*date))
        return TIME_IS_NO_DATE;
    if (days_between(trail->previous, *date) != 0)
        *trail = (date_trail){.previous = *date, .earlier = trail->previous};
    return TIME_IS_CLEAR;
}

char *describe_trail(const date_trail *trail, int first_year)
{
    if (trail->previous.year == 0)
        return NULL;
    buffer text = {0};
    buffer_printf(&text, "year %d %d-%d-%d %d-%d-%d", first_year, trail->previous.year,
                  trail->previous.month, trail->previous.day, trail->earlier.year,
                  trail->earlier.month, trail->earlier.day);
    buffer_string(&text);
    return text.bytes;
}

/* Reads a number of up to four digits after one other byte; 0 if there is none. */
static int take_number(const char **at)
{
    size_t digits = **at ? strspn(++*at, "0123456789") : 0;
    int number = digits <= 4 && digits > 0 ? (int)strtol(*at, NULL, 10) : 0;
    *at += digits;
    return number;
}

static calendar_date take_date(const char **at)
{
    calendar_date date = {.year = take_number(at)};
    date.month = take_number(at);
    date.day = take_number(at);
    return date.year > 0 && date_exists(date) ? date : (calendar_date){0};
}

void restore_trail(date_trail *trail, const char *text, int first_year)
{
    if (strncmp(text, "year", strlen("year")) != 0)
        return;
    text += strlen("year");
    int saved_year = take_number(&text);
    calendar_date previous = take_date(&text);
    calendar_date earlier = take_date(&text);
    bool is_of_last_year = previous.year == first_year - 1 && previous.month == 12;
    if (saved_year == first_year || previous.year == first_year || is_of_last_year)
        *trail = (date_trail){previous, earlier, is_of_last_year};
}

static char *put_two_digits(char *out, char before, int value)
{
    *out++ = before;
    return put_bytes(out, four_digits + 4 * (size_t)value + 2, 2);
}

static char *put_fraction(char *out, const timestamp *stamp)
{
    if (stamp->fraction_size == 0)
        return out;
    return put_bytes(PUT_LITERAL(out, "."), stamp->fraction, stamp->fraction_size);
}

static char *put_rfc3339(char *out, int64_t seconds, const timestamp *stamp)
{
    int64_t day = day_of_second(seconds);
    int of_day = (int)(seconds - day * SECONDS_A_DAY);
    calendar_date date = date_of_days(day);
    out = put_four_digits(out, (uint64_t)date.year);
    out = put_two_digits(put_two_digits(out, '-', date.month), '-', date.day);
    out = put_two_digits(put_two_digits(out, 'T', of_day / 3600), ':', of_day / 60 % 60);
    out = put_two_digits(out, ':', of_day % 60 + (stamp->second == 60));
    return PUT_LITERAL(put_fraction(out, stamp), "Z");
}

/* Before 1970 the fraction counts the other way: a quarter past -2 is -1.75. */
static char *put_epoch(char *out, int64_t seconds, const timestamp *stamp)
{
    if (seconds >= 0)
        return put_fraction(put_decimal(out, (uint64_t)seconds), stamp);
    size_t digits = stamp->fraction_size; /* without the zeros at its end */
    while (digits > 0 && stamp->fraction[digits - 1] == '0')
        digits--;
    char *point = put_decimal(PUT_LITERAL(out, "-"), (uint64_t)-seconds - (digits > 0));
    out = put_fraction(point, stamp);
    for (size_t i = 1; i <= digits; i++)
        point[i] = (char)('0' + (i == digits ? 10 : 9) - (point[i] - '0'));
    return out;
}

time_fault convert_time(const time_rules *rules, quiet_day *cache, date_trail *trail,
                        const char *text, size_t size, char **out)
{
    timestamp stamp;
    time_fault fault = read_timestamp(text, size, rules->date_order, &stamp);
    if (fault == TIME_IS_CLEAR && stamp.date.year == 0)
        fault = supply_year(rules, trail, &stamp.date);
    if (fault != TIME_IS_CLEAR)
        return fault;

    /* A leap second is reckoned as the second before it, which must be the last of a day in UTC. */
    bool is_leap = stamp.second == 60;
    int of_day = stamp.hour * 3600 + stamp.minute * 60 + stamp.second - is_leap;
    int64_t seconds = days_of_date(stamp.date) * SECONDS_A_DAY + of_day;
    if (!stamp.has_offset)
        fault = find_offset(&rules->zone, cache, seconds, stamp.zone_name, &stamp.offset);
    if (fault != TIME_IS_CLEAR)
        return fault;
    seconds -= stamp.offset;
    int64_t day = day_of_second(seconds);
    if ((is_leap && day_of_second(seconds + 1) == day) ||
        day < days_of_date((calendar_date){1, 1, 1}) ||
        day > days_of_date((calendar_date){LAST_YEAR, 12, 31}))
        return TIME_IS_NO_DATE;
    *out = rules->as_epoch ? put_epoch(*out, seconds + is_leap, &stamp)
                           : put_rfc3339(*out, seconds, &stamp);
    return TIME_IS_CLEAR;
}
