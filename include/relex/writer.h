/* Compiled writers: native code that makes JSON or CSV straight from a batch's columns.
 *
 * A form is the output for one kind of row, with blanks for its captures:
 *
 *     {"client":"____","status":____}
 *
 * A writer takes only rows that fit one of its forms, and whose values need no escape. It stops at
 * any other, which the caller writes in its own way. relex/logs.h does all this by itself. */
#ifndef RELEX_WRITER_H
#define RELEX_WRITER_H

#include "relex/relex.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct relex_writer relex_writer;

/* The values that a blank takes. None has a control byte, a quote, a backslash or a byte above
 * 0x7E. */
typedef enum relex_blank_type {
    RELEX_BLANK_TEXT = 0,
    RELEX_BLANK_INT = 1,   /* up to 18 digits, with no needless zero in front */
    RELEX_BLANK_FLOAT = 2, /* the same, and it may have a point between two digits */

    /* Text that is not empty, and is "-" or starts with none of = @ + - and space. It gains quotes
     * if it has a comma or a semicolon. */
    RELEX_BLANK_CSV_CELL = 3,
    RELEX_BLANK_WITHIN_QUOTES = 4 /* text between two quotes of its own, which are left out */
} relex_blank_type;

typedef struct relex_blank {
    uint32_t at; /* in the form's text; the blanks are in order */
    uint32_t capture;
    uint32_t type;       /* a relex_blank_type */
    uint32_t usual_size; /* A longer value is slower, or its row is left. */
} relex_blank;

enum { RELEX_MOST_FORMS = 8, RELEX_MOST_FORM_CAPTURES = 64, RELEX_MOST_FORM_BYTES = 4096 };

typedef struct relex_form {
    uint32_t rule;
    uint64_t present, absent; /* bit c: capture c must take part, as that of a blank must; or not */
    const char *text;
    size_t size;
    const relex_blank *blanks;
    size_t blank_count;
} relex_form;

/* Starts a compile with the scanner's options, and waits for it only if the scanner's backend is
 * RELEX_BACKEND_JIT. The commonest form should come first. RELEX_ERROR_USAGE if one is not valid.
 */
RELEX_API relex_status relex_writer_new(const relex_scanner *scanner, const relex_form *forms,
                                        size_t count, relex_writer **writer);
RELEX_API void relex_writer_free(relex_writer *writer);

/* The rows of a batch that are still to be written, and the room for them. */
typedef struct relex_writing {
    const relex_batch *batch;
    const relex_columns *columns;
    size_t row, end_row;
    char *out, *out_end;
    const char *ending; /* follows each row's form; 32 more bytes must be readable after it */
    size_t ending_size;

    /* If not NULL, it writes a value that a form's last blank does not take, if that is a TEXT or a
     * CSV_CELL. It may read 64 bytes past the text, has room for six times `size` and 128 more
     * bytes, and returns its end. */
    char *(*put_value)(void *context, char *out, const char *text, size_t size);
    void *context;
} relex_writing;

/* Writes rows until one does not fit a form or the room, and moves `row` and `out` on. It takes
 * none while the code is not ready, nor those at the very end of the batch. Any thread may call it.
 */
RELEX_API void relex_writer_write(relex_writer *writer, relex_writing *writing);

#ifdef __cplusplus
}
#endif

#endif
