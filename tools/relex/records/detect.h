/* Finds the bundled spec that a log is written in. */
#ifndef RELEX_TOOL_DETECT_H
#define RELEX_TOOL_DETECT_H

#include "records/sample.h"

typedef struct spec_fit {
    const relex_bundled *spec; /* NULL if none reads more than half of the lines */
    size_t read_lines, lines;
} spec_fit;

/* Tries every bundled spec that has captures. */
spec_fit find_fitting_spec(text_sample sample);

#endif
