/* The last stage: writes records as JSON, or as the rows of a table.
 *
 * The loops are written once, in json_loops.h and table_loops.h, and compiled for each vector
 * level. They append to a text, whose `failed` tells if memory ran out. */
#ifndef RX_LOGS_WRITE_WRITER_H
#define RX_LOGS_WRITE_WRITER_H

#include "logs/write/forms.h"
#include "support/escape.h"

/* One for each thread. Set `loops` and `json`, and leave the rest zero. */
typedef struct rx_writer {
    const struct rx_writer_loops *loops;
    rx_escaper json;
    uint64_t guarded_cells;
    rx_forms forms;
} rx_writer;

typedef struct rx_writer_loops {
    /* For at most a block of records. `ending` closes each object, and has slack. */
    void (*append_objects)(rx_writer *self, rx_text *text, const rx_record *records, size_t count,
                           rx_name ending);
    void (*append_json_value)(rx_writer *self, rx_text *text, const rx_value *value);

    /* For the records of picked columns, with no value of the type RX_RECORD. */
    void (*append_csv_rows)(rx_writer *self, rx_text *text, const rx_record *rows, size_t count);
    void (*append_tsv_rows)(rx_writer *self, rx_text *text, const rx_record *rows, size_t count);
} rx_writer_loops;

/* Most values are shorter than 32 bytes, so wider vectors would gain nothing. AVX-512 serves the
 * escaper, for text that is full of quotes. */
extern const rx_writer_loops rx_baseline_loops, rx_avx2_loops;

static inline rx_writer rx_writer_for(rx_cpu_level cpu)
{
    return (rx_writer){cpu >= RX_CPU_AVX2 ? &rx_avx2_loops : &rx_baseline_loops,
                       .json = {.style = RX_ESCAPE_JSON, .cpu = cpu}};
}

#endif
