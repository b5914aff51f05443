/* Which tokens are variable, and what stands for each of them in a shape. */
#ifndef RELEX_TOOL_TEMPLATES_KINDS_H
#define RELEX_TOOL_TEMPLATES_KINDS_H

#include <pthread.h>

#include "buffer.h"
#include "settings.h"

typedef struct token_kind {
    buffer plain, marked; /* its spellings; the form in the second is FORM_ANY */
    bool is_kept;         /* text by the user's choice, though --merge would mask its digits */
} token_kind;

/* The kinds of every scanner of a run, which outlast a swap. Any thread may use it. */
typedef struct kind_list {
    const run_settings *settings;
    pthread_mutex_t lock;
    relex_symbols *names;
    token_kind **kinds; /* by the index of the name */
    token_kind *none, *kept;
} kind_list;

void kind_list_init(kind_list *list, const run_settings *settings);
void kind_list_free(kind_list *list);

/* A token that is not mere wording. The offsets are into the text of its line. */
typedef struct variable_token {
    uint32_t start, end;
    const token_kind *kind;
} variable_token;

/* One thread's view of one scanner. All zeros is ready. */
typedef struct variable_finder {
    relex_scanner *scanner;   /* retained, so that no later scanner can have its address */
    const token_kind **kinds; /* by rule; NULL for wording */
    uint8_t *is_variable;     /* by rule too */
} variable_finder;

/* Appends the batch's variable_tokens to `found`. They begin no sooner than at `first` in the
 * batch's text, and `shift` is added to their offsets. */
void find_variables(variable_finder *self, kind_list *list, const relex_batch *batch,
                    uint32_t first, uint32_t shift, buffer *found);

void variable_finder_free(variable_finder *self);

#endif
