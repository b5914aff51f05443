/* The Gregorian calendar, as days from 1970-01-01. libc's timegm and gmtime_r take a lock that all
 * threads would share for every record. */
#ifndef RELEX_TOOL_CALENDAR_H
#define RELEX_TOOL_CALENDAR_H

#include <stdbool.h>
#include <stdint.h>

enum { SECONDS_A_DAY = 86400, LAST_YEAR = 9999 };

typedef struct calendar_date {
    int year;       /* 0 if it is not known */
    int month, day; /* from 1 */
} calendar_date;

/* Without a year, February has 29 days. */
bool date_exists(calendar_date date);

/* Both are for the years from 1 on. */
int64_t days_of_date(calendar_date date);
calendar_date date_of_days(int64_t days);

/* The day that holds a second, before 1970 too. */
static inline int64_t day_of_second(int64_t second)
{
    return second / SECONDS_A_DAY - (second % SECONDS_A_DAY < 0);
}

#endif
