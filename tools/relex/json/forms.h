/* The JSON of a token's captures, with blanks for their values.
 *
 * Names, braces and commas depend only on which captures took part, and the records of a rule have
 * few such sets. So a form is made once for each, and a record only fills one in. */
#ifndef RELEX_TOOL_JSON_FORMS_H
#define RELEX_TOOL_JSON_FORMS_H

#include <sys/param.h>

#include "json/keys.h"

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
    uint32_t count;
    json_form *table[1 << FORM_TABLE_BITS];
    const json_form *last; /* that was asked for, or NULL */
    uint64_t present[];    /* of that one */
} json_forms;

json_forms *json_forms_new(const json_keys *keys);
void json_forms_drop(json_forms *forms);

const json_form *find_or_make_form(const json_keys *keys);

/* The form for a token with these bounds. It lasts until the next is asked for. */
static inline const json_form *form_for(const json_keys *keys, const uint32_t *bounds)
{
    json_forms *forms = keys->forms;
    uint64_t difference = !forms->last;
    for (size_t first = 0; first < keys->count; first += 64) {
        uint64_t word = 0;
        for (size_t i = MIN(first + 64, keys->count); i-- > first;)
            word = 2 * word + (bounds[2 * i] != RELEX_NOT_FOUND);
        difference |= word ^ forms->present[first / 64];
        forms->present[first / 64] = word;
    }
    return difference == 0 ? forms->last : find_or_make_form(keys);
}

#endif
