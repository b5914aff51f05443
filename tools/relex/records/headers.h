/* The W3C header of each input. Under --follow, the inputs take turns. */
#ifndef RELEX_TOOL_RECORDS_HEADERS_H
#define RELEX_TOOL_RECORDS_HEADERS_H

#include "input/input.h"
#include "records/w3c.h"

/* All zeros is none. */
typedef struct w3c_headers {
    relex_symbols *names;
    buffer list;
} w3c_headers;

/* A new one knows the directives before the --range. It lasts until the next call. */
w3c_header *w3c_header_of(w3c_headers *self, const struct input_settings *input, const char *name);

void w3c_headers_free(w3c_headers *self);

#endif
