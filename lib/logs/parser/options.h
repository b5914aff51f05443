/* What stands behind a relex_parser_options. */
#ifndef RX_LOGS_PARSER_OPTIONS_H
#define RX_LOGS_PARSER_OPTIONS_H

#include "relex/logs.h"
#include "support/options.h"
#include "support/text.h"

enum {
    RX_PARSER_OPTION_COUNT = RELEX_PARSER_TERMINAL + 1,
    RX_PARSER_TEXT_COUNT = RELEX_PARSER_WHERE + 1
};

typedef struct rx_then_option {
    const char *field;
    relex_slot *slot; /* NULL for the spec that fits */
} rx_then_option;

typedef RX_ARRAY(const char *) rx_strings;

struct rx_sample;
struct rx_schema;
struct rx_worker;

/* Writes the rows of a table in place of CSV, as the Arrow export does. It may read times itself.
 */
typedef struct rx_row_writer {
    void *context;
    /* Called once the parser's columns are known. */
    relex_status (*plan)(void *context, relex_parser *parser, const struct rx_schema *schema,
                         struct rx_sample *sample, relex_diagnostics *diagnostics);
    /* Appends the rows in the worker's block. Calls overlap. */
    void (*append)(void *context, struct rx_worker *worker, rx_text *out);
} rx_row_writer;

struct relex_parser_options {
    int64_t value[RX_PARSER_OPTION_COUNT];
    rx_strings texts[RX_PARSER_TEXT_COUNT]; /* each as often as it was set */
    RX_ARRAY(rx_then_option) thens;
    relex_sample_fn *sample;
    void *sample_context;
    const rx_row_writer *row_writer; /* or NULL; it must outlast the parser */
    relex_options *engine;           /* for the scanners that the parser compiles itself */
    bool keeps_skipped;
    rx_arena arena;
};

/* The text that was set last, or NULL. */
static inline const char *rx_parser_text(const relex_parser_options *options,
                                         relex_parser_text option)
{
    const rx_strings *list = &options->texts[option];
    return list->count > 0 ? list->items[list->count - 1] : NULL;
}

#endif
