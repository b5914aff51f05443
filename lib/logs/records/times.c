#include "logs/records/times.h"

#include <inttypes.h>

typedef struct conversion {
    rx_time_converter *converter;
    const rx_time_plan *plan;
    rx_year_trail *trail;
    rx_block *block;
} conversion;

static bool is_time_field(const rx_time_plan *plan, const rx_record *record, uint32_t field,
                          uint32_t type)
{
    rx_name prefix = record->layout->prefix;
    rx_name name = rx_record_path(record, field);
    bool is_time = type == RX_TIME || (plan->paths.count == 0 &&
                                       rx_name_equals(name, "timestamp", strlen("timestamp")));
    for (size_t i = 0; !is_time && i < plan->paths.count; i++) {
        rx_name path = plan->paths.items[i];
        is_time = path.size == prefix.size + name.size &&
                  rx_name_equals(prefix, path.text, prefix.size) &&
                  rx_name_equals(name, path.text + prefix.size, name.size);
    }
    return is_time && (!plan->is_used || plan->is_used(plan->context, record->names[field]));
}

/* The fields of a layout with fixed names that are times, up to a RELEX_NOT_FOUND. */
static const uint32_t *list_time_fields(const rx_time_plan *plan, const rx_record *record)
{
    rx_layout *layout = record->layout;
    uint32_t *fields = RX_NEW(layout->arena, uint32_t, layout->count + 1);
    if (!fields)
        return NULL;
    size_t count = 0;
    for (uint32_t i = 0; !layout->is_unmatched && i < layout->count; i++)
        if (is_time_field(plan, record, i, layout->types[i]))
            fields[count++] = i;
    fields[count] = RELEX_NOT_FOUND;
    return layout->time_fields = fields;
}

static inline void convert(const conversion *job, rx_value *value)
{
    if (value->type == RX_ABSENT || value->type == RX_RECORD)
        return;
    rx_time_reader *reader = &job->converter->reader;
    rx_instant instant;
    rx_time_fault fault =
        rx_read_time(reader, &job->plan->rules, job->trail, value->text, value->size, &instant);
    job->converter->faults[fault]++;
    char *start = fault == RX_TIME_IS_CLEAR ? rx_block_alloc(job->block, RX_TIME_TEXT_BYTES) : NULL;
    if (!start)
        return;
    bool as_epoch = job->plan->as_epoch;
    char *end = as_epoch ? rx_put_epoch(start, &instant) : rx_put_rfc3339(start, reader, &instant);
    *value = (rx_value){{start}, (uint32_t)(end - start), as_epoch ? RX_FLOAT : RX_TIME};
}

static inline void convert_record(const conversion *job, const rx_record *record)
{
    const rx_layout *layout = record->layout;
    if (layout->has_open_names) {
        for (uint32_t i = 0; i < record->count; i++)
            if (is_time_field(job->plan, record, i, record->values[i].type))
                convert(job, &record->values[i]);
        return;
    }
    const uint32_t *field =
        layout->time_fields ? layout->time_fields : list_time_fields(job->plan, record);
    job->block->failed |= !field;
    for (; field && *field != RELEX_NOT_FOUND; field++)
        convert(job, &record->values[*field]);
}

static void convert_inner_records(const conversion *job, const rx_record *record)
{
    for (uint32_t i = 0; i < record->count; i++) {
        if (record->values[i].type == RX_RECORD) {
            convert_record(job, record->values[i].record);
            convert_inner_records(job, record->values[i].record);
        }
    }
}

void rx_convert_times(rx_time_converter *self, const rx_time_plan *plan, rx_year_trail *trail,
                      rx_block *block)
{
    const conversion job = {self, plan, trail, block};
    for (size_t i = 0; i < block->count; i++) {
        convert_record(&job, &block->records[i]);
        if (block->has_inner_records)
            convert_inner_records(&job, &block->records[i]);
    }
}

uint64_t rx_text_append_time_faults(rx_text *text, const uint64_t faults[RX_TIME_FAULT_COUNT])
{
    static const char *const causes[RX_TIME_FAULT_COUNT] = {
        [RX_TIME_IS_NO_DATE] = "no date and time",
        [RX_TIME_LACKS_YEAR] = "no year (give --year, and --zone if there is no zone)",
        [RX_TIME_HAS_UNCLEAR_YEAR] =
            "no year, in a file far from the others in time (run it alone, with its --year)",
        [RX_TIME_LACKS_ZONE] = "no zone (give --zone)",
        [RX_TIME_HAS_UNCLEAR_ORDER] = "a date with more than one reading (give --date-order)",
        [RX_TIME_HAS_UNCLEAR_ZONE] = "a zone's name that is ambiguous or unknown (give --zone)",
        [RX_TIME_IS_IN_CLOCK_CHANGE] = "an hour that the zone repeats or skips"};
    uint64_t sum = 0;
    for (size_t i = RX_TIME_IS_CLEAR + 1; i < RX_TIME_FAULT_COUNT; i++) {
        if (faults[i] > 0)
            rx_text_printf(text, "%s%" PRIu64 " with %s", sum > 0 ? "; " : "", faults[i],
                           causes[i]);
        sum += faults[i];
    }
    return sum;
}
