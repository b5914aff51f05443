/* The first lines of the input, from which a spec or the columns of a table are chosen. */
#ifndef RELEX_TOOL_SAMPLE_H
#define RELEX_TOOL_SAMPLE_H

#include "input/input.h"
#include "records/reader.h"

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

typedef void record_visitor(void *context, const log_record *record);

/* Visits each token that a rule with captures has matched and read, skipped ones too if the scanner
 * delivers them. */
void visit_records(const relex_scanner *scanner, text_sample sample, record_visitor *visit,
                   void *context);

#endif
