/* The Gregorian calendar, as days from 1970-01-01. libc's timegm and gmtime_r take a lock that all
 * threads would share for every record. */
#ifndef RX_LOGS_TIME_CALENDAR_H
#define RX_LOGS_TIME_CALENDAR_H

#include <stdbool.h>
#include <stdint.h>

enum { RX_SECONDS_A_DAY = 86400, RX_LAST_YEAR = 9999 };

typedef struct rx_date {
    int year;       /* 0 if it is not known */
    int month, day; /* from 1 */
} rx_date;

/* Without a year, February has 29 days. */
bool rx_date_exists(rx_date date);

/* Both are for the years from 1 on. */
int64_t rx_days_of_date(rx_date date);
rx_date rx_date_of_days(int64_t days);

/* The day that holds a second, before 1970 too. */
static inline int64_t rx_day_of_second(int64_t second)
{
    return second / RX_SECONDS_A_DAY - (second % RX_SECONDS_A_DAY < 0);
}

#endif
