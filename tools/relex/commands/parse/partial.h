/* --join-partial: a container runtime cuts a long line into records with the tag P, and a last one
 * with the tag F. Those of standard output and standard error may alternate. */
#ifndef RELEX_TOOL_PARTIAL_H
#define RELEX_TOOL_PARTIAL_H

#include "records/reader.h"

/* The parts so far of one stream's line. */
typedef struct partial_line {
    buffer stream, message;
    relex_scanner *scanner; /* retained; with `rule` and `token`, the first part */
    uint32_t rule;
    buffer token;
} partial_line;

/* The unfinished lines of one file, oldest first. All zeros is none. */
typedef struct partial_lines {
    partial_line *list;
    size_t count;
} partial_lines;

/* Working memory, which the records that come out of it point into. */
typedef struct line_joiner {
    record_reader reader;
    buffer fields;
    partial_line taken;
    size_t longest;      /* a line that passes this size is given up, and comes out as a part */
    uint64_t unfinished; /* lines that came out without their last part */
} line_joiner;

/* False, with a message, if the rules lack the captures. */
bool rules_have_partial_lines(const relex_scanner *scanner);

line_joiner line_joiner_new(size_t longest);
void line_joiner_free(line_joiner *self);

typedef enum join_result {
    RECORD_IS_WHOLE, /* it was, and is unchanged */
    RECORD_IS_HELD,
    RECORD_IS_JOINED /* it is now the first part, with all the message and the last part's tag */
} join_result;

join_result join_partial(line_joiner *self, partial_lines *lines, log_record *record);

/* Takes the oldest line that never got its last part. False if there is none. */
bool take_unfinished(line_joiner *self, partial_lines *lines, log_record *record);

#endif
