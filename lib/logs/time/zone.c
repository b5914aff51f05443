#include "logs/time/zone.h"

#include "support/array.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>

/* The names that have kept their meanings since FIRST_YEAR_OF_NAMES. One that stands here twice
 * means nothing by itself. */
enum { FIRST_YEAR_OF_NAMES = 1969 };
static const struct fixed_name {
    char name[RX_MAX_ZONE_NAME + 1];
    int minutes;
} fixed_names[] = {
    {"WET", 0},    {"WEST", 60},   {"CET", 60},    {"CEST", 120}, {"MET", 60},   {"MEST", 120},
    {"EET", 120},  {"EEST", 180},  {"MSD", 240},   {"WAT", 60},   {"CAT", 120},  {"SAST", 120},
    {"EAT", 180},  {"IDT", 180},   {"PKT", 300},   {"WIB", 420},  {"WITA", 480}, {"WIT", 540},
    {"HKT", 480},  {"JST", 540},   {"ChST", 600},  {"AWST", 480}, {"AWDT", 540}, {"ACST", 570},
    {"ACDT", 630}, {"AEST", 600},  {"AEDT", 660},  {"NZST", 720}, {"NZDT", 780}, {"NST", -210},
    {"NDT", -150}, {"ADT", -180},  {"EST", -300},  {"EDT", -240}, {"MST", -420}, {"MDT", -360},
    {"PDT", -420}, {"AKST", -540}, {"AKDT", -480}, {"HST", -600}, {"HDT", -540}, {"BRT", -180},
    {"AST", -240}, {"AST", 180},   {"BST", 60},    {"BST", 360},  {"CDT", -300}, {"CDT", -240},
    {"CST", -360}, {"CST", -300},  {"CST", 480},   {"IST", 60},   {"IST", 120},  {"IST", 330},
    {"PST", -480}, {"PST", 480},
};

/* The meanings that depend on the date: each holds while its zone is called so. The database has
 * only numbers for Singapore, but Java still prints the name. */
static const struct dated_name {
    const char *name, *zone, *called;
} dated_names[RX_DATED_NAMES] = {
    {"MSK", "Europe/Moscow", "MSK"},  {"KST", "Asia/Seoul", "KST"},
    {"KST", "Asia/Pyongyang", "KST"}, {"PDT", "Asia/Manila", "PDT"},
    {"SGT", "Asia/Singapore", ""},
};

static bool is_universal(const char *name)
{
    return !g_ascii_strcasecmp(name, "Z") || !g_ascii_strcasecmp(name, "UTC") ||
           !strcmp(name, "UT") || !strcmp(name, "GMT");
}

/* ---- Opening ---- */

/* Opens a file of the database, by its name or whole path. GLib would print a complaint about any
 * other file, so the file's signature is checked first. */
static GTimeZone *open_file(const char *name)
{
    const char *folder = g_getenv("TZDIR");
    char *path =
        g_canonicalize_filename(name, folder && *folder == '/' ? folder : "/usr/share/zoneinfo");
    FILE *file = fopen(path, "rbe");
    char magic[4];
    bool is_zone = file && fread(magic, sizeof magic, 1, file) == 1 &&
                   memcmp(magic, "TZif", sizeof magic) == 0;
    if (file)
        (void)fclose(file);
    GTimeZone *zone = is_zone ? g_time_zone_new_identifier(path) : NULL;
    g_free(path);
    return zone;
}

/* Reads $TZ as tzset does, but where that would fall back to UTC for want of the zone, fails. */
static GTimeZone *open_local(void)
{
    const char *name = g_getenv("TZ");
    if (!name) {
        GTimeZone *zone = open_file("/etc/localtime");
        return zone ? zone : g_time_zone_new_utc();
    }
    name += *name == ':';
    if (!*name || is_universal(name))
        return g_time_zone_new_utc();
    GTimeZone *zone = open_file(name);
    /* Otherwise it must be a rule of POSIX, such as JST-9: a name and then an offset. */
    if (!zone && g_regex_match_simple("^([A-Za-z]{3,}|<[-+\\w]+>)[-+]?\\d", name, 0, 0))
        zone = g_time_zone_new_identifier(name);
    return zone;
}

bool rx_zones_open(rx_zones *zones, const char *name)
{
    *zones = (rx_zones){.sort = name ? RX_ZONE_FIXED : RX_ZONE_NOT_GIVEN};
    if (name && !is_universal(name) && !rx_read_zone_offset(name, &zones->offset)) {
        *zones = (rx_zones){.sort = RX_ZONE_WITH_RULES};
        zones->given = strcmp(name, "local") == 0 ? open_local()
                       : *name != '/'             ? open_file(name)
                                                  : NULL;
        if (!zones->given)
            return false;
    }
    for (size_t i = 0; i < RX_DATED_NAMES; i++)
        zones->of_dated_names[i] = open_file(dated_names[i].zone);
    return true;
}

void rx_zones_close(rx_zones *zones)
{
    g_clear_pointer(&zones->given, g_time_zone_unref);
    for (size_t i = 0; i < RX_DATED_NAMES; i++)
        g_clear_pointer(&zones->of_dated_names[i], g_time_zone_unref);
}

/* ---- By a zone's rules ---- */

typedef struct zone_state {
    int offset;
    const char *name;
} zone_state;

