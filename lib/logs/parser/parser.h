/* What stands behind a relex_parser.
 *
 * plan.c checks the options and plans the stages. stages.c takes one block of records through them,
 * and is the place to start reading. batches.c feeds it, and keeps the order of the output and the
 * history of each input. report.c puts the counts into words. */
#ifndef RX_LOGS_PARSER_PARSER_H
#define RX_LOGS_PARSER_PARSER_H

#include "logs/parser/options.h"
#include "logs/records/again.h"
#include "logs/records/filter.h"
#include "logs/records/partial.h"
#include "logs/records/times.h"
#include "logs/write/cells.h"

/* How much unmatched text is kept, to find a better spec by. */
enum { RX_UNMATCHED_SAMPLE = 64 << 10 };

/* What the earlier records of an input mean for the later ones. */
typedef struct rx_history {
    bool has_begun;
    rx_w3c_header header;
    rx_partial_lines partial;
    rx_year_trail years;
} rx_history;

/* How one thread fares with the compiled writer (compiled.h). All zeros is a good start. */
typedef struct rx_compiled_use {
    struct rx_shared_writer *writer;
    uint64_t rows_written, rows_left; /* since it last told the source */
    size_t pause; /* how many rows to leave after the next one that does not fit */
} rx_compiled_use;

/* All that one thread changes. Workers share no pair of cache lines, which processors fetch
 * together. */
typedef struct rx_worker {
    _Alignas(128) rx_block block;
    rx_record_source source;
    RX_ARRAY(rx_second_parse) second_parses;
    rx_time_converter times;
    rx_filter filter;
    rx_cell_sorter cells;
    rx_writer writer;
    rx_compiled_use compiled;
    rx_text out;

    /* The batch between `work` and `commit` */
    rx_rows rows;
    size_t first, last; /* its rows, without the unmatched tokens at either end */
    bool is_deferred;   /* it needs the history, so `commit` must do all */
    rx_run run;

    /* For the lines that a sieve lets through */
    rx_text sieved_lines;
    relex_stream *sieved_stream;
} rx_worker;

typedef struct rx_totals {
    uint64_t counts[RX_COUNT_KINDS];
    uint64_t time_faults[RX_TIME_FAULT_COUNT];
    rx_filter_faults filter_faults;
    rx_text unmatched_sample;
} rx_totals;

struct relex_parser {
    /* The plan, which all threads read */
    int64_t option[RX_PARSER_OPTION_COUNT];
    relex_scanner *scanner; /* the first */
    relex_scanner *sieve;   /* see sieve.h; or NULL */
    rx_time_plan times;
    RX_ARRAY(rx_comparison) comparisons;
    rx_columns columns;
    const rx_row_writer *row_writer;
    bool names_files;
    struct rx_writer_source *writer_source;
    rx_arena arena;
    rx_worker *workers;
    size_t worker_count;

    /* The current input, which changes only while no worker runs */
    uint32_t input;
    rx_text file, object_ending, raw_label;

    /* For `commit` and the calls between batches */
    relex_write_fn *write;
    void *context;
    relex_status status;
    rx_text out;
    rx_run run; /* that spans batches */
    rx_interner input_names;
    RX_ARRAY(rx_history) histories; /* numbered as the names are */
    rx_year_trail years_before;     /* of the input that was read before the current one */
    rx_totals totals;
};

#endif
