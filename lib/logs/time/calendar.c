#include "logs/time/calendar.h"

static bool is_leap_year(int year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

/* Month 13 gives the length of the year. */
static int days_before_month(int year, int month)
{
    static const int days[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    return days[month - 1] + (month > 2 && is_leap_year(year));
}

static int64_t days_before_year(int year)
{
    enum { DAYS_BEFORE_1970 = 719162 };
    int64_t past = year - 1;
    return 365 * past + past / 4 - past / 100 + past / 400 - DAYS_BEFORE_1970;
}

bool rx_date_exists(rx_date date)
{
    return date.month >= 1 && date.month <= 12 && date.day >= 1 &&
           date.day <= days_before_month(date.year, date.month + 1) -
                           days_before_month(date.year, date.month);
}

int64_t rx_days_of_date(rx_date date)
{
    return days_before_year(date.year) + days_before_month(date.year, date.month) + date.day - 1;
}

rx_date rx_date_of_days(int64_t days)
{
    enum { DAYS_IN_400_YEARS = 146097 };
    /* Both guesses are a little low, and are then counted up. */
    int year = (int)(1968 + days * 400 / DAYS_IN_400_YEARS);
    while (days_before_year(year + 1) <= days)
        year++;
    int day = (int)(days - days_before_year(year));
    int month = day / 31 + 1;
    while (month < 12 && days_before_month(year, month + 1) <= day)
        month++;
    return (rx_date){year, month, day - days_before_month(year, month) + 1};
}
