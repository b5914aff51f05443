/* Finds how far a local time is from UTC: by the name in its text, or by a zone that was given.
 * The rules of zones come from the system's tz database, through GLib. */
#ifndef RX_LOGS_TIME_ZONE_H
#define RX_LOGS_TIME_ZONE_H

#include "logs/time/timestamp.h"

enum { RX_DATED_NAMES = 5 };

/* Nothing here changes once it is open, and nothing is shared with the C library's TZ. */
typedef struct rx_zones {
    enum { RX_ZONE_NOT_GIVEN, RX_ZONE_FIXED, RX_ZONE_WITH_RULES } sort;
    int offset;                           /* if it is fixed */
    void *given;                          /* a GTimeZone, if it has rules */
    void *of_dated_names[RX_DATED_NAMES]; /* likewise; NULL where the database lacks one */
} rx_zones;

/* `name` is NULL for no zone, "UTC", an offset, a name of the tz database, or "local" for that of
 * $TZ or else /etc/localtime. False if it, or $TZ, names no zone. */
bool rx_zones_open(rx_zones *zones, const char *name);
void rx_zones_close(rx_zones *zones);

typedef struct rx_offset {
    int seconds;     /* east of UTC */
    int from, until; /* seconds of the local day, between which it is known to hold */
} rx_offset;

/* `midnight` is the start of the local day, as if it were UTC. `name` is the text's own, or "". */
rx_time_fault rx_find_offset(const rx_zones *zones, int64_t midnight, int of_day, const char *name,
                             rx_offset *offset);

#endif
