/* Lines with their variable tokens, and the shapes that are made of them. */
#ifndef RX_LOGS_TEMPLATES_LINES_H
#define RX_LOGS_TEMPLATES_LINES_H

#include <pthread.h>

#include "logs/templates/marks.h"
#include "relex/logs.h"

typedef struct rx_variable_kind {
    struct rx_variable_kind *next;
    rx_text plain, marked; /* its spellings; the form in the second is RX_VALUE_ANY */
    bool is_kept;          /* it stays text by the user's choice, digits and all */
} rx_variable_kind;

/* The kinds of every scanner of a run, which outlast a swap of scanners. Threads share it. */
typedef struct rx_kind_list {
    relex_symbols *variable, *kept; /* the names that the user gave */
    bool masks;                     /* as RX_SHAPE_MASKED does */
    pthread_mutex_t lock;
    rx_variable_kind *first, *none;
} rx_kind_list;

bool rx_kind_list_init(rx_kind_list *list, const relex_templates_settings *settings);
void rx_kind_list_free(rx_kind_list *list);

/* A token that is not mere text. The offsets are into the text of its line. */
typedef struct rx_variable {
    uint32_t start, end;
    const rx_variable_kind *kind;
} rx_variable;

/* So many bytes must be readable after a line that is to be shaped. */
enum { RX_LINE_SLACK = 32 };

/* It goes from text[start] up to text[end], and lacks its newline. */
typedef struct rx_log_line {
    const char *text;
    uint32_t start, end;
    const rx_variable *variables, *variables_end;
    uint64_t number; /* of no use unless the stream counts positions */
    bool is_field;   /* it is the value of a field, and not a line as it was read */
} rx_log_line;

/* The lines of one batch. The first continues what the batch before left unfinished, and the last
 * is unfinished itself; they may be one and the same. All zeros is ready. */
typedef struct rx_batch_lines {
    RX_ARRAY(rx_log_line) lines;
    RX_ARRAY(rx_variable) variables;
    relex_scanner *scanner; /* retained, so that no later scanner can have its address */
    RX_ARRAY(const rx_variable_kind *) kinds; /* by rule; NULL for text */
    RX_ARRAY(uint8_t) is_variable;            /* by rule too */
} rx_batch_lines;

/* Here and below, false means that memory ran out. Cuts the batch at each newline outside its
 * variables, but leaves out its first `repeated` bytes. The lines last as long as the batch. */
bool rx_lines_cut(rx_batch_lines *self, rx_kind_list *kinds, const relex_batch *batch,
                  uint32_t repeated);

/* Finds the variables of `count` lines that follow one another in one text. */
bool rx_lines_scan(rx_batch_lines *self, rx_kind_list *kinds, relex_stream *stream,
                   rx_log_line *lines, size_t count);

void rx_lines_free(rx_batch_lines *self);

/* A line that is put together from the pieces of several batches. All zeros is empty. */
typedef struct rx_partial_line {
    rx_text text;
    RX_ARRAY(rx_variable) variables;
    size_t weight; /* no more than the size of its text, nor of its plain shape */
    uint64_t number;
} rx_partial_line;

/* At least the first `room` bytes are kept, both of the line's text and of its plain shape. */
bool rx_partial_line_extend(rx_partial_line *self, const rx_log_line *piece, uint32_t room);

/* Returns the line, which lasts until the next piece, and begins a new one. */
rx_log_line rx_partial_line_take(rx_partial_line *self);

typedef enum rx_shape_style {
    RX_SHAPE_PLAIN,  /* each variable token becomes its kind */
    RX_SHAPE_MARKED, /* the same, in the marked spelling */
    RX_SHAPE_MASKED  /* marked, and a whole word is variable if it holds a digit or such a token */
} rx_shape_style;

typedef struct rx_shaper {
    rx_shape_style style;
    bool with_forms;      /* else each mark has RX_VALUE_ANY, which is quicker */
    bool splits_requests; /* the method of a quoted request stays text */
    const rx_variable_kind *no_kind;
} rx_shaper;

/* Appends the line's shape to `out`; a blank line has none. If `values` is not NULL, it gains an
 * rx_variable for each mark. */
void rx_append_shape(const rx_shaper *self, const rx_log_line *line, rx_text *out, rx_text *values);

/* The line as it is shown for an example. A long one is cut, and then put together in `scratch`. */
const char *rx_line_example(const rx_log_line *line, rx_text *scratch, size_t *size);

#endif
