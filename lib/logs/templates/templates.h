/* The inside of relex_templates.
 *
 *   for each line    batch -> lines (input.c, lines.c) -> shape (shape.c) -> count (table.c)
 *   for each shape   key words (words.c) -> groups (group.c) -> templates (merge.c, align.c)
 *   then             summary.c, grok.c, saved.c or rows.c
 */
#ifndef RX_LOGS_TEMPLATES_TEMPLATES_H
#define RX_LOGS_TEMPLATES_TEMPLATES_H

#include "logs/records/reader.h"
#include "logs/templates/merge.h"

/* One thread's lines and their shapes. No two workers share a pair of cache lines. */
typedef struct rx_template_worker {
    _Alignas(128) rx_batch_lines cut;
    size_t shaped_end; /* the lines from the second up to this one have been shaped */
    RX_ARRAY(struct rx_shaped_line) shaped;
    rx_text shapes, values; /* of one line after another */

    /* For a field, and for messages */
    rx_reader reader;
    relex_stream *stream;
    rx_text text;
    bool saw_inner_field;
} rx_template_worker;

struct relex_templates {
    unsigned flags;
    uint64_t given_memory;
    relex_templates_format format;
    relex_write_fn *write;
    void *context;
    char *field;
    relex_scanner *tokens;
    bool reads_w3c; /* whose records depend on those before, so `commit` does all the work */

    rx_kind_list kinds;
    rx_shaper shaper;
    rx_template_worker *workers; /* and one more, for lines that were put together */
    unsigned worker_count;

    /* The current input */
    rx_partial_line partial;
    uint64_t covered; /* the offset at which the last batch ended */
    uint64_t messages;
    relex_symbols *input_names;
    RX_ARRAY(rx_w3c_header) headers; /* by the index of the name, since inputs may take turns */
    uint32_t input;

    rx_shape_table table;
    rx_template_list list;
    bool has_inner_fields; /* after some value of the field, its line went on */
    struct rx_line_rows *rows;

    relex_templates_report report;
    rx_text message, out, scratch;
    rx_shape_items items;
};

/* Each of these returns whether all has gone well so far. The first failure is kept in the report.
 */
bool rx_templates_fail(relex_templates *self, relex_status status, const char *format, ...)
    RX_PRINTF(3, 4);

static inline bool rx_templates_check(relex_templates *self, bool had_memory)
{
    return had_memory ? self->report.status == RELEX_OK
                      : rx_templates_fail(self, RELEX_ERROR_MEMORY, "out of memory");
}

/* Gives each worker a stream for values and messages. */
bool rx_templates_open_streams(relex_templates *self);

/* Works out the style of shapes and the bound on memory from the settings. */
void rx_templates_configure(relex_templates *self);

bool rx_templates_count(relex_templates *self, const rx_shape *shape);

/* Makes `list`, unless it is up to date. */
bool rx_templates_merge(relex_templates *self);

/* Writes `out`, and empties it. */
bool rx_templates_flush(relex_templates *self);

/* The parts of a table in TSV, CSV or JSONL. A row begins with a number, and `names` are separated
 * by tabs. */
void rx_append_table_header(relex_templates *self, const char *names);
void rx_begin_table_row(relex_templates *self, const char *name, uint64_t number);
void rx_append_table_cell(relex_templates *self, const char *name, const char *text, size_t size);
bool rx_end_table_row(relex_templates *self);

/* These write the `count` most frequent templates. */
void rx_write_summary(relex_templates *self, size_t count);
void rx_write_grok(relex_templates *self, size_t count);

void rx_write_shapes(relex_templates *self);

/* Whether rows for each line must wait until all input has been counted. */
static inline bool rx_line_rows_must_wait(const relex_templates *self)
{
    return self->report.merges && self->report.loaded_lines == 0;
}

/* Takes a line with its marked shape, and the value of each mark. */
bool rx_line_rows_add(relex_templates *self, const rx_log_line *line, const rx_shape *shape,
                      const rx_variable *values, size_t value_count);
bool rx_line_rows_begin_input(relex_templates *self, const char *name);
void rx_line_rows_write_waiting(relex_templates *self);
void rx_line_rows_free(struct rx_line_rows *rows);

#endif
