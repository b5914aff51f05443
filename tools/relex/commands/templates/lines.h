/* Lines with their variable tokens: cut out of a batch, or joined from the ends of several. */
#ifndef RELEX_TOOL_TEMPLATES_LINES_H
#define RELEX_TOOL_TEMPLATES_LINES_H

#include "commands/templates/kinds.h"

enum { LINE_SLACK = 32 };

/* It goes from text[start] up to text[end], and lacks its newline. A whole line is followed by at
 * least LINE_SLACK bytes that may be read. */
typedef struct log_line {
    const char *text;
    uint32_t start, end;
    const variable_token *variables, *variables_end;
    uint64_t number; /* of no use unless the stream counts positions */
    bool is_field;   /* it is the value of --field, and not a line as it was read */
} log_line;

/* The lines of one batch. The first continues what the batch before left unfinished, and the last
 * is unfinished itself. They may be one and the same. */
typedef struct passage {
    buffer lines, variables; /* arrays of log_line and variable_token */
    variable_finder finder;
    buffer last_bytes; /* a copy of the batch's end, for the sake of LINE_SLACK */
} passage;

static inline log_line *passage_lines(const passage *self)
{
    return (void *)self->lines.bytes;
}

static inline size_t passage_line_count(const passage *self)
{
    return self->lines.size / sizeof(log_line);
}

/* Cuts the batch at each newline outside its variables, but leaves out its first `repeated` bytes.
 * The lines last as long as the batch does. */
void passage_cut(passage *self, kind_list *kinds, const relex_batch *batch, uint32_t repeated);

void passage_free(passage *self);

/* A line that spans batches. Set `room`, and leave the rest zero. */
typedef struct open_line {
    uint32_t room; /* the line's text and its plain shape are kept for so many bytes, at least */
    buffer text, variables;
    size_t weight; /* no more than the size of its text, nor of its plain shape */
    uint64_t number;
} open_line;

void open_line_extend(open_line *self, const log_line *piece);

/* Returns the line, which lasts until the next piece, and begins a new one. */
log_line open_line_close(open_line *self);

void open_line_free(open_line *self);

#endif
