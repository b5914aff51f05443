/* The stage that converts times, and counts those that it cannot. */
#ifndef RX_LOGS_RECORDS_TIMES_H
#define RX_LOGS_RECORDS_TIMES_H

#include "logs/records/block.h"
#include "logs/time/times.h"

/* What all threads share. */
typedef struct rx_time_plan {
    rx_time_rules rules;
    bool is_wanted;
    bool as_epoch; /* or else RFC 3339 */
    /* Fields of the type time are converted, and those of these paths. With no path, those that are
     * called "timestamp" are, in every record. */
    RX_ARRAY(rx_name) paths;
    /* If set, this tells whether a field is used; one that is not is left alone, and not counted.
     */
    bool (*is_used)(const void *context, rx_name name);
    const void *context;
} rx_time_plan;

/* One for each thread. All zeros is new, and it owns no memory. */
typedef struct rx_time_converter {
    rx_time_reader reader;
    uint64_t faults[RX_TIME_FAULT_COUNT];
} rx_time_converter;

/* `trail` is that of the input. It may be NULL if the rules have no first year. */
void rx_convert_times(rx_time_converter *self, const rx_time_plan *plan, rx_year_trail *trail,
                      rx_block *block);

/* Appends "2 with no zone (give --zone); 1 with ..." and returns the sum of those numbers. */
uint64_t rx_text_append_time_faults(rx_text *text, const uint64_t faults[RX_TIME_FAULT_COUNT]);

#endif
