/* Reads the sample of the input, for the parts of a plan that the rules alone do not decide. */
#ifndef RX_LOGS_PARSER_SAMPLE_H
#define RX_LOGS_PARSER_SAMPLE_H

#include "logs/parser/parser.h"

/* Set `options`, and leave the rest zero. The sample is taken when it is first needed. */
typedef struct rx_sample {
    const relex_parser_options *options;
    bool is_taken;
    const char *text;
    size_t size;
} rx_sample;

typedef void rx_record_visitor(void *context, const rx_record *record);

/* All of these run the second parses that have been planned so far. */
relex_status rx_sample_visit(rx_sample *self, relex_parser *parser, rx_record_visitor *visit,
                             void *context);
relex_status rx_sample_open_names(rx_sample *self, relex_parser *parser, rx_schema *schema);

/* Compiles the bundled spec that fits the values of a field. */
relex_status rx_sample_pick_spec(rx_sample *self, relex_parser *parser, rx_name path,
                                 relex_scanner **scanner, relex_diagnostics *diagnostics);

#endif
