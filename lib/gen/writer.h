/* Writes a C file that mixes generated text with the spec's code, and keeps #line true for both. */
#ifndef RX_GEN_WRITER_H
#define RX_GEN_WRITER_H

#include "support/source.h"
#include "support/text.h"

typedef struct rx_writer {
    rx_text text;
    const char *file_name; /* NULL to leave out #line */
    size_t counted, lines; /* the first `counted` bytes of the text hold so many newlines */
    uint32_t spec_line;    /* the spec's line that the compiler takes to be next, or 0 */
} rx_writer;

/* Where generated text goes. Ask again after each rx_write_code. */
rx_text *rx_generated(rx_writer *writer);

#define RX_WRITE(writer, ...) rx_text_printf(rx_generated(writer), __VA_ARGS__)

/* Copies code from the spec, as whole lines. */
void rx_write_code(rx_writer *writer, rx_span code);

/* Defines a constant array. If `type` is NULL, it is the narrowest that holds the values. */
void rx_write_array(rx_writer *writer, const char *type, const char *name, const uint32_t *values,
                    size_t count);

#endif
