/* Turns a timestamp into one of the two forms of --time. */
#ifndef RELEX_TOOL_CONVERT_H
#define RELEX_TOOL_CONVERT_H

#include "time/zone.h"

/* Room for either form. */
enum { CONVERTED_TIME_BYTES = 24 + MAX_FRACTION_DIGITS };

typedef struct time_rules {
    bool as_epoch;  /* or else RFC 3339, in UTC */
    int first_year; /* 0 if not given */
    const char *date_order;
    time_zone zone;
} time_rules;

/* The last two different dates of a file that had no year, with the years that they were given.
 * All zeros is none. */
typedef struct date_trail {
    calendar_date previous, earlier;
    bool is_of_last_year; /* an earlier run left it in the December before the first year */
} date_trail;

/* Puts the converted time at `*out` and moves that past it, or says why it cannot. The trail is
 * touched only if the rules have a first year. */
time_fault convert_time(const time_rules *rules, quiet_day *cache, date_trail *trail,
                        const char *text, size_t size, char **out);

/* A trail as text, to be freed: "year FIRST_YEAR DATE DATE". NULL if it is empty. */
char *describe_trail(const date_trail *trail, int first_year);

/* Leaves the trail as it is unless the text is such, and suits this first year: that is the same as
 * it was, or the trail has come to it or to the December before it. */
void restore_trail(date_trail *trail, const char *text, int first_year);

#endif
