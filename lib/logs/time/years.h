/* Gives a year to dates that have none, as in syslog, from the dates that came before them. */
#ifndef RX_LOGS_TIME_YEARS_H
#define RX_LOGS_TIME_YEARS_H

#include "logs/time/timestamp.h"
#include "support/text.h"

/* The dates of one file that were given a year. All zeros is the trail of the first file, and a
 * date of all zeros is none. */
typedef struct rx_year_trail {
    rx_date first;
    rx_date previous, earlier; /* the last two that differ */
    bool is_of_last_year;      /* an earlier run left it in the December before the first year */
    bool is_unplaced;          /* nothing showed in which year it begins */
    int64_t modified;          /* when it was last written, in seconds from 1970; or 0 */
    struct {
        rx_date origin;      /* the first date of all */
        rx_date first, last; /* of the latest file that had any */
        int64_t modified;    /* of that file, if it agrees with its last date; else 0 */
    } other_files;
} rx_year_trail;

/* The trail with which a file begins, if `before` is that of the file that was read last. */
rx_year_trail rx_year_trail_after(const rx_year_trail *before);

/* `first_year` is that of the first date of all, or 0 if it was not given. */
rx_time_fault rx_supply_year(rx_year_trail *trail, int first_year, rx_date *date);

/* Appends "year FIRST_YEAR DATE DATE" for a state file, or nothing if the trail has no date. */
void rx_year_trail_save(const rx_year_trail *trail, int first_year, rx_text *text);

/* Leaves the trail as it is unless the text is such, and suits this first year: that is the same as
 * it was, or the trail has come to it or to the December before it. */
void rx_year_trail_restore(rx_year_trail *trail, int first_year, const char *text);

#endif
