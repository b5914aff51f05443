/* Gathers unmatched tokens into runs, and keeps count of all that is unmatched.
 *
 * A run ends at a match, or after a newline, so that it never spans the cut between two ranges. */
#ifndef RELEX_TOOL_UNMATCHED_H
#define RELEX_TOOL_UNMATCHED_H

#include "commands/parse/printer.h"
#include "commands/worker.h"

/* Set `printer` and `scanner`, and leave the rest zero. */
typedef struct unmatched_text {
    record_printer *printer;
    const relex_scanner *scanner;
    buffer held;  /* the bytes of the run that are not printed yet */
    uint64_t end; /* the offset after them */
    bool is_open; /* a piece of the run has been printed */
    uint64_t record_count, byte_count;
    buffer sample; /* the first of the records, a line each, to find a better spec by */
} unmatched_text;

void unmatched_text_free(unmatched_text *self);

void extend_run(unmatched_text *self, const token_columns *tokens, size_t index);
void print_rest_of_run(unmatched_text *self);

static inline void end_run(unmatched_text *self)
{
    if (self->held.size > 0 || self->is_open)
        print_rest_of_run(self);
}

/* Prints a record that is unmatched as a whole. No run may be under way. */
void reject_record(unmatched_text *self, const char *text, size_t size);

/* Moves the counts and the sample of what came later in the input. */
void take_over_unmatched(unmatched_text *self, unmatched_text *later);

#endif
