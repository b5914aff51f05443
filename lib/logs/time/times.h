/* Turns the timestamps of logs into instants, and instants into the two forms of --time.
 *
 *     text --timestamp.c--> date, clock, zone --years.c--> a whole date --zone.c--> instant
 *
 * Most timestamps have the layout of a recent one, and most of those have its day too. A reader
 * remembers both, and does only the work that is new. */
#ifndef RX_LOGS_TIME_TIMES_H
#define RX_LOGS_TIME_TIMES_H

#include "logs/time/layout.h"
#include "logs/time/years.h"
#include "logs/time/zone.h"

/* What completes a timestamp. It is only read once it is made, so threads may share it. */
typedef struct rx_time_rules {
    int first_year;     /* 0 if not given */
    char date_order[4]; /* "ymd", "dmy", "mdy" or "" */
    rx_zones zones;
} rx_time_rules;

/* `zone` is as for rx_zones_open, and `date_order` may be NULL. False if there is no such zone,
 * and then nothing needs to be freed. Rules of all zeros may be freed. */
bool rx_time_rules_init(rx_time_rules *rules, const char *zone, int first_year,
                        const char *date_order);
void rx_time_rules_free(rx_time_rules *rules);

typedef struct rx_instant {
    int64_t seconds;      /* from 1970 in UTC; a leap second counts as the second after it */
    const char *fraction; /* the digits of the part of a second that follows, in the text */
    uint32_t fraction_size;
    bool is_leap_second;
} rx_instant;

/* The fraction as a number, rounded down. */
uint32_t rx_instant_nanoseconds(const rx_instant *instant);

enum { RX_TIME_LAYOUTS = 4 };

/* What a date means, in the zone that was written with it. */
typedef struct rx_placed_day {
    rx_date written;
    int year;        /* as written or supplied */
    int from, until; /* the seconds of the day for which `start` holds */
    int64_t start;   /* in UTC */
} rx_placed_day;

/* One for each thread and set of rules. All zeros is a new one, and it owns no memory. */
typedef struct rx_time_reader {
    rx_time_layout layouts[RX_TIME_LAYOUTS];
    rx_placed_day days[RX_TIME_LAYOUTS]; /* the latest of each layout */
    unsigned latest, oldest;             /* the layout to try first, and the one to replace next */
    uint64_t full_reads;                 /* how many timestamps no layout fitted */
    int64_t written_day;                 /* the second at which the day in `written_date` begins */
    char written_date[16];               /* "2024-03-05T", or empty */
} rx_time_reader;

/* Gives the instant, or says why the text names none. `trail` is that of the text's file; it is
 * touched only if the rules have a first year, and may otherwise be NULL. */
rx_time_fault rx_read_time(rx_time_reader *reader, const rx_time_rules *rules, rx_year_trail *trail,
                           const char *text, size_t size, rx_instant *instant);

/* The room that either form needs. */
enum { RX_TIME_TEXT_BYTES = 24 + RX_MAX_FRACTION_DIGITS };

/* Both keep the digits of the fraction, and return the end of what they wrote. */
char *rx_put_rfc3339(char *out, rx_time_reader *reader, const rx_instant *instant);
char *rx_put_epoch(char *out, const rx_instant *instant);

#endif
