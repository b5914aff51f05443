/* How shapes and templates are spelled, and taken apart into items.
 *
 * The plain spelling is the one that is printed, with <KIND> for each variable. It cannot be taken
 * apart again, since a line may hold "<KIND>" itself. The marked spelling can: a variable is
 * RX_MARK, its form, its kind and RX_MARK, and the rest holds no RX_MARK. Saved shapes use it. */
#ifndef RX_LOGS_TEMPLATES_MARKS_H
#define RX_LOGS_TEMPLATES_MARKS_H

#include <stdint.h>

#include "support/ascii.h"
#include "support/text.h"

enum { RX_MARK = '\0' };

/* Shapes and examples are cut here. */
enum { RX_LONGEST_LINE = 4096 };

/* Both are printed as <*>. The second stands where shapes had different words. */
#define RX_NO_KIND "*"
#define RX_MERGED_KIND "**"

/* What all the values of a variable look like. */
typedef enum rx_value_form {
    RX_VALUE_INTEGER = 'i',
    RX_VALUE_DECIMAL = 'd',
    RX_VALUE_IPV4 = 'a',
    RX_VALUE_UUID = 'u',
    RX_VALUE_QUOTED = 'q',
    RX_VALUE_ONE_PIECE = '1', /* no white space; from '2' on, so many pieces with spaces between */
    RX_VALUE_MOST_PIECES = '9',
    RX_VALUE_ANY = 'x',
    RX_VALUE_WILDCARD = 's', /* not one value, but any part of a line, even an empty one */
    RX_VALUE_BLANKS = 'b'    /* no value: blanks whose width varies */
} rx_value_form;

/* The narrowest form that the text has, and one that covers two forms. */
rx_value_form rx_value_form_of(const char *text, size_t size);
rx_value_form rx_common_value_form(rx_value_form a, rx_value_form b);

/* A joiner, such as a dot or a hyphen, keeps a word whole if it stands between two of its parts. */
enum { RX_WORD_BYTE = 1, RX_JOINER = 2, RX_SPACING = 4 };
extern const unsigned char rx_byte_roles[256];

static inline bool rx_has_role(char byte, unsigned roles)
{
    return rx_byte_roles[(unsigned char)byte] & roles;
}

/* Whether a list of words, each with a space on both sides, has this one. */
bool rx_is_listed(const char *text, size_t size, const char *list);

/* The units of time and size, which may vary with the number before them. */
#define RX_UNITS " ns us ms s sec min B kB KB MB GB TB KiB MiB GiB TiB "

/* The size of the colour code, such as ESC [1;31m, that the text starts with, or 0. */
size_t rx_leading_color_size(const char *text, size_t size);

typedef enum rx_item_sort {
    RX_ITEM_WORD,
    RX_ITEM_SIGN,
    RX_ITEM_BLANKS,
    RX_ITEM_VARIABLE
} rx_item_sort;

typedef struct rx_shape_item {
    const char *text; /* of a variable, its kind */
    uint32_t size;
    uint8_t sort;   /* an rx_item_sort */
    char form;      /* an rx_value_form, if the item is spelled as a mark; else 0 */
    bool is_anchor; /* a word that every shape of its group has in this place */
} rx_shape_item;

/* The items point into the text that they were read from. */
typedef RX_ARRAY(rx_shape_item) rx_shape_items;

/* Replaces the list's items by those of a marked text. False when memory runs out. */
bool rx_items_read(rx_shape_items *list, const char *marked, size_t size);

void rx_items_spell_marked(const rx_shape_items *list, rx_text *out);
void rx_items_spell_plain(const rx_shape_items *list, rx_text *out);

/* Makes `out` the narrowest template that covers two lists with the same anchors. Between two
 * anchors, the items that correspond at either end are kept, as variables where they differ, and
 * one wildcard stands for the rest. False when memory runs out. */
bool rx_items_generalize(const rx_shape_items *general, const rx_shape_items *shape,
                         rx_shape_items *out);

/* Whether the template covers the shape. If so, its item i stands for those from starts[i] up to
 * starts[i + 1], and each wildcard is as short as can be. */
bool rx_items_align(const rx_shape_items *general, const rx_shape_items *shape, uint32_t *starts);

static inline bool rx_item_is(const rx_shape_item *item, const char *text)
{
    return item->size == strlen(text) && memcmp(item->text, text, item->size) == 0;
}

/* Whether the list has one of these signs at `index`, which may be out of range. */
static inline bool rx_sign_at(const rx_shape_items *list, size_t index, const char *signs)
{
    for (; *signs && index < list->count && list->items[index].sort == RX_ITEM_SIGN; signs++)
        if (*signs == list->items[index].text[0])
            return true;
    return false;
}

#endif
