/* Writes a C file that mixes generated text with the spec's code, and keeps #line true for both. */
#ifndef RX_GEN_WRITER_H
#define RX_GEN_WRITER_H

#include "gen/names.h"
#include "support/source.h"
#include "support/text.h"

typedef struct rx_writer {
    rx_text text;
    rx_names names;
    const char *file_name; /* NULL to leave out #line */
    size_t counted, lines; /* the first `counted` bytes of the text hold so many newlines */
    uint32_t spec_line;    /* the spec's line that the compiler takes to be next, or 0 */
} rx_writer;

/* Writes generated code. Its names are respelled, so it must hold no text of the spec's. */
void rx_write(rx_writer *writer, const char *format, ...) RX_PRINTF(2, 3);

/* Where generated text goes that is written as it is. Ask again after each rx_write_code. */
rx_text *rx_verbatim(rx_writer *writer);

/* Copies code from the spec, as whole lines. */
void rx_write_code(rx_writer *writer, rx_span code);

/* Defines a constant array. If `type` is NULL, it is the narrowest that holds the values. */
void rx_write_array(rx_writer *writer, const char *type, const char *name, const uint32_t *values,
                    size_t count);

#endif
