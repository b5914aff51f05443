/* The JSON of a token's captures, with blanks for their values.
 *
 * Names, braces and commas depend only on which captures took part, and the records of a rule have
 * few such sets. So a form is made once for each, and a record only fills one in. */
#ifndef RELEX_TOOL_JSON_FORMS_H
#define RELEX_TOOL_JSON_FORMS_H

#include "buffer.h"

typedef enum json_filling {
    FILL_STRING, /* the quotes are part of the form */
    FILL_BY_TYPE,
    FILL_NOTHING /* only the lead counts: it is the form's end, or part of a longer one */
} json_filling;

typedef struct json_blank {
    char lead[SHORT_PIECE]; /* the text before it */
    uint32_t capture;
    uint8_t lead_size;
    uint8_t filling;
} json_blank;

typedef struct json_form {
    const json_blank *blanks;
    size_t count;
    uint64_t present[]; /* a bit for each capture */
} json_form;

enum { FORM_TABLE_BITS = 8 };

/* The forms that have been needed, by a hash. When they fill half the table they are dropped. */
typedef struct json_forms {
    uint32_t count, word_count; /* of forms; of each `present` */
    json_form *table[1 << FORM_TABLE_BITS];
    const json_form *last; /* that was asked for, or NULL */
    uint64_t present[];    /* of that one */
} json_forms;

json_forms *json_forms_new(uint32_t capture_count);
void json_forms_drop(json_forms *forms);

/* Where the form for `present` is. If that holds NULL, the caller must fill it. */
json_form **place_of_form(json_forms *forms);

#endif
