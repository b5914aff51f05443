/* From syntax to the backtracker's code. */
#ifndef RX_REGEX_PERL_ASSEMBLE_H
#define RX_REGEX_PERL_ASSEMBLE_H

#include "regex/perl/first_bytes.h"
#include "regex/perl/syntax.h"

/* Ready once the first three members are set and the rest is zero. Patterns share its tables. */
typedef struct rx_assembler {
    rx_report *report;
    rx_alphabet *alphabet;
    rx_named_sets *named_sets;
    rx_characters *word[2]; /* of ASCII, and of Unicode */
    rx_way_tables ways;
    uint64_t size; /* of all patterns so far */

    RX_ARRAY(rx_operation) code; /* of the pattern in hand */
} rx_assembler;

/* NULL for NULL, and after an error; one of size is put `at`. */
const rx_bytecode *rx_assemble(rx_assembler *assembler, const rx_syntax *pattern,
                               uint32_t capture_count, rx_span at);

void rx_assembler_free(rx_assembler *assembler);

#endif
