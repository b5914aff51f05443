/* What the library and the JIT agree on about the forms of relex/writer.h. */
#ifndef RX_PLAN_FORMS_H
#define RX_PLAN_FORMS_H

#include "relex/writer.h"

/* The most bytes of a value that are handled with no loop, and so how far past a token's end a
 * compiled writer may read. */
enum { RX_LARGEST_BLANK_WINDOW = 256, RX_WRITER_REACH = RX_LARGEST_BLANK_WINDOW + 2 };

typedef struct rx_writer_job {
    relex_writing *writing;
    const char *text; /* of under 2 GiB */
    const uint32_t *rules;
    relex_columns columns;
    size_t end_row; /* no further than is safe to read */
} rx_writer_job;

static inline bool rx_form_is_valid(const relex_form *form)
{
    bool holds = form->size <= RELEX_MOST_FORM_BYTES && (form->present & form->absent) == 0 &&
                 form->blank_count <= RELEX_MOST_FORM_CAPTURES;
    for (size_t i = 0; holds && i < form->blank_count; i++) {
        relex_blank blank = form->blanks[i];
        holds = blank.at <= form->size && (i == 0 || blank.at >= form->blanks[i - 1].at) &&
                blank.capture < RELEX_MOST_FORM_CAPTURES && (form->present >> blank.capture & 1) &&
                blank.type <= RELEX_BLANK_WITHIN_QUOTES;
    }
    return holds;
}

#endif
