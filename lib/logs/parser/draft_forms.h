/* Works out the forms (relex/writer.h) that most rows of a batch would fit. */
#ifndef RX_LOGS_PARSER_DRAFT_FORMS_H
#define RX_LOGS_PARSER_DRAFT_FORMS_H

#include "logs/parser/parser.h"
#include "relex/writer.h"

/* For the worker's rows, while its block is empty. Returns how many forms it has put into `forms`,
 * the commonest first. They point into the arena. */
size_t rx_draft_forms(const relex_parser *parser, rx_worker *worker, rx_arena *arena,
                      relex_form forms[RELEX_MOST_FORMS]);

/* What follows each form: with several files, the end of a JSON object names its file. */
static inline rx_name rx_ending_of_forms(const relex_parser *parser)
{
    bool varies = parser->names_files && parser->columns.list.count == 0;
    return (rx_name){parser->object_ending.data, varies ? parser->object_ending.size : 0};
}

#endif
