/* Grok's definitions by name, and the lines of the files that hold them or patterns. */
#ifndef RX_REGEX_PERL_DEFINITIONS_H
#define RX_REGEX_PERL_DEFINITIONS_H

#include "spec/report.h"
#include "support/interner.h"

typedef struct rx_grok_definition {
    rx_span pattern;
    uint64_t full_size; /* with its references written out, once it is measured */
    bool measured;
    bool active; /* it is being parsed */
    bool used;
} rx_grok_definition;

/* All zeros is empty and ready. */
typedef struct rx_definitions {
    rx_interner names;
    RX_ARRAY(rx_grok_definition) list; /* by name */
} rx_definitions;

/* Takes from `rest` the next line that is neither blank nor a # comment. False if there is none. */
bool rx_take_line(rx_span *rest, rx_span *line);

/* Adds each line "NAME regex" of the source, in place of any earlier one of that name. */
void rx_definitions_add(rx_definitions *definitions, rx_report *report, const rx_source *source);
void rx_definitions_add_built_in(rx_definitions *definitions, rx_report *report);

/* NULL if the name is not defined. */
rx_grok_definition *rx_definitions_find(const rx_definitions *definitions, rx_span name);

/* The NAME of the %{NAME...} that starts the text; empty if none does. */
rx_span rx_referenced_name(rx_span text);

/* The size of a pattern with its references written out, which takes no writing out. It follows
 * them `depth` deep, and not round a circle. */
uint64_t rx_definitions_measure(rx_definitions *definitions, rx_span pattern, uint32_t depth);

void rx_definitions_free(rx_definitions *definitions);

/* A blank at the end of a line is part of its pattern, but cannot be seen, and is often a slip. */
void rx_warn_of_final_blank(relex_diagnostics *diagnostics, rx_span line);

#endif
