/* The first lines of the input, from which a spec or the columns of a table are chosen. */
#ifndef RELEX_TOOL_SAMPLE_H
#define RELEX_TOOL_SAMPLE_H

#include "input/input.h"

enum { SAMPLE_BYTES = 64 << 10 };

typedef struct text_sample {
    const char *text;
    size_t size;
} text_sample;

/* Whole lines from the start of the first input that is not empty. They last until the next call,
 * and the run still gets them. False after a message. */
bool take_sample(const struct input_settings *input, text_sample *sample);

/* The lines that are not blank. */
size_t count_lines(const char *text, size_t size);

#endif
