/* The programs of a grammar: one for each rule that has captures, or that matches records. */
#ifndef RX_PROGRAM_PROGRAMS_H
#define RX_PROGRAM_PROGRAMS_H

#include "program/program.h"
#include "support/notice.h"

/* Immutable but for the notice, and points into the grammar. */
typedef struct rx_programs {
    const rx_grammar *grammar;
    rx_program *of_rule; /* of rule n at [n]; at [0], that of the record start */
    uint32_t count;
    size_t cache_bytes;   /* for each cache of states that is made from them */
    rx_notice simulation; /* why some rule could not run on such states */
} rx_programs;

/* Free them whatever the result. */
relex_status rx_programs_build(rx_programs *programs, const rx_grammar *grammar,
                               relex_diagnostics *diagnostics);
void rx_programs_free(rx_programs *programs);

/* Sets the notice, if it is the first time that `what` a rule needs have overrun their cache. */
void rx_programs_note_overrun(rx_programs *programs, uint32_t rule, const char *what);

#endif
