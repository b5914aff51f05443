/* The state of one run of `parse`. */
#ifndef RELEX_TOOL_PARSE_JOB_H
#define RELEX_TOOL_PARSE_JOB_H

#include "commands/parse/partial.h"
#include "commands/parse/times.h"
#include "commands/parse/unmatched.h"

/* What the earlier records of a file mean for the later ones. Only `commit` uses it. */
typedef struct file_history {
    w3c_header header;
    bool has_looked_back;
    date_trail dates;
    partial_lines partial;
} file_history;

typedef struct parse_worker {
    worker_base base;
    record_reader reader;
    record_printer printer;
    unmatched_text unmatched;
    time_turner times;
    uint64_t record_count;
    bool reads_w3c;     /* with the scanner that the labels are for */
    size_t first, last; /* the batch without the unmatched tokens at its ends */
} parse_worker;

typedef struct parse_job {
    const run_settings *settings;
    parse_worker *workers;
    record_form form;
    time_plan times;
    bool header_is_due;

    /* For `commit`, and the calls between files */
    buffer out;
    record_printer printer;
    unmatched_text unmatched; /* the run that spans batches, and the totals */
    line_joiner joiner;
    relex_symbols *file_names; /* of the histories; under --follow, files take turns */
    file_history *histories, *history;
} parse_job;

static inline bool prints_plain_json(const parse_job *job)
{
    return job->form.columns.count == 0 && !job->times.is_wanted;
}

/* The sink that runs the job. */
struct input_sink parse_sink(parse_job *job, const relex_scanner *scanner);

/* Prints the lines that are still held, and frees the histories. */
bool end_histories(parse_job *job);

#endif
