#ifndef RX_LOGS_PARSER_BATCHES_H
#define RX_LOGS_PARSER_BATCHES_H

#include "logs/parser/parser.h"

/* As relex_parser_begin_input, but it writes nothing. */
relex_status rx_parser_name_input(relex_parser *parser, const char *name);

#endif
