#include "commands/parse/times.h"

#include <inttypes.h>

#include "messages.h"

bool plan_times(time_plan *plan, const time_settings *settings, const column_list *columns)
{
    *plan = (time_plan){settings->form != NULL, .names = &settings->fields, .columns = columns};
    if (!settings->form) {
        const char *given = settings->year         ? "--year"
                            : settings->zone       ? "--zone"
                            : settings->date_order ? "--date-order"
                            : plan->names->count   ? "--time-fields"
                                                   : NULL;
        if (given)
            say("%s needs --time", given);
        return !given;
    }
    plan->rules = (time_rules){.as_epoch = strcmp(settings->form, "epoch") == 0,
                               .first_year = (int)settings->year,
                               .date_order = settings->date_order};
    if (!settings->zone || time_zone_open(&plan->rules.zone, settings->zone))
        return true;
    say("--zone takes UTC, an offset such as +02:00, local, or a name from tzdata such as "
        "Europe/Paris, not '%s'",
        settings->zone);
    return false;
}

void time_turner_free(time_turner *self)
{
    buffer_free(&self->fields);
    buffer_free(&self->texts);
}

static bool is_to_be_turned(const time_plan *plan, const relex_field *field)
{
    bool is_time = field->type == RELEX_FIELD_TIME ||
                   (plan->names->count == 0 && field_is_named(field, "timestamp"));
    for (size_t i = 0; !is_time && i < plan->names->count; i++)
        is_time = field_is_named(field, plan->names->names[i]);
    const column_list *columns = plan->columns;
    return is_time && (columns->count == 0 || columns->other != RELEX_NOT_FOUND ||
                       column_of(columns, field) != RELEX_NOT_FOUND);
}

void turn_times(time_turner *self, const time_plan *plan, date_trail *trail, log_record *record)
{
    relex_field *fields = copy_fields(record, &self->fields);
    char *out = buffer_reserve(&self->texts, record->count * CONVERTED_TIME_BYTES);
    for (relex_field *field = fields; field < fields + record->count; field++) {
        if (!is_to_be_turned(plan, field))
            continue;
        const char *start = out;
        time_fault fault =
            convert_time(&plan->rules, &self->cache, trail, field->text, field->size, &out);
        self->counts[fault]++;
        if (fault != TIME_IS_CLEAR)
            continue;
        field->text = start;
        field->size = (size_t)(out - start);
        field->type = plan->rules.as_epoch ? RELEX_FIELD_FLOAT : RELEX_FIELD_STRING;
    }
}

void report_times(const uint64_t *counts)
{
    static const char *const causes[TIME_FAULT_COUNT] = {
        [TIME_IS_NO_DATE] = "no date and time",
        [TIME_LACKS_YEAR] = "no year (give --year, and --zone if there is no zone)",
        [TIME_LACKS_ZONE] = "no zone (give --zone)",
        [TIME_HAS_UNCLEAR_ORDER] = "a date with more than one reading (give --date-order)",
        [TIME_HAS_UNCLEAR_ZONE] = "a zone's name that is ambiguous or unknown (give --zone)",
        [TIME_IS_IN_CLOCK_CHANGE] = "an hour that the zone repeats or skips"};
    uint64_t left = 0;
    buffer list = {0};
    for (size_t i = TIME_IS_CLEAR + 1; i < TIME_FAULT_COUNT; i++) {
        if (counts[i] > 0)
            buffer_printf(&list, "%s%" PRIu64 " with %s", left > 0 ? "; " : "", counts[i],
                          causes[i]);
        left += counts[i];
    }
    if (left > 0)
        say("%" PRIu64 " timestamp%s stayed text: %s", left, left == 1 ? "" : "s",
            buffer_string(&list));
    else if (counts[TIME_IS_CLEAR] == 0)
        say("warning: --time found no timestamp; --time-fields names the fields to turn");
    buffer_free(&list);
}
