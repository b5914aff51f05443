/* The Gregorian calendar, as days from 1970-01-01. libc's timegm and gmtime_r take a lock that all
 * threads would share for every record.
 *
 * The conversions count years from March, so that a leap day comes last. The months from March
 * then have 153 days in every five. */
#ifndef RX_LOGS_TIME_CALENDAR_H
#define RX_LOGS_TIME_CALENDAR_H

#include <stdbool.h>
#include <stdint.h>

enum {
    RX_SECONDS_A_DAY = 86400,
    RX_LAST_YEAR = 9999,
    RX_DAYS_IN_400_YEARS = 146097,
    RX_DAYS_BEFORE_1970 = 719468 /* from March of the year 0 */
};

typedef struct rx_date {
    int year;       /* 0 if it is not known */
    int month, day; /* from 1 */
} rx_date;

static inline bool rx_dates_are_equal(rx_date a, rx_date b)
{
    return ((a.year ^ b.year) | (a.month ^ b.month) | (a.day ^ b.day)) == 0;
}

/* Without a year, February has 29 days. */
static inline bool rx_date_exists(rx_date date)
{
    static const uint8_t lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (date.month < 1 || date.month > 12 || date.day < 1)
        return false;
    return date.day <= lengths[date.month - 1] ||
           (date.month == 2 && date.day == 29 && date.year % 4 == 0 &&
            (date.year % 100 != 0 || date.year % 400 == 0));
}

/* This and the next are for the years from 1 on. */
static inline int64_t rx_days_of_date(rx_date date)
{
    const uint32_t is_early = date.month < 3;
    const uint32_t year = (uint32_t)date.year - is_early;
    const uint32_t month = (uint32_t)date.month + 12 * is_early - 3;
    const uint32_t before = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5;
    return (int64_t)before + date.day - 1 - RX_DAYS_BEFORE_1970;
}

static inline rx_date rx_date_of_days(int64_t days)
{
    enum { DAYS_IN_4_YEARS = 1461 };
    /* Counted in quarters of a day, all centuries are equally long, and so are a century's years.
     */
    const uint32_t quarters = 4 * (uint32_t)(days + RX_DAYS_BEFORE_1970) + 3;
    const uint32_t of_century = quarters % RX_DAYS_IN_400_YEARS | 3;
    const uint32_t year = 100 * (quarters / RX_DAYS_IN_400_YEARS) + of_century / DAYS_IN_4_YEARS;
    const uint32_t of_year = of_century % DAYS_IN_4_YEARS / 4;
    const uint32_t month = (5 * of_year + 2) / 153;
    const uint32_t is_early = month >= 10;
    return (rx_date){(int)(year + is_early), (int)(month + 3 - 12 * is_early),
                     (int)(of_year - (153 * month + 2) / 5 + 1)};
}

/* The day that holds a second, before 1970 too. */
static inline int64_t rx_day_of_second(int64_t second)
{
    return second / RX_SECONDS_A_DAY - (second % RX_SECONDS_A_DAY < 0);
}

#endif