static zone_state glib_state_at(GTimeZone *zone, int64_t second)
{
    /* GLib applies a zone's standing rule only up to 2999. The calendar repeats every 400 years. */
    const int64_t cycle = (int64_t)RX_DAYS_IN_400_YEARS * RX_SECONDS_A_DAY;
    while (second > 2 * cycle)
        second -= cycle;
    int interval = g_time_zone_find_interval(zone, G_TIME_TYPE_UNIVERSAL, second);
    return (zone_state){g_time_zone_get_offset(zone, interval),
                        g_time_zone_get_abbreviation(zone, interval)};
}

/* In Ireland's standing rule, winter is the exception and has the offset 0. GLib takes that for no
 * offset, and so puts GMT two hours east and ends it two hours early. */
static zone_state state_at(GTimeZone *zone, int64_t second)
{
    enum { TWO_HOURS = 7200 };
    const zone_state state = glib_state_at(zone, second);
    const zone_state suspect =
        strcmp(state.name, "IST") == 0 ? glib_state_at(zone, second - TWO_HOURS) : state;
    bool is_misread = suspect.offset == TWO_HOURS && strcmp(suspect.name, "GMT") == 0;
    return is_misread ? (zone_state){0, suspect.name} : state;
}

static bool is_called(zone_state state, const char *name)
{
    return !*name || strcmp(name, state.name) == 0;
}

/* A local time is read with the offset from before a change of the clocks and with that from after
 * it. Near the change both readings hold, or neither does. */
static bool read_near_change(GTimeZone *zone, const zone_state tried[2], int64_t local,
                             const char *name, int *offset)
{
    int readings = 0;
    for (size_t i = 0; i < 2; i++) {
        zone_state state = state_at(zone, local - tried[i].offset);
        if (state.offset == tried[i].offset && is_called(state, name) &&
            (readings == 0 || *offset != state.offset)) {
            *offset = state.offset;
            readings++;
        }
    }
    return readings == 1;
}

/* Narrows `offset` to the part of the day in which the answer is the same, even if that is none. */
static rx_time_fault offset_by_rules(GTimeZone *zone, int64_t midnight, int of_day,
                                     const char *name, rx_offset *offset)
{
    const zone_state around[2] = {state_at(zone, midnight - RX_SECONDS_A_DAY),
                                  state_at(zone, midnight + INT64_C(2) * RX_SECONDS_A_DAY)};
    if (around[0].offset == around[1].offset && strcmp(around[0].name, around[1].name) == 0) {
        offset->seconds = around[0].offset;
        return is_called(around[0], name) ? RX_TIME_IS_CLEAR : RX_TIME_HAS_UNCLEAR_ZONE;
    }
    /* Since 1973 clocks have changed only on the minute. */
    const int span = midnight >= rx_days_of_date((rx_date){1973, 1, 1}) * RX_SECONDS_A_DAY ? 60 : 1;
    offset->from = of_day - of_day % span;
    offset->until = offset->from + span;
    if (read_near_change(zone, around, midnight + of_day, name, &offset->seconds))
        return RX_TIME_IS_CLEAR;
    bool has_name = is_called(around[0], name) || is_called(around[1], name);
    return has_name ? RX_TIME_IS_IN_CLOCK_CHANGE : RX_TIME_HAS_UNCLEAR_ZONE;
}

/* ---- By a name ---- */

typedef struct meanings {
    int count, latest;
    bool has_given; /* one of them is the fixed zone that was given, which settles the matter */
} meanings;

static void add_meaning(meanings *found, const rx_zones *zones, int offset)
{
    found->count += found->count == 0 || found->latest != offset;
    found->latest = offset;
    found->has_given |= zones->sort == RX_ZONE_FIXED && zones->offset == offset;
}

static rx_time_fault offset_by_name(const rx_zones *zones, int64_t midnight, int of_day,
                                    const char *name, rx_offset *offset)
{
    if (midnight < rx_days_of_date((rx_date){FIRST_YEAR_OF_NAMES, 1, 1}) * RX_SECONDS_A_DAY)
        return RX_TIME_HAS_UNCLEAR_ZONE;
    meanings found = {0};
    for (size_t i = 0; i < RX_COUNT_OF(fixed_names); i++)
        if (fixed_names[i].name[0] == name[0] && strcmp(fixed_names[i].name, name) == 0)
            add_meaning(&found, zones, 60 * fixed_names[i].minutes);
    for (size_t i = 0; i < RX_DATED_NAMES; i++) {
        GTimeZone *zone = zones->of_dated_names[i];
        if (zone && strcmp(dated_names[i].name, name) == 0 &&
            offset_by_rules(zone, midnight, of_day, dated_names[i].called, offset) ==
                RX_TIME_IS_CLEAR)
            add_meaning(&found, zones, offset->seconds);
    }
    offset->seconds = found.has_given ? zones->offset : found.latest;
    return found.has_given || found.count == 1 ? RX_TIME_IS_CLEAR : RX_TIME_HAS_UNCLEAR_ZONE;
}

rx_time_fault rx_find_offset(const rx_zones *zones, int64_t midnight, int of_day, const char *name,
                             rx_offset *offset)
{
    *offset = (rx_offset){0, 0, RX_SECONDS_A_DAY};
    if (is_universal(name))
        return RX_TIME_IS_CLEAR;
    rx_time_fault fault = RX_TIME_LACKS_ZONE;
    if (zones->sort == RX_ZONE_WITH_RULES) {
        fault = offset_by_rules(zones->given, midnight, of_day, name, offset);
    } else if (zones->sort == RX_ZONE_FIXED && !*name) {
        offset->seconds = zones->offset;
        fault = RX_TIME_IS_CLEAR;
    }
    if (fault == RX_TIME_IS_CLEAR || !*name)
        return fault;
    return offset_by_name(zones, midnight, of_day, name, offset);
}
