/* Finds how far a local time is from UTC: by the name in its text, or by the zone of --zone. */
#ifndef RELEX_TOOL_ZONE_H
#define RELEX_TOOL_ZONE_H

#include "time/timestamp.h"

/* All zeros is no zone. */
typedef struct time_zone {
    enum { ZONE_NOT_GIVEN, ZONE_FIXED, ZONE_WITH_RULES } sort;
    int offset; /* if it is fixed */
} time_zone;

/* A day on which the zone's clocks did not change. One for each thread; all zeros is empty. */
typedef struct quiet_day {
    bool is_known;
    int64_t day;
    int offset;
    char name[MAX_ZONE_NAME + 1];
} quiet_day;

/* Takes UTC, an offset, a name of the tz database, or "local". It sets TZ, so there is one zone in
 * a process, made before any thread reads a time. False if there is no such zone. */
bool time_zone_open(time_zone *zone, const char *name);

/* `local` is the time in seconds, as if it were UTC. `name` is the text's own, or empty. */
time_fault find_offset(const time_zone *zone, quiet_day *last, int64_t local, const char *name,
                       int *offset);

#endif
