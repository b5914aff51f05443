/* --time: turns the timestamps among a record's fields, and counts those that it cannot. */
#ifndef RELEX_TOOL_TIMES_H
#define RELEX_TOOL_TIMES_H

#include "commands/parse/columns.h"
#include "time/convert.h"

/* What all threads share. */
typedef struct time_plan {
    bool is_wanted;
    time_rules rules;
    const name_list *names;     /* of the fields to turn; if there are none, `timestamp` */
    const column_list *columns; /* a field that has no column is left alone */
} time_plan;

/* One for each thread; all zeros is empty. */
typedef struct time_turner {
    quiet_day cache;
    buffer fields, texts;
    uint64_t counts[TIME_FAULT_COUNT];
} time_turner;

/* False after a message. */
bool plan_times(time_plan *plan, const time_settings *settings, const column_list *columns);
void time_turner_free(time_turner *self);

/* The new fields last until the next call. `trail` is as for convert_time. */
void turn_times(time_turner *self, const time_plan *plan, date_trail *trail, log_record *record);

/* Says how many stayed text, why, and which option would help. */
void report_times(const uint64_t *counts);

#endif
