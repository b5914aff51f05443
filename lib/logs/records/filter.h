/* The stage that keeps the records which pass every comparison, such as status>=500.
 *
 * A comparison holds if any value of its field passes. != and !~ are the negations of = and ~, so
 * they hold for a record that lacks the field. */
#ifndef RX_LOGS_RECORDS_FILTER_H
#define RX_LOGS_RECORDS_FILTER_H

#include "logs/records/block.h"
#include "logs/records/layouts.h"
#include "logs/records/schema.h"
#include "logs/time/times.h"

/* The outcomes that pass, as a set. */
enum { RX_LESS = 1, RX_EQUAL = 2, RX_GREATER = 4 };

typedef struct rx_number {
    bool is_whole;
    int64_t whole;
    double real;
} rx_number;

/* What all threads share. */
typedef struct rx_comparison {
    const char *text; /* as it was given */
    rx_name path, operand;
    unsigned passing;
    bool is_negated;
    bool is_guessed;         /* the rules do not have the field, but the input may */
    relex_scanner *pattern;  /* for ~ and !~ */
    bool is_number, is_time; /* how the operand can be read */
    rx_number number;
    rx_instant time;
} rx_comparison;

/* Texts go to the arena. The comparison's pattern must be released, whatever the status. */
relex_status rx_comparison_parse(rx_comparison *self, const char *text, const rx_schema *schema,
                                 const rx_time_rules *rules, const relex_options *engine,
                                 rx_arena *arena, relex_diagnostics *diagnostics);

/* The screen that these comparisons imply, for the first field that is compared with a whole
 * number.
 */
rx_screen rx_screen_of(const rx_comparison *comparisons, size_t count);

/* What one thread keeps for one comparison. */
typedef struct rx_comparer {
    const rx_comparison *comparison;
    relex_stream *stream;             /* on its pattern */
    bool has_found_field, has_passed; /* for any record */
} rx_comparer;

/* Why records were left out, though no comparison failed. */
typedef struct rx_filter_faults {
    uint64_t times[RX_TIME_FAULT_COUNT];
    uint64_t numbers;
} rx_filter_faults;

/* One for each thread. */
typedef struct rx_filter {
    rx_comparer *comparers;
    size_t count;
    const rx_time_rules *rules;
    bool admits_unmatched; /* a comparison names _kind or text */
    rx_time_reader times;
    rx_filter_faults faults;
} rx_filter;

/* `trail` is as for rx_convert_times, and `fields` is working memory. */
void rx_filter_records(rx_filter *self, rx_block *block, rx_value file, rx_year_trail *trail,
                       relex_fields *fields);

#endif
