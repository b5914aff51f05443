/* A marked shape or template, taken apart into words, signs, blanks and variables. */
#ifndef RELEX_TOOL_TEMPLATES_ITEMS_H
#define RELEX_TOOL_TEMPLATES_ITEMS_H

#include "buffer.h"
#include "commands/templates/marks.h"

typedef enum item_sort { ITEM_WORD, ITEM_SIGN, ITEM_BLANKS, ITEM_VARIABLE } item_sort;

typedef struct item {
    const char *text; /* of a variable, its kind */
    uint32_t size;
    uint8_t sort;   /* an item_sort */
    char form;      /* a value_form, if the item is spelled as a mark; else 0 */
    bool is_anchor; /* a word that every shape of its group has in this place */
} item;

/* All zeros is an empty list. The items point into the text that they were read from. */
typedef struct item_list {
    item *items;
    size_t count, capacity;
} item_list;

void items_add(item_list *list, item added);
void items_free(item_list *list);

/* Replaces the list's items by those of the text. */
void items_read(item_list *list, const char *marked, size_t size);

/* Whether items_read can take a text that came from outside. */
bool is_well_marked(const char *text, size_t size);

void buffer_add_marked(buffer *out, const item_list *list);

/* Adds the items as they are printed. */
void buffer_add_plain(buffer *out, const item_list *list);

static inline bool same_text(const item *a, const item *b)
{
    return a->sort == b->sort && a->size == b->size && memcmp(a->text, b->text, a->size) == 0;
}

static inline bool item_is(const item *self, const char *text)
{
    return self->size == strlen(text) && memcmp(self->text, text, self->size) == 0;
}

static inline bool is_sign(const item *self, char sign)
{
    return self->sort == ITEM_SIGN && self->text[0] == sign;
}

static inline bool is_stretch(const item *self)
{
    return self->form == FORM_STRETCH;
}

/* Whether one variable that is no stretch can stand for the item. */
static inline bool is_value(const item *self)
{
    return self->sort == ITEM_WORD || (self->sort == ITEM_VARIABLE && !is_stretch(self));
}

#endif
