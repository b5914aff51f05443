#include "logs/time/years.h"

#include <stdlib.h>

enum { WEEK = 7, MONTH = 31, YEAR = 12 * MONTH }; /* near enough, and the same in a leap year */

/* As if both were in one year. */
static int days_between(rx_date from, rx_date to)
{
    return (to.month - from.month) * MONTH + to.day - from.day;
}

typedef struct nearest_year {
    int year, days_apart;
    bool crosses_new_year;
} nearest_year;

/* The year that puts a date nearest to a known one. */
static nearest_year nearest_to(rx_date known, rx_date date)
{
    int step = days_between(known, date);
    int years = (step < -YEAR / 2) - (step > YEAR / 2);
    return (nearest_year){known.year + years, abs(step + years * YEAR), years != 0};
}

/* Days from a date to when a file was written. A day either way may be due to the zones. */
static int64_t days_until(rx_date date, int64_t modified)
{
    return rx_day_of_second(modified) - rx_days_of_date(date);
}

/* Once one file was last written at its last date, the others' times are trusted too, unless they
 * are the same, as after copying. A file is taken to span less than a year. 0 if they tell nothing.
 */
static int year_by_modification(const rx_year_trail *trail, rx_date date)
{
    enum { HOUR = 3600 };
    int64_t other = trail->other_files.modified;
    int64_t end = rx_days_of_date((rx_date){RX_LAST_YEAR, 1, 1}) * RX_SECONDS_A_DAY;
    if (other == 0 || trail->modified <= 0 || trail->modified > end ||
        llabs(trail->modified - other) < HOUR)
        return 0;
    rx_date latest = rx_date_of_days(rx_day_of_second(trail->modified) + 1);
    return latest.year - (days_between(date, latest) < 0);
}

/* A gap of nine months looks like one of three the other way. So a file is put so far into another
 * year only if the one before it lasted about as long, as quarterly files do. */
static bool is_near(const rx_year_trail *trail, nearest_year place)
{
    enum { QUARTER = 100, TWO_MONTHS = 2 * MONTH + WEEK };
    int64_t lasted =
        rx_days_of_date(trail->other_files.last) - rx_days_of_date(trail->other_files.first);
    return place.days_apart <=
           (place.crosses_new_year && lasted < TWO_MONTHS ? TWO_MONTHS : QUARTER);
}

/* Given oldest first, a file begins near the end of the one before it. Given newest first, or as
 * another log of the same days, it begins near that one's start. If it is far from both, it may
 * begin another series of rotated files, near the first date of all. 0 if it is near none. */
static int year_of_new_file(const rx_year_trail *trail, rx_date date)
{
    nearest_year by_end = nearest_to(trail->other_files.last, date);
    nearest_year by_start = nearest_to(trail->other_files.first, date);
    nearest_year by_origin = nearest_to(trail->other_files.origin, date);
    int written = year_by_modification(trail, date);
    /* In a series of yearly files, each begins a whole year before it is last written. */
    bool is_next = by_end.days_apart <= 1 && written > by_end.year &&
                   days_until((rx_date){written, date.month, date.day}, trail->modified) <= WEEK &&
                   days_until(trail->other_files.first, trail->other_files.modified) > YEAR / 2;
    if (written != 0 && !is_next)
        return written;
    bool goes_on = by_end.days_apart <= RX_MAX(WEEK, by_start.days_apart);
    nearest_year best = goes_on ? by_end : by_start;
    return is_near(trail, best) ? best.year : is_near(trail, by_origin) ? by_origin.year : 0;
}

/* A date more than half a year before the previous one lies in the next year. One that is a month
 * or less before it, across New Year, is a late line of the old year; once the file has passed New
 * Year, any within half a year is. A line from a wrong clock must not shift all that follow, so a
 * date that goes on from the one before the previous has that one's year. */
static int year_of(const rx_year_trail *trail, int first_year, rx_date date)
{
    rx_date previous = trail->previous;
    if (previous.year == 0)
        return trail->other_files.last.year == 0 ? first_year : year_of_new_file(trail, date);
    if (trail->is_of_last_year)
        return first_year - (date.month == 12);
    if (trail->earlier.year != 0 && abs(days_between(trail->earlier, date)) <= 1)
        return trail->earlier.year;
    int step = days_between(previous, date);
    if (step < -YEAR / 2)
        return previous.year + 1;
    int starting_year = trail->first.year != 0 ? trail->first.year : first_year;
    bool is_late = step > (previous.year > starting_year ? YEAR / 2 : YEAR - MONTH);
    return previous.year - is_late;
}

rx_time_fault rx_supply_year(rx_year_trail *trail, int first_year, rx_date *date)
{
    if (first_year == 0)
        return RX_TIME_LACKS_YEAR;
    date->year = trail->is_unplaced ? 0 : year_of(trail, first_year, *date);
    trail->is_unplaced = date->year == 0 && trail->previous.year == 0;
    if (trail->is_unplaced)
        return RX_TIME_HAS_UNCLEAR_YEAR;
    if (date->year < 1 || date->year > RX_LAST_YEAR || !rx_date_exists(*date))
        return RX_TIME_IS_NO_DATE;
    if (trail->previous.year == 0)
        trail->first = *date;
    if (days_between(trail->previous, *date) != 0) {
        trail->earlier = trail->previous;
        trail->previous = *date;
        trail->is_of_last_year = false;
    }
    return RX_TIME_IS_CLEAR;
}

rx_year_trail rx_year_trail_after(const rx_year_trail *before)
{
    rx_year_trail trail = {.other_files = before->other_files};
    if (before->previous.year == 0)
        return trail;
    /* A trail that was restored from a state file does not know its first date. */
    trail.other_files.first = before->first.year != 0 ? before->first : before->previous;
    trail.other_files.last = before->previous;
    int64_t delay = days_until(before->previous, before->modified);
    trail.other_files.modified = delay >= -1 && delay <= WEEK ? before->modified : 0;
    if (trail.other_files.origin.year == 0)
        trail.other_files.origin = trail.other_files.first;
    return trail;
}

void rx_year_trail_save(const rx_year_trail *trail, int first_year, rx_text *text)
{
    if (trail->previous.year != 0)
        rx_text_printf(text, "year %d %d-%d-%d %d-%d-%d", first_year, trail->previous.year,
                       trail->previous.month, trail->previous.day, trail->earlier.year,
                       trail->earlier.month, trail->earlier.day);
}

/* Reads a number of up to four digits after one other byte; 0 if there is none. */
static int take_number(const char **at)
{
    size_t digits = **at ? strspn(++*at, "0123456789") : 0;
    int number = digits <= 4 && digits > 0 ? (int)strtol(*at, NULL, 10) : 0;
    *at += digits;
    return number;
}

static rx_date take_date(const char **at)
{
    rx_date date = {.year = take_number(at)};
    date.month = take_number(at);
    date.day = take_number(at);
    return date.year > 0 && rx_date_exists(date) ? date : (rx_date){0};
}

void rx_year_trail_restore(rx_year_trail *trail, int first_year, const char *text)
{
    if (strncmp(text, "year", strlen("year")) != 0)
        return;
    text += strlen("year");
    int saved_year = take_number(&text);
    rx_date previous = take_date(&text);
    rx_date earlier = take_date(&text);
    bool is_of_last_year = previous.year == first_year - 1 && previous.month == 12;
    if (saved_year == first_year || previous.year == first_year || is_of_last_year)
        *trail = (rx_year_trail){
            .previous = previous, .earlier = earlier, .is_of_last_year = is_of_last_year};
}
