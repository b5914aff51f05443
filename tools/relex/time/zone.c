#include "time/zone.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "buffer.h"

/* A name that stands here twice means nothing by itself. */
static const struct zone_name {
    char name[MAX_ZONE_NAME + 1];
    int minutes;
} zone_names[] = {
    {"Z", 0},      {"z", 0},      {"UTC", 0},    {"GMT", 0},    {"UT", 0},      {"WET", 0},
    {"WEST", 60},  {"CET", 60},   {"CEST", 120}, {"MET", 60},   {"MEST", 120},  {"EET", 120},
    {"EEST", 180}, {"MSK", 180},  {"WAT", 60},   {"CAT", 120},  {"SAST", 120},  {"EAT", 180},
    {"IDT", 180},  {"PKT", 300},  {"WIB", 420},  {"HKT", 480},  {"SGT", 480},   {"JST", 540},
    {"KST", 540},  {"AWST", 480}, {"ACST", 570}, {"ACDT", 630}, {"AEST", 600},  {"AEDT", 660},
    {"NZST", 720}, {"NZDT", 780}, {"NST", -210}, {"NDT", -150}, {"ADT", -180},  {"EST", -300},
    {"EDT", -240}, {"MST", -420}, {"MDT", -360}, {"PDT", -420}, {"AKST", -540}, {"AKDT", -480},
    {"HST", -600}, {"BRT", -180}, {"AST", -240}, {"AST", 180},  {"BST", 60},    {"BST", 360},
    {"CDT", -300}, {"CDT", -240}, {"CST", -360}, {"CST", -300}, {"CST", 480},   {"IST", 60},
    {"IST", 120},  {"IST", 330},  {"PST", -480}, {"PST", 480},
};

static bool is_universal(const char *name)
{
    return strcmp(name, "Z") == 0 || strcmp(name, "UTC") == 0;
}

/* libc takes a name that it does not know for UTC, without a word. */
static bool is_in_database(const char *name)
{
    const char *folder = getenv("TZDIR");
    buffer path = {0};
    buffer_printf(&path, "%s/%s", folder && *folder ? folder : "/usr/share/zoneinfo", name);
    FILE *file = *name != '/' ? fopen(buffer_string(&path), "rbe") : NULL;
    buffer_free(&path);
    char magic[4];
    bool found = file && fread(magic, sizeof magic, 1, file) == 1 &&
                 memcmp(magic, "TZif", sizeof magic) == 0;
    if (file)
        (void)fclose(file);
    return found;
}

bool time_zone_open(time_zone *zone, const char *name)
{
    *zone = (time_zone){.sort = ZONE_FIXED};
    if (is_universal(name) || strcmp(name, "utc") == 0 || read_zone_offset(name, &zone->offset))
        return true;
    *zone = (time_zone){.sort = ZONE_WITH_RULES};
    if (strcmp(name, "local") != 0 && !(is_in_database(name) && setenv("TZ", name, 1) == 0))
        return false;
    tzset();
    return true;
}

static struct tm clock_at(int64_t second)
{
    struct tm clock = {.tm_zone = ""};
    localtime_r(&(time_t){second}, &clock);
    return clock;
}

static bool name_agrees(const char *written, const char *in_force)
{
    return !*written || strcmp(written, in_force) == 0;
}

/* A local time is read with the offset from before it and with that from after it. Around a change
 * of the clocks, both readings hold or neither does. */
static time_fault offset_by_rules(quiet_day *last, int64_t local, const char *name, int *offset)
{
    int64_t day = day_of_second(local);
    if (!last->is_known || last->day != day) {
        struct tm before = clock_at((day - 1) * SECONDS_A_DAY);
        struct tm after = clock_at((day + 2) * SECONDS_A_DAY);
        if (before.tm_gmtoff != after.tm_gmtoff) {
            const long tried[] = {before.tm_gmtoff, after.tm_gmtoff};
            int readings = 0;
            for (size_t i = 0; i < COUNT_OF(tried); i++) {
                struct tm clock = clock_at(local - tried[i]);
                if (clock.tm_gmtoff == tried[i] && name_agrees(name, clock.tm_zone)) {
                    *offset = (int)tried[i];
                    readings++;
                }
            }
            return readings == 1 ? TIME_IS_CLEAR : TIME_IS_IN_CLOCK_CHANGE;
        }
        *last = (quiet_day){true, day, (int)before.tm_gmtoff, ""};
        (void)snprintf(last->name, sizeof last->name, "%s", before.tm_zone);
    }
    *offset = last->offset;
    return name_agrees(name, last->name) ? TIME_IS_CLEAR : TIME_HAS_UNCLEAR_ZONE;
}

/* A fixed zone settles which of a name's meanings holds. */
static time_fault offset_by_name(const time_zone *zone, const char *name, int *offset)
{
    int meanings = 0;
    for (const struct zone_name *row = zone_names; row < zone_names + COUNT_OF(zone_names); row++) {
        if (row->name[0] != name[0] || strcmp(row->name, name) != 0)
            continue;
        *offset = 60 * row->minutes;
        if (zone->sort == ZONE_FIXED && zone->offset == *offset)
            return TIME_IS_CLEAR;
        meanings++;
    }
    return meanings == 1 ? TIME_IS_CLEAR : TIME_HAS_UNCLEAR_ZONE;
}

time_fault find_offset(const time_zone *zone, quiet_day *last, int64_t local, const char *name,
                       int *offset)
{
    *offset = 0;
    if (is_universal(name))
        return TIME_IS_CLEAR;
    time_fault fault = TIME_LACKS_ZONE;
    if (zone->sort == ZONE_WITH_RULES) {
        fault = offset_by_rules(last, local, name, offset);
    } else if (zone->sort == ZONE_FIXED && !*name) {
        *offset = zone->offset;
        fault = TIME_IS_CLEAR;
    }
    return fault != TIME_IS_CLEAR && *name ? offset_by_name(zone, name, offset) : fault;
}
